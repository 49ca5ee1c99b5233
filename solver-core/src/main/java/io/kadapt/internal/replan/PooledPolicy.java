package io.kadapt.internal.replan;

import io.kadapt.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A policy, with just the rows that some scenario could break, to be priced in many scenarios. */
public final class PooledPolicy {
  /** The policy is usable while the constant and the slopes add up to at most zero. */
  private record Plane(int[] parameters, double[] slopes, double constant) {
    double at(double[] scenario) {
      double sum = constant;
      for (int s = 0; s < parameters.length; s++) {
        sum += slopes[s] * scenario[parameters[s]];
      }
      return sum;
    }
  }

  private final double[] point;
  private final Plane cost;
  private final List<Plane> rows = new ArrayList<>();

  public PooledPolicy(Model model, double[] point) {
    this.point = point;
    double[] profile = model.profile(point);
    cost = plane(model, profile, 0, 0);
    for (int r = 1; r < model.robustRows(); r++) {
      int[] support = model.robustRow(r).form().support();
      double tolerance = model.robustRow(r).tolerance(point);
      double most =
          profile[model.offset(r) + support.length]
              + model.set().most(support, profile, model.offset(r));
      if (most > tolerance) {
        rows.add(plane(model, profile, r, tolerance));
      }
    }
  }

  private static Plane plane(Model model, double[] profile, int row, double allowed) {
    int[] support = model.robustRow(row).form().support();
    int offset = model.offset(row);
    int[] used = IntStream.range(0, support.length).filter(s -> profile[offset + s] != 0).toArray();
    return new Plane(
        Arrays.stream(used).map(s -> support[s]).toArray(),
        Arrays.stream(used).mapToDouble(s -> profile[offset + s]).toArray(),
        profile[offset + support.length] - allowed);
  }

  public double[] point() {
    return point;
  }

  /** +∞ where it is not usable. */
  public double cost(double[] scenario) {
    for (Plane row : rows) {
      if (row.at(scenario) > 0) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return cost.at(scenario);
  }
}
