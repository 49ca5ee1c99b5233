package io.kadapt.internal.cli;

import io.kadapt.internal.format.Numbers;
import java.io.IOException;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** Cells of the CSV that the commands write. */
final class CsvOutput {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  private CsvOutput() {}

  static CSVPrinter printer(Appendable out) throws IOException {
    return new CSVPrinter(out, CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get());
  }

  /** A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text. */
  static String text(String text) {
    boolean formula = !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0;
    return formula && !NUMBER.matcher(text).matches() ? "'" + text : text;
  }

  static String cell(OptionalDouble value) {
    return value.isPresent() ? Numbers.format(value.getAsDouble()) : "";
  }

  static String cell(OptionalInt value) {
    return value.isPresent() ? Integer.toString(value.getAsInt()) : "";
  }
}
