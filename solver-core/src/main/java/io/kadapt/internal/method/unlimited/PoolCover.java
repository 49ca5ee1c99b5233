package io.kadapt.internal.method.unlimited;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.milp.LazyRows;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.replan.PooledPolicy;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.uncertainty.Uncertainty;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses K policies from a pool that covers the set. For a given cost that is a set cover, whose
 * scenarios the adversary adds as they are needed. The cost is found by bisection.
 */
final class PoolCover {
  private static final int BISECTIONS = 5;

  private static final int COVER_NODES = 200;

  /** A finite set of up to this many scenarios goes into the cover whole. */
  private static final int WHOLE_SET = 3000;

  private final Solvers solvers;
  private final Uncertainty uncertainty;
  private final Model model;
  private final List<PooledPolicy> pool;
  private final List<double[]> scenarios;

  PoolCover(Solvers solvers, List<double[]> points, List<double[]> suspects) {
    this.solvers = solvers;
    model = solvers.model();
    uncertainty = Uncertainty.of(solvers);
    pool = points.stream().map(point -> new PooledPolicy(model, point)).toList();
    scenarios = new ArrayList<>(suspects);
  }

  /** A plan below {@code cutoff}, or null. The whole pool costs {@code least}. */
  Incumbent.@Nullable Verified best(int k, double least, double cutoff, Stop stop) {
    if (pool.size() <= k) {
      return uncertainty.verify(
          pool.stream().map(PooledPolicy::point).toArray(double[][]::new), stop);
    }
    if (model.set().finite()) {
      model
          .set()
          .region()
          .points(stop)
          .filter(all -> all.size() <= WHOLE_SET)
          .ifPresent(scenarios::addAll);
    }
    Incumbent.Verified lossless = cover(k, least + model.objectiveTolerance(least), stop);
    if (lossless != null) {
      return lossless;
    }
    Incumbent.Verified best = cover(k, cutoff, stop);
    double low = least;
    for (int step = 0; step < BISECTIONS && best != null; step++) {
      double level = (low + best.worstCase()) / 2;
      Incumbent.Verified plan = cover(k, level, stop);
      low = plan == null ? level : low;
      best = plan == null ? best : plan;
    }
    return best;
  }

  /** At most K policies that serve every scenario within {@code level}, or null. */
  private Incumbent.@Nullable Verified cover(int k, double level, Stop stop) {
    Milp milp = new Milp();
    pool.forEach(policy -> milp.addColumn(0, 1, true, 1));
    scenarios.stream().map(z -> serving(z, level)).distinct().forEach(own -> require(milp, own));
    milp.startFrom(new double[pool.size()]);
    milp.withLazyRows(
        LazyRows.of(
            (cover, chosen) -> {
              Attack worst = uncertainty.evaluate(points(chosen), stop);
              if (worst.found() && !(Double.isFinite(worst.value()) && worst.value() <= level)) {
                scenarios.add(worst.scenario());
                require(cover, serving(worst.scenario(), level));
              }
            }));
    MilpResult chosen = solvers.programs().solve(milp.limitNodes(COVER_NODES), k + 0.5, stop);
    Incumbent.Verified plan =
        chosen.hasPoint() ? uncertainty.verify(points(chosen.point()), stop) : null;
    return plan != null && plan.worstCase() <= level ? plan : null;
  }

  private static void require(Milp cover, List<Integer> oneOf) {
    oneOf.forEach(i -> cover.addEntry(i, 1));
    cover.endRow(1, Double.POSITIVE_INFINITY);
  }

  private double[][] points(double[] chosen) {
    return IntStream.range(0, pool.size())
        .filter(i -> chosen[i] > 0)
        .mapToObj(i -> pool.get(i).point())
        .toArray(double[][]::new);
  }

  private List<Integer> serving(double[] scenario, double level) {
    double most = Math.min(level, Double.MAX_VALUE);
    return IntStream.range(0, pool.size())
        .filter(i -> pool.get(i).cost(scenario) <= most)
        .boxed()
        .toList();
  }
}
