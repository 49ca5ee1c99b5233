package io.kadapt.internal.format;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A cell as a number, under each of the two decimal marks. The other mark then groups thousands.
 * NumberFormat cannot tell which applies, since it passes over a grouping mark wherever it stands.
 *
 * @param withPoint NaN if the cell is no number where the point is the decimal mark
 * @param withComma the same for the comma
 */
record CellNumber(double withPoint, double withComma, boolean percentage) {
  private static final Pattern PLAIN =
      Pattern.compile("[-+]?(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");

  /** Groups have three digits, or two before the last as in India. */
  private static final String SHOWN =
      "(?:[1-9]\\d{0,2}(?<group>[%1$s '])(?:(?:\\d{3}\\k<group>)*+|(?:\\d{2}\\k<group>)++)\\d{3}(?:%2$s\\d*+)?"
          + "|(?:\\d++%2$s?+\\d*+|%2$s\\d++)(?:[eE][-+]?\\d++)?)";

  private static final Pattern POINT = Pattern.compile(SHOWN.formatted(",", "\\."));
  private static final Pattern COMMA = Pattern.compile(SHOWN.formatted(".", ","));

  /** A sign, and one percent or currency sign on either side. */
  private static final Pattern DRESSED =
      Pattern.compile("([-+]?)(?:([%\\p{Sc}]) ?([-+]?))?([\\d.,].*?) ?([%\\p{Sc}])?");

  private static final CellNumber NONE = new CellNumber(Double.NaN, Double.NaN, false);

  /** Whether it is a number as programs write them, such as -1234.5. */
  static boolean isPlain(String cell) {
    return PLAIN.matcher(cell).matches();
  }

  static CellNumber of(String cell) {
    if (isPlain(cell)) {
      double value = Double.parseDouble(cell);
      int point = cell.indexOf('.');
      int start = Character.isDigit(cell.charAt(0)) ? 0 : 1;
      boolean grouped =
          point == cell.length() - 4
              && point > start
              && point <= start + 3
              && cell.charAt(start) != '0'
              && cell.indexOf('e') + cell.indexOf('E') == -2;
      return new CellNumber(
          value, point < 0 ? value : grouped ? Math.rint(1000 * value) : Double.NaN, false);
    }
    Matcher parts = DRESSED.matcher(inAscii(cell));
    if (!parts.matches()) {
      return NONE;
    }
    boolean before = parts.group(2) != null;
    String sign = parts.group(1) + (before ? parts.group(3) : "");
    if (sign.length() > 1 || (before && parts.group(5) != null)) {
      return NONE;
    }
    boolean percentage = "%".equals(parts.group(before ? 2 : 5));
    String digits = parts.group(4);
    return new CellNumber(
        POINT.matcher(digits).matches() ? value(sign + digits, ",", percentage) : Double.NaN,
        COMMA.matcher(digits).matches() ? value(sign + digits, ".", percentage) : Double.NaN,
        percentage);
  }

  /** Other scripts' digits and signs. Superscripts stay as they are, so 10² is not 102. */
  private static String inAscii(String cell) {
    StringBuilder plain = new StringBuilder();
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      int other = "\u2212\u2019\u066c\u066b\u066a\uff0c\uff0e\uff05\uff0d".indexOf(c);
      plain.append(
          other >= 0
              ? "-''.%,.%-".charAt(other)
              : Character.isDigit(c)
                  ? Character.forDigit(Character.digit(c, 10), 10)
                  : Character.isSpaceChar(c) ? ' ' : c);
    }
    return plain.toString();
  }

  private static double value(String text, String grouping, boolean percentage) {
    String plain = text.replace(grouping, "").replace(" ", "").replace("'", "").replace(',', '.');
    // Moving the point rounds once, so 7.3% is the very number that 0.073 is.
    return !percentage
        ? Double.parseDouble(plain)
        : plain.contains("e") || plain.contains("E")
            ? Double.parseDouble(plain) / 100
            : Double.parseDouble(plain + "e-2");
  }

  boolean isNumber() {
    return Double.isFinite(withPoint) || Double.isFinite(withComma);
  }

  /** Such as 1.200, whose value depends on the decimal mark. */
  boolean ambiguous() {
    return withPoint < withComma || withPoint > withComma;
  }

  /** Its value under this decimal mark or, if it has none, under the other. */
  double preferring(char mark) {
    return Double.isNaN(under(mark)) ? under(mark == '.' ? ',' : '.') : under(mark);
  }

  double under(char mark) {
    return mark == '.' ? withPoint : withComma;
  }
}
