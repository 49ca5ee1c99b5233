package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import java.util.BitSet;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what a table's cells show about its decimal mark, which decides cells such as 1.200. A
 * cell such as 31.5 or 1.200,5 settles it. Without one, the separator's custom does, unless the
 * numbers speak against that.
 */
final class DecimalMarks {
  private record Cell(int line, String text, String heading) {}

  /** What is known of the point, or of the comma. */
  private static final class Mark {
    final char sign;
    final String name;

    /** Whether some cell is a number only with this as the decimal mark. */
    boolean decimal;

    /** The first ambiguous cell that has it. */
    @Nullable Cell doubt;

    final BitSet columns = new BitSet();

    /** The columns in which such a cell ends in 0. */
    final BitSet padded = new BitSet();

    Mark(char sign, String name) {
      this.sign = sign;
      this.name = name;
    }
  }

  private final Text file;
  private final Mark point = new Mark('.', "point");
  private final Mark comma = new Mark(',', "comma");

  /** Null if the separator goes with neither mark. */
  private final @Nullable Mark customary;

  /** The columns that hold a whole number without any mark. */
  private final BitSet bare = new BitSet();

  /** Whether some cell has a comma for thousands beyond doubt. */
  private boolean groupingCommas;

  /** In a file of one column, the separator is only a guess. */
  DecimalMarks(Text file, char separator, int columns) {
    this.file = file;
    customary = columns == 1 ? null : separator == ',' ? point : separator == ';' ? comma : null;
  }

  /** The mark to read with until {@link #decide} knows better. */
  char likely() {
    return customary == null ? '.' : customary.sign;
  }

  void see(CellNumber number, String cell, int line, int column, String heading) {
    if (number.ambiguous()) {
      Mark mark = Math.abs(number.withPoint()) < Math.abs(number.withComma()) ? point : comma;
      mark.doubt = mark.doubt == null ? new Cell(line, cell, heading) : mark.doubt;
      mark.columns.set(column);
      if (cell.endsWith("0")) {
        mark.padded.set(column);
      }
    } else if (Double.isNaN(number.withComma())) {
      point.decimal = true;
      groupingCommas |= cell.indexOf(',') >= 0;
    } else if (Double.isNaN(number.withPoint())) {
      comma.decimal = true;
    } else {
      bare.set(column);
    }
  }

  /** The mark by which to read the ambiguous cells. Refuses them if nothing decides it. */
  char decide() {
    if (point.doubt == null && comma.doubt == null) {
      return likely();
    }
    // Between semicolons, a 2.5 may have been typed among decimal commas.
    boolean stray = customary == comma && point.decimal && comma.doubt != null && !groupingCommas;
    if (point.decimal != comma.decimal && !stray) {
      return point.decimal ? '.' : ',';
    }
    for (Mark mark : new Mark[] {point, comma}) {
      Cell cell = mark.doubt;
      if (cell != null && !likelyHolds(mark)) {
        CellNumber number = CellNumber.of(cell.text());
        throw file.error(
            cell.line(),
            ("%s under %s could be %s or %s: put the line 'decimal=comma' above the header if it"
                    + " is the first, and 'decimal=point' if it is the second")
                .formatted(
                    quote(cell.text()),
                    quote(cell.heading()),
                    Numbers.format(number.withComma()),
                    Numbers.format(number.withPoint())));
      }
    }
    return likely();
  }

  private boolean likelyHolds(Mark mark) {
    if (mark == customary) {
      // No format writes both 1.200 and 950, unless the first is in thousands.
      return mark.decimal || !(mark.padded.intersects(bare) || point.decimal);
    }
    if (mark.decimal) {
      return false;
    }
    // Either "1,200" and 950 between commas, or three decimals in every cell.
    return customary == point
        ? mark.columns.intersects(bare)
        : customary == null && mark == point && bare.isEmpty();
  }

  /** How the cells were read, where that is not plain. */
  Optional<String> understood(char chosen) {
    Mark other = chosen == '.' ? comma : point;
    Mark own = chosen == '.' ? point : comma;
    Cell cell = other.doubt != null ? other.doubt : own.decimal ? null : own.doubt;
    if (cell == null) {
      return comma.decimal ? Optional.of("Commas are decimal marks.") : Optional.empty();
    }
    return Optional.of(
        "The decimal mark is the %s, so %s is %s."
            .formatted(
                own.name,
                quote(cell.text()),
                Numbers.format(CellNumber.of(cell.text()).under(chosen))));
  }
}
