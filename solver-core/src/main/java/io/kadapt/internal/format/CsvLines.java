package io.kadapt.internal.format;

import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV file that are not empty, one at a time, with their cells stripped. */
final class CsvLines {
  record Cells(int line, List<String> cells) {
    /** Spreadsheets leave out the empty cells that end a row. */
    String get(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  private final Text file;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;

  CsvLines(Text file, char separator) {
    this.file = file;
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreSurroundingSpaces(separator != '\t')
            .get();
    try {
      parser = CSVParser.parse(file.content(), format);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    records = parser.iterator();
  }

  /** Null at the end. */
  @Nullable Cells next() {
    try {
      while (records.hasNext()) {
        List<String> cells =
            records.next().stream().map(cell -> cell.replace('\u00a0', ' ').strip()).toList();
        if (!cells.stream().allMatch(String::isEmpty)) {
          return new Cells((int) parser.getCurrentLineNumber(), cells);
        }
      }
      return null;
    } catch (UncheckedIOException e) {
      throw new InvalidInputException(
          file.name() + ": " + Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
    }
  }
}
