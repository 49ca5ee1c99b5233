package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.internal.format.CsvLines.Cells;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Turns the cells of one table into numbers, in one pass over its rows. */
final class TableCells {
  private final Text file;
  private final Cells names;
  private final DecimalMarks marks;
  private final char mark;

  /** Whether the file says which its decimal mark is. */
  private final boolean stated;

  /** By column, a percentage, and a number above 1 that is none. */
  private final Map<Integer, String> percentages = new HashMap<>();

  private final Map<Integer, Cells> large = new HashMap<>();

  /** The decimal mark is {@code given} by the file, or {@code decided} by an earlier pass. */
  TableCells(
      Text file, TableHeader.Found header, Optional<Character> given, Optional<Character> decided) {
    this.file = file;
    names = header.names();
    marks = new DecimalMarks(file, header.separator(), names.cells().size());
    stated = given.isPresent();
    mark = given.or(() -> decided).orElseGet(marks::likely);
  }

  /** NaN for an empty cell. */
  double value(Cells row, int column) {
    String cell = row.get(column);
    if (cell.isEmpty()) {
      return Double.NaN;
    }
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return cell.equalsIgnoreCase("true") ? 1 : 0;
    }
    CellNumber number = CellNumber.of(cell);
    double value = stated ? number.under(mark) : number.preferring(mark);
    if (!Double.isFinite(value)) {
      throw file.error(
          row.line(),
          place(row, column)
              + (number.isNumber()
                  ? " does not have the decimal mark that is stated above the header"
                  : " is not a plain number, such as -1234.5"));
    }
    marks.see(number, cell, row.line(), column, names.get(column));
    if (number.percentage()) {
      percentages.putIfAbsent(column, cell);
    } else if (Math.abs(value) > 1) {
      large.putIfAbsent(column, row);
    }
    return value;
  }

  private String place(Cells row, int column) {
    return quote(row.get(column)) + " under " + quote(names.get(column));
  }

  /** After the last row: the decimal mark to read the file again with, if this pass had another. */
  Optional<Character> otherMark() {
    percentages.forEach(
        (column, percentage) -> {
          Cells row = large.get(column);
          if (row != null) {
            throw file.error(
                row.line(),
                "%s has no percent sign, but %s in that column has: write all of them one way"
                    .formatted(place(row, column), quote(percentage)));
          }
        });
    return stated ? Optional.empty() : Optional.of(marks.decide()).filter(own -> own != mark);
  }

  /** Sentences on how the numbers were read, each after a space. */
  String understood() {
    return marks.understood(mark).map(sentence -> " " + sentence).orElse("")
        + (percentages.isEmpty() ? "" : " Percentages are fractions of 1.");
  }
}
