package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.SharedResults;
import io.kadapt.internal.milp.NeighbourhoodSearch;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Steers a neighbourhood search out of its local optima, by threshold accepting. Once plain steps
 * keep failing, every other step must change something, and may end a little worse.
 */
public final class Walk {
  private static final int FAILURES_BEFORE_FORCING = 12;

  /** The threshold settles where one forced step in this many is accepted. */
  private static final int FORCED_PER_ACCEPTED = 12;

  private final Model model;
  private final NeighbourhoodSearch search;
  private final RandomGenerator random;
  private double threshold;
  private int failures;

  public Walk(Model model, NeighbourhoodSearch search, RandomGenerator random) {
    this.model = model;
    this.search = search;
    this.random = random;
    threshold = model.typicalCost() / 20;
  }

  /** The next solution after one that costs {@code cost}, or null to stay. */
  public double @Nullable [] step(
      Program program, double[] solution, double cost, SharedResults shared, Stop stop) {
    boolean forced = failures >= FAILURES_BEFORE_FORCING && random.nextBoolean();
    double cutoff =
        forced
            ? cost + threshold * random.nextExponential()
            : cost - 4 * model.objectiveTolerance(cost);
    double[] next =
        search.step(
            program.milp(),
            solution,
            program.penalty(shared.reducedCosts()),
            forced,
            cutoff - program.constant(),
            stop);
    boolean worse = next != null && program.cost(next) > cost + model.objectiveTolerance(cost);
    if (forced && (next == null || worse)) {
      threshold *= next == null ? 1.02 : Math.pow(1.02, 1 - FORCED_PER_ACCEPTED);
    }
    failures = next == null || (forced && !worse) ? failures + 1 : 0;
    return next;
  }
}
