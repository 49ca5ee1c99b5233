package io.kadapt.internal.method.columns;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The best weights for some columns, from the LP of their worst scenario in the set's relaxation.
 *
 * @param columns those with a positive weight, heaviest first
 */
record Mixture(List<PolicyColumn> columns, double[] weights, double cost, double[] scenario) {
  /** Null if the solver fails, or is stopped. */
  static @Nullable Mixture of(
      Model model, List<PolicyColumn> candidates, MilpSolver solver, Stop stop) {
    Region set = model.set().region();
    int[] place = new int[set.size()];
    candidates.forEach(column -> Arrays.stream(column.parameters()).forEach(p -> place[p] = 1));
    Milp lp = new Milp();
    double[] scenario = new double[set.size()];
    for (int p = 0; p < place.length; p++) {
      boolean moves = place[p] == 1 || Double.isNaN(set.resting(p));
      place[p] = moves ? lp.addColumn(set.lower(p), set.upper(p), false, 0) : -1;
      scenario[p] = moves ? 0 : set.resting(p);
    }
    PolicyColumn any = candidates.get(0);
    double ceiling = any.constant() + 1;
    for (int s = 0; s < any.parameters().length; s++) {
      ceiling += Math.abs(any.slopes()[s]) * set.reach(any.parameters()[s]);
    }
    int worst = lp.addColumn(Double.NEGATIVE_INFINITY, ceiling, false, -1);
    for (PolicyColumn column : candidates) {
      for (int s = 0; s < column.parameters().length; s++) {
        lp.addEntry(place[column.parameters()[s]], column.slopes()[s]);
      }
      lp.addEntry(worst, -1);
      lp.endRow(-column.constant(), Double.POSITIVE_INFINITY);
    }
    set.addRows(lp, place, new RowTolerance(Tolerances.FEASIBILITY, Double.POSITIVE_INFINITY));
    MilpResult result = solver.solve(lp, Double.POSITIVE_INFINITY, stop);
    double[] weights = result.multipliers();
    if (result.outcome() != Outcome.OPTIMAL || weights.length == 0) {
      return null;
    }
    Arrays.setAll(scenario, p -> place[p] < 0 ? scenario[p] : result.point()[place[p]]);
    List<Integer> active =
        IntStream.range(0, candidates.size())
            .filter(i -> weights[i] > Tolerances.CANCELLED)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -weights[i]))
            .toList();
    return active.isEmpty()
        ? null
        : new Mixture(
            active.stream().map(candidates::get).toList(),
            active.stream().mapToDouble(i -> weights[i]).toArray(),
            -result.objective(),
            scenario);
  }

  double[][] points() {
    return columns.stream().map(PolicyColumn::point).toArray(double[][]::new);
  }

  double mean(int variable) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * columns.get(i).point()[variable];
    }
    return sum;
  }

  boolean agreesOn(int variable) {
    return columns.stream().allMatch(c -> c.point()[variable] == columns.get(0).point()[variable]);
  }
}
