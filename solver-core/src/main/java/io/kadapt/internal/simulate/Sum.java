package io.kadapt.internal.simulate;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Term;
import java.util.List;

/**
 * A sum of products in twice the precision of a double, so that terms far from zero can cancel
 * (after Ogita, Rump and Oishi). Exact sums would allocate for each term of each row of a table.
 */
final class Sum {
  /** However large the terms, a larger result is never taken for zero. */
  private static final double LARGEST_RESIDUE = 1e-6;

  private static final int DIGITS = 12;

  /** The largest power of ten that a double holds exactly. */
  private static final int EXACT_POWER = 22;

  private double high;
  private double low;
  private double magnitude;

  /** The terms at a point and a scenario, both by the problem's indices. */
  static Sum of(List<Term> terms, double[] point, double[] scenario) {
    Sum sum = new Sum();
    for (Term term : terms) {
      sum.add(
          term.coefficient(),
          term.variable() == Term.NONE ? 1 : point[term.variable()],
          term.parameter() == Term.NONE ? 1 : scenario[term.parameter()]);
    }
    return sum;
  }

  Sum add(double a, double b, double c) {
    if (b != 0 && c != 0) {
      double product = a * b;
      low += Math.fma(a, b, -product) * c;
      add(product, c);
    }
    return this;
  }

  Sum add(double a, double b) {
    double product = a * b;
    double sum = high + product;
    double taken = sum - high;
    low += ((high - (sum - taken)) + (product - taken)) + Math.fma(a, b, -product);
    high = sum;
    magnitude += Math.abs(product);
    return this;
  }

  double value() {
    return high + low;
  }

  /** The sum of the terms' absolute values. */
  double magnitude() {
    return magnitude;
  }

  double tidy() {
    return tidy(value(), magnitude);
  }

  /** Zero or a decimal of twelve digits, if the value is within round-off of that. */
  static double tidy(double value, double magnitude) {
    double roundOff = Math.min(LARGEST_RESIDUE, Tolerances.ROUND_OFF * magnitude);
    if (Math.abs(value) <= roundOff) {
      return 0;
    }
    double places = DIGITS - 1 - Math.floor(Math.log10(Math.abs(value)));
    if (!(places >= 0 && places <= EXACT_POWER)) {
      return value;
    }
    double shift = Math.pow(10, places);
    double rounded = Math.rint(value * shift) / shift;
    return Math.abs(rounded - value) <= roundOff ? rounded : value;
  }
}
