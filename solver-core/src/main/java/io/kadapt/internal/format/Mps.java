package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.model.Domain;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What one MPS or LP file states, by name and in the order of the file. */
final class Mps {
  private static final Pattern LP_START = Pattern.compile("(?i)\\s*+(\\\\|m(in|ax))");

  final Text file;
  final Map<String, Row> rows = new LinkedHashMap<>();
  final Map<String, Column> columns = new LinkedHashMap<>();

  /** Null if the file does not state it. */
  @Nullable Sense sense;

  /** Which writer left its mark, where that changes the reading. */
  boolean byPulp;

  boolean byLpSolve;
  boolean byGlpk;

  @Nullable Row objective;

  Mps(Text file) {
    this.file = file;
  }

  /** The name tells the format or, where it does not, the first word. */
  static Mps read(Text file) {
    String name = file.name().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    boolean lp =
        name.endsWith(".lp")
            || (!name.endsWith(".mps") && LP_START.matcher(file.content()).lookingAt());
    return lp ? LpReader.read(file) : MpsReader.read(file);
  }

  /** Beside a .par file, that file gives the products. */
  void requireLinear() {
    rows.values().stream()
        .flatMap(row -> row.products.stream())
        .findFirst()
        .ifPresent(
            product -> {
              throw file.error(
                  product.line(),
                  "a quadratic term is not supported beside a .par file: name the parameters with --uncertain instead");
            });
  }

  void requireUsableBounds(Column column) {
    Domain domain;
    try {
      domain = column.domain();
    } catch (InvalidInputException e) {
      throw file.error(column.line, "the column " + quote(column.name) + ": " + e.getMessage());
    }
    if (column.semi && Double.isInfinite(domain.upper() - domain.lower())) {
      throw file.error(
          column.line, "the semi-continuous column " + quote(column.name) + " needs finite bounds");
    }
  }

  Row row(Line line, int word) {
    return known(rows, "row", line, word);
  }

  Column column(Line line, int word) {
    return known(columns, "column", line, word);
  }

  boolean names(Line line) {
    return line.startsWithOneOf(columns.keySet()) || line.startsWithOneOf(rows.keySet());
  }

  /**
   * The objective's right-hand side is minus its constant. GLPK writes the constant itself, and so
   * does lp_solve, of the objective as it minimises it.
   */
  double constant(Row row) {
    return byGlpk || (byLpSolve && sense != Sense.MAXIMISE) ? row.right() : -row.right();
  }

  /** A column that only BOUNDS names is a misspelling, unless PuLP wrote it or it is in use. */
  void requireDeclared(Set<Column> used) {
    for (Column column : columns.values()) {
      if (column.onlyInBounds && !byPulp && !used.contains(column)) {
        throw file.error(
            column.line, "there is no column " + quote(column.name) + " in " + file.name());
      }
    }
  }

  private <T> T known(Map<String, T> byName, String kind, Line line, int word) {
    T found = byName.get(line.word(word));
    if (found == null) {
      throw line.error("there is no " + kind + " " + quote(line.word(word)) + " in " + file.name());
    }
    return found;
  }

  record Entry(Column column, double value, int line) {}

  record Product(Column one, Column other, double value, int line) {}

  static final class Row {
    final String name;
    final int line;

    /** Null for an N row. */
    final @Nullable Relation relation;

    final List<Entry> entries = new ArrayList<>();
    @Nullable Double rightSide;
    @Nullable Double range;

    /** An inequality's second side, where the file gives that in place of a range. */
    @Nullable Double otherSide;

    final List<Product> products = new ArrayList<>();

    Row(String name, int line, @Nullable Relation relation) {
      this.name = name;
      this.line = line;
      this.relation = relation;
    }

    /** The same terms and sides, under another name and relation. */
    Row as(String otherName, @Nullable Relation otherRelation) {
      Row row = new Row(otherName, line, otherRelation);
      row.entries.addAll(entries);
      row.products.addAll(products);
      row.rightSide = rightSide;
      row.otherSide = otherSide;
      return row;
    }

    double right() {
      return rightSide == null ? 0 : rightSide;
    }

    /** The least value of the left side. The sign of a range matters for an E row only. */
    double lower() {
      if (otherSide != null && relation == Relation.AT_MOST) {
        return otherSide;
      }
      if (relation == null || (relation == Relation.AT_MOST && range == null)) {
        return Double.NEGATIVE_INFINITY;
      }
      if (range == null || relation == Relation.AT_LEAST) {
        return right();
      }
      return right() + (relation == Relation.EQUAL ? Math.min(range, 0) : -Math.abs(range));
    }

    double upper() {
      if (otherSide != null && relation == Relation.AT_LEAST) {
        return otherSide;
      }
      if (relation == null || (relation == Relation.AT_LEAST && range == null)) {
        return Double.POSITIVE_INFINITY;
      }
      if (range == null || relation == Relation.AT_MOST) {
        return right();
      }
      return right() + (relation == Relation.EQUAL ? Math.max(range, 0) : Math.abs(range));
    }
  }

  static final class Column {
    final String name;
    final int index;

    /** The last line that gave a bound, or else the first that named the column. */
    int line;

    boolean integer;
    boolean onlyInBounds;

    /** Zero is allowed besides the values between the bounds. */
    boolean semi;

    @Nullable Double lower;
    @Nullable Double upper;

    Column(String name, int index, int line, boolean integer) {
      this.name = name;
      this.index = index;
      this.line = line;
      this.integer = integer;
    }

    /**
     * The bounds, with CPLEX's defaults: an integer column with no bound at all is binary, and a
     * negative upper bound alone removes the lower one.
     */
    Domain domain() {
      if (integer && lower == null && upper == null) {
        return Domain.BINARY;
      }
      double high = upper == null ? Double.POSITIVE_INFINITY : upper;
      double low = lower != null ? lower : high < 0 ? Double.NEGATIVE_INFINITY : 0;
      return new Domain(low, high, integer);
    }
  }
}
