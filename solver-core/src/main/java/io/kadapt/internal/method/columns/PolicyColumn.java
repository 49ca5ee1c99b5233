package io.kadapt.internal.method.columns;

import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A point, and its cost as a plane in the scenario.
 *
 * @param parameters those that change its cost, each with its slope
 */
record PolicyColumn(double[] point, int[] parameters, double[] slopes, double constant) {
  static PolicyColumn of(Model model, double[] point) {
    int[] support = model.objective().support();
    double[] plane = model.profile(point);
    int[] slots = IntStream.range(0, support.length).filter(s -> plane[s] != 0).toArray();
    return new PolicyColumn(
        point,
        Arrays.stream(slots).map(s -> support[s]).toArray(),
        Arrays.stream(slots).mapToDouble(s -> plane[s]).toArray(),
        plane[support.length]);
  }

  double cost(double[] scenario) {
    double sum = constant;
    for (int s = 0; s < parameters.length; s++) {
      sum += slopes[s] * scenario[parameters[s]];
    }
    return sum;
  }
}
