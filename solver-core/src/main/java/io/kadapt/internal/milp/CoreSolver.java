package io.kadapt.internal.milp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Solves a program with far more integer columns than rows on its core: the columns with the least
 * reduced costs in the LP. A point that moves any other column costs at least that reduced cost
 * more than the LP's bound, which often proves the core's optimum.
 */
public final class CoreSolver implements MilpSolver {
  /** A basis has as many columns as there are rows, and the core leaves each some alternatives. */
  private static final double COLUMNS_PER_ROW = 2.2;

  private static final int SMALLEST = 20;

  private final MilpSolver linear;
  private final MilpSolver solver;
  private final boolean widens;

  /** Unless it {@code widens} the core until it has a proof, it gives the first core's answer. */
  public CoreSolver(MilpSolver linear, MilpSolver solver, boolean widens) {
    this.linear = linear;
    this.solver = solver;
    this.widens = widens;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    int size = (int) Math.max(SMALLEST, COLUMNS_PER_ROW * milp.rows());
    int[] integers = IntStream.range(0, milp.columns()).filter(milp::integer).toArray();
    if (integers.length <= size) {
      return solver.solve(milp, cutoff, stop);
    }
    MilpResult lp = linear.solve(milp.copy().relax(), Double.POSITIVE_INFINITY, stop);
    if (!lp.hasPoint() || lp.multipliers().length != milp.rows()) {
      return solver.solve(milp, cutoff, stop);
    }
    Combination proof = Combination.of(milp, lp.multipliers(), true, 0);
    double least = proof.least(milp, lp.point());
    double[] prices = new double[milp.columns()];
    Arrays.stream(integers).forEach(j -> prices[j] = proof.slope(j));
    int[] dearest =
        Arrays.stream(integers)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> Math.abs(prices[j])))
            .skip(size)
            .mapToInt(j -> j)
            .toArray();
    double price = Math.abs(prices[dearest[0]]);
    if (!Double.isFinite(least)) {
      return solver.solve(milp, cutoff, stop);
    }
    MilpResult first =
        solver.solve(held(milp, IntStream.of(dearest), prices, lp.point()), cutoff, stop);
    if (!first.hasPoint()) {
      return solver.solve(milp, cutoff, stop);
    }
    double target = milp.cutoffBelow(first.objective());
    if (first.outcome() == Outcome.OPTIMAL && least + price >= target) {
      return first;
    }
    if (!widens) {
      return first.with(Outcome.DOUBT, Math.max(least, Math.min(first.bound(), least + price)));
    }
    MilpResult rest =
        solver.solve(
            held(
                milp,
                IntStream.of(integers).filter(j -> least + Math.abs(prices[j]) > target),
                prices,
                lp.point()),
            target,
            stop);
    if (rest.outcome() == Outcome.NONE) {
      return first.with(Outcome.OPTIMAL, first.objective());
    }
    return rest.hasPoint()
        ? rest
        : first.with(rest.outcome(), Math.max(least, Math.min(rest.bound(), target)));
  }

  /** Holds columns at the bound that their reduced cost favours, or else where the LP has them. */
  private static Milp held(Milp milp, IntStream columns, double[] prices, double[] relaxed) {
    Milp core = milp.copy();
    columns.forEach(
        j -> {
          double value =
              prices[j] == 0 ? relaxed[j] : prices[j] > 0 ? milp.lower(j) : milp.upper(j);
          if (value % 1 == 0) {
            core.setBounds(j, value, value);
          }
        });
    return core;
  }
}
