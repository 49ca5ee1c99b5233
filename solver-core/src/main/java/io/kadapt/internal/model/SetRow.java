package io.kadapt.internal.model;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import java.util.Arrays;
import java.util.List;

/**
 * lower ≤ Σ coefficients × parameters ≤ upper, scaled so that the largest coefficient is near 1.
 */
public record SetRow(int[] parameters, double[] coefficients, double lower, double upper) {
  /** Round-off alone: a scenario outside the set could rule out a policy that is valid. */
  static final RowTolerance EXACT =
      new RowTolerance(Tolerances.FINEST_FEASIBILITY, Double.POSITIVE_INFINITY);

  static SetRow of(Row row, double[] unit) {
    List<Term> terms = row.terms().stream().filter(t -> t.parameter() != Term.NONE).toList();
    double[] sizes =
        terms.stream().mapToDouble(t -> t.coefficient() * unit[t.parameter()]).toArray();
    double largest = Arrays.stream(sizes).map(Math::abs).max().orElse(1);
    double scale = Math.scalb(1.0, Math.getExponent(largest));
    double right = -constant(row.terms()) / scale;
    return new SetRow(
        terms.stream().mapToInt(Term::parameter).toArray(),
        Arrays.stream(sizes).map(a -> a / scale).toArray(),
        row.relation() == Relation.AT_MOST ? Double.NEGATIVE_INFINITY : right,
        row.relation() == Relation.AT_LEAST ? Double.POSITIVE_INFINITY : right);
  }

  /** The finite side, or both. */
  public double side() {
    return Double.isFinite(upper) ? upper : lower;
  }

  /** To a program whose first columns are the parameters. */
  public void addTo(Milp milp) {
    for (int e = 0; e < parameters.length; e++) {
      milp.addEntry(parameters[e], coefficients[e]);
    }
    milp.endRow(lower, upper, EXACT, 0);
  }

  static double constant(List<Term> terms) {
    return terms.stream()
        .filter(t -> t.parameter() == Term.NONE)
        .mapToDouble(Term::coefficient)
        .sum();
  }

  /** By how much a point passes the {@link #side}. */
  double excess(double[] point) {
    return activity(point) - side();
  }

  double activity(double[] point) {
    double sum = 0;
    for (int e = 0; e < parameters.length; e++) {
      sum += coefficients[e] * point[parameters[e]];
    }
    return sum;
  }

  /** Adds a multiple of the coefficients to a dense vector. */
  void addTimes(double[] vector, double times) {
    for (int e = 0; e < parameters.length; e++) {
      vector[parameters[e]] += times * coefficients[e];
    }
  }

  void addOuterProduct(double[][] matrix, double times) {
    for (int e = 0; e < parameters.length; e++) {
      addTimes(matrix[parameters[e]], times * coefficients[e]);
    }
  }
}
