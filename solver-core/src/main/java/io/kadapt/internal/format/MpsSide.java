package io.kadapt.internal.format;

import static io.kadapt.model.Relation.AT_LEAST;
import static io.kadapt.model.Relation.AT_MOST;
import static io.kadapt.model.Relation.EQUAL;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Turns a file's columns into variables, or parameters, and its rows into theirs. */
final class MpsSide {
  interface RowSink {
    void add(String name, Expression left, Relation relation, double right);
  }

  /** What each column stands for. */
  private final Map<Mps.Column, Term> factors = new HashMap<>();

  private final RowSink rows;
  private final FreshNames rowNames;
  private final FreshNames columnNames;

  MpsSide(Mps mps, RowSink rows) {

    this.rows = rows;
    this.rowNames = new FreshNames(mps.rows.keySet());
    this.columnNames = new FreshNames(mps.columns.keySet());
  }

  /** A semi-continuous column gets a switch, and its own bounds tie the two together. */
  void declare(Mps.Column column, BiFunction<String, Domain, Term> create) {
    Domain domain = column.domain();
    if (!column.semi) {
      define(column, create.apply(column.name, domain));
      return;
    }
    Domain withZero =
        new Domain(Math.min(0, domain.lower()), Math.max(0, domain.upper()), domain.integer());
    Term amount = create.apply(column.name, withZero);
    Term on = create.apply(columnNames.fresh(column.name + "__on"), Domain.BINARY);
    Function<Double, Expression> excess =
        bound -> Expression.sum().plus(amount).plus(times(-bound, on));
    rows.add(rowNames.fresh(column.name + "__least"), excess.apply(domain.lower()), AT_LEAST, 0);
    rows.add(rowNames.fresh(column.name + "__most"), excess.apply(domain.upper()), AT_MOST, 0);
    define(column, amount);
  }

  Expression left(Mps.Row row) {
    Expression left = Expression.sum();
    row.entries.forEach(entry -> left.plus(times(entry.value(), factor(entry.column()))));
    return left;
  }

  /** A row with a range becomes two, and one with no finite side becomes none. */
  void constrain(Mps.Row row, Expression left) {
    if (row.lower() == row.upper()) {
      rows.add(row.name, left, EQUAL, row.lower());
      return;
    }
    boolean below = Double.isFinite(row.lower());
    if (below) {
      rows.add(row.name, left, AT_LEAST, row.lower());
    }
    if (Double.isFinite(row.upper())) {
      rows.add(below ? rowNames.fresh(row.name + "__upper") : row.name, left, AT_MOST, row.upper());
    }
  }

  void define(Mps.Column column, Term factor) {
    factors.put(column, factor);
  }

  Term factor(Mps.Column column) {
    return Objects.requireNonNull(factors.get(column));
  }

  static Term times(double factor, Term term) {
    return new Term(factor * term.coefficient(), term.parameter(), term.variable());
  }

  /** Whether a row has a product of two parameters. */
  boolean quadratic(Mps.Row row) {
    return row.products.stream()
        .anyMatch(
            p ->
                p.value() != 0
                    && factor(p.one()).parameter() != Term.NONE
                    && factor(p.other()).parameter() != Term.NONE);
  }

  /** Adds such a row, which holds only parameters, to the set. */
  void constrainQuadratic(Mps file, Mps.Row row, Problem.Builder builder) {
    int sign = Double.isFinite(row.upper()) ? 1 : -1;
    List<Mps.Column> columns =
        row.products.stream().flatMap(p -> Stream.of(p.one(), p.other())).distinct().toList();
    double[][] matrix = new double[columns.size()][columns.size()];
    for (Mps.Product product : row.products) {
      int i = columns.indexOf(product.one());
      int j = columns.indexOf(product.other());
      matrix[i][j] += sign * product.value() / 2;
      matrix[j][i] += sign * product.value() / 2;
    }
    Expression linear = Expression.sum();
    row.entries.forEach(entry -> linear.plus(times(sign * entry.value(), factor(entry.column()))));
    try {
      if (Double.isFinite(row.lower()) && Double.isFinite(row.upper())) {
        throw new InvalidInputException(
            "the quadratic row '%s' is not convex: it must have one side only".formatted(row.name));
      }
      List<Parameter> parameters =
          columns.stream()
              .map(c -> new Parameter(factor(c).parameter(), c.name, c.domain()))
              .toList();
      builder.setRow(row.name, parameters, matrix, linear, sign > 0 ? row.upper() : -row.lower());
    } catch (InvalidInputException e) {
      throw file.file.error(row.line, String.valueOf(e.getMessage()));
    }
  }
}
