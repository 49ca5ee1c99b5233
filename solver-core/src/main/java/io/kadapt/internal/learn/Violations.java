package io.kadapt.internal.learn;

import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Node;
import org.jspecify.annotations.Nullable;

/**
 * How each policy of a node fares in the new scenario and in its own, in the model's units. Reused
 * from node to node: without a first stage, a child shares all but one of its parent's policies.
 */
final class Violations {
  /** The subproblem makes several violations equal, but only up to the rows' tolerance. */
  private static final double TIE = 2 * Tolerances.ROW;

  private final Model model;
  private final double[] nominalScenario;
  private final double[][] points;
  private final double[][] profiles;
  private final double[] nominalCost;
  private final double[] cost;
  private final double[] row;
  private final double[] worst;

  /** By policy: its highest cost in a subset, and that subset, or null if it is not known. */
  private final double[] ownCost;

  private final @Nullable Subset[] costed;
  private double least;
  private @Nullable Node measured;

  Violations(Model model, int policies) {
    this.model = model;
    nominalScenario = model.set().nominal();
    points = new double[policies][];
    profiles = new double[policies][model.offset(model.robustRows())];
    nominalCost = new double[policies];
    cost = new double[policies];
    row = new double[policies];
    worst = new double[policies];
    ownCost = new double[policies];
    costed = new Subset[policies];
  }

  /** How much more policy {@code k} is violated than the least violated one. */
  double excess(Node node, int k) {
    measure(node);
    return overLeast(worst[k]);
  }

  /** The policy's cost beyond θ, less the least violation. */
  double costExcess(Node node, int k) {
    measure(node);
    return overLeast(cost[k]);
  }

  /**
   * The highest of the policy's uncertain rows, or 0 if there are none, less the least violation.
   */
  double rowExcess(Node node, int k) {
    measure(node);
    return overLeast(row[k]);
  }

  /** How many policies are violated less. */
  int rank(Node node, int k) {
    measure(node);
    int rank = 0;
    for (double other : worst) {
      rank += other < worst[k] - TIE ? 1 : 0;
    }
    return rank;
  }

  double nominalCost(Node node, int k) {
    measure(node);
    return nominalCost[k];
  }

  /** How far the policy's cost in its own subset stays below θ: 0 where the subset binds. */
  double costSlack(Node node, int k) {
    measure(node);
    if (costed[k] != node.subset(k)) {
      costed[k] = node.subset(k);
      ownCost[k] = Double.NEGATIVE_INFINITY;
      for (Subset rest = node.subset(k); rest != null; rest = rest.older()) {
        ownCost[k] = Math.max(ownCost[k], robustRow(0, k, rest.newest().values()));
      }
    }
    double slack = node.theta() - ownCost[k];
    return slack > model.objectiveTolerance(node.theta()) ? slack : 0;
  }

  private double overLeast(double violation) {
    return Math.abs(violation - least) > TIE ? violation - least : 0;
  }

  private void measure(Node node) {
    if (node == measured) {
      return;
    }
    measured = node;
    double[] scenario = node.scenario().values();
    least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < points.length; k++) {
      if (points[k] != node.point(k)) {
        points[k] = node.point(k);
        model.fillProfile(points[k], profiles[k]);
        nominalCost[k] = robustRow(0, k, nominalScenario);
        costed[k] = null;
      }
      cost[k] = Double.isFinite(node.theta()) ? robustRow(0, k, scenario) - node.theta() : 0;
      row[k] = model.hasUncertainRows() ? Double.NEGATIVE_INFINITY : 0;
      for (int r = 1; r < model.robustRows(); r++) {
        row[k] = Math.max(row[k], robustRow(r, k, scenario));
      }
      worst[k] = Math.max(cost[k], row[k]);
      least = Math.min(least, worst[k]);
    }
  }

  private double robustRow(int r, int k, double[] scenario) {
    return model.robustRow(r).form().planeAt(profiles[k], model.offset(r), scenario);
  }
}
