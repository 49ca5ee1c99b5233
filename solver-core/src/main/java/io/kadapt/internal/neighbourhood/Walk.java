package io.kadapt.internal.neighbourhood;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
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
  private final Supplier<double @Nullable []> reducedCosts;
  private @Nullable Milp last;
  private int statedRows;
  private double threshold;
  private int failures;

  /** {@code reducedCosts} are by variable, and null until they are known. */
  public Walk(
      Model model,
      NeighbourhoodSearch search,
      Supplier<double @Nullable []> reducedCosts,
      RandomGenerator random) {
    this.reducedCosts = reducedCosts;
    this.model = model;
    this.search = search;
    this.random = random;
    threshold = model.typicalCost() / 20;
  }

  /** The next solution, or null to stay. */
  public double @Nullable [] step(Program program, double[] solution, Stop stop) {
    double cost = program.cost(solution);
    forgetOldRows(program.milp());
    boolean forced = failures >= FAILURES_BEFORE_FORCING && random.nextBoolean();
    double cutoff =
        forced
            ? cost + threshold * random.nextExponential()
            : cost - 4 * model.objectiveTolerance(cost);
    double[] next =
        search.step(
            program.milp(),
            solution,
            program.penalty(reducedCosts.get()),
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

  /** Rows that were generated for other solutions would slow every step. */
  private void forgetOldRows(Milp milp) {
    statedRows = milp.equals(last) ? statedRows : milp.rows();
    last = milp;
    if (milp.rows() > 2 * statedRows + 200) {
      milp.keepRows(statedRows);
    }
  }

  /**
   * Walks until so many steps in a row have found no new best solution, or a step's stop is reached
   * before it begins.
   *
   * @param gained hears each new best solution
   * @return the last solution
   */
  public double[] descend(
      Program program,
      double[] start,
      int patience,
      Supplier<Stop> stops,
      Consumer<double[]> gained) {
    double[] solution = start;
    double least = program.cost(start);
    for (int stalled = 0; stalled < patience; stalled++) {
      Stop stop = stops.get();
      if (stop.reached()) {
        break;
      }
      solution = Objects.requireNonNullElse(step(program, solution, stop), solution);
      if (program.cost(solution) < least - model.objectiveTolerance(least)) {
        least = program.cost(solution);
        stalled = -1;
        gained.accept(solution);
      }
    }
    return solution;
  }
}
