package io.kadapt.internal.simulate;

import io.kadapt.model.Term;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A row or the objective under one policy, as a function of the scenario. It is held around an
 * origin, so that parameters far from zero lose no digits.
 */
final class Plane {
  private final double[] origin;
  private final double atOrigin;
  private final double magnitude;
  private final int[] parameters;
  private final double[] slopes;

  /**
   * {@code point} is the policy where every parameter is zero, and {@code rules} its slopes by
   * variable and parameter. No parameter multiplies a variable that has slopes.
   */
  Plane(
      List<Term> terms, double[] point, Map<Integer, Map<Integer, Double>> rules, double[] origin) {
    this.origin = origin;
    Sum constant = Sum.of(terms, point, origin);
    Map<Integer, Sum> sums = new TreeMap<>();
    for (Term term : terms) {
      double value = term.variable() == Term.NONE ? 1 : point[term.variable()];
      if (term.parameter() != Term.NONE && value != 0) {
        sums.computeIfAbsent(term.parameter(), p -> new Sum()).add(term.coefficient(), value);
      }
      rules
          .getOrDefault(term.variable(), Map.of())
          .forEach(
              (p, slope) -> {
                sums.computeIfAbsent(p, key -> new Sum()).add(term.coefficient(), slope);
                constant.add(term.coefficient(), slope, origin[p]);
              });
    }
    sums.values().removeIf(sum -> sum.value() == 0);
    atOrigin = constant.value();
    magnitude = constant.magnitude();
    parameters = sums.keySet().stream().mapToInt(p -> p).toArray();
    slopes = sums.values().stream().mapToDouble(Sum::value).toArray();
  }

  boolean constant() {
    return parameters.length == 0;
  }

  double at(double[] scenario) {
    double sum = atOrigin;
    for (int e = 0; e < slopes.length; e++) {
      sum += slopes[e] * (scenario[parameters[e]] - origin[parameters[e]]);
    }
    return sum;
  }

  /** The value for people, without round-off. */
  double tidyAt(double[] scenario) {
    Sum sum = new Sum().add(atOrigin, 1);
    for (int e = 0; e < slopes.length; e++) {
      sum.add(slopes[e], scenario[parameters[e]] - origin[parameters[e]]);
    }
    return Sum.tidy(sum.value(), sum.magnitude() + magnitude);
  }
}
