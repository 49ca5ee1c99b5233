package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Solves a program with {@link LazyRows}: solve, add what the solution violates, and solve again.
 * The rows stay in the program. Each round's bound holds, and the watcher hears it with that
 * round's point.
 */
public final class Generation {
  /** An unbounded round is solved within this distance of zero, to have a point to cut off. */
  private static final double FAR = Tolerances.NEAR_BOUND;

  /** The relaxed rounds end once one raises the objective by less than this share. */
  private static final double TAILING = 1e-5;

  private final MilpSolver solver;
  private final Milp milp;
  private final LazyRows lazy;
  private final Stop stop;
  private double bound = Double.NEGATIVE_INFINITY;

  private Generation(MilpSolver solver, Milp milp, LazyRows lazy, Stop stop) {
    this.solver = solver;
    this.milp = milp;
    this.lazy = lazy;
    this.stop = stop;
  }

  /**
   * The solver sees the program without its lazy rows, if it has any. Rows are cheaper to find with
   * the integers relaxed, so that comes first unless a start shows where they lie.
   */
  public static MilpResult solve(MilpSolver solver, Milp milp, double cutoff, Stop stop) {
    int[] integers = IntStream.range(0, milp.columns()).filter(milp::integer).toArray();
    if (milp.lazyRows() != null && integers.length > 0 && milp.hint() == null) {
      Milp.Watcher watcher = milp.watcher();
      solve(solver, milp.relax().watch(null), cutoff, TAILING, stop);
      Arrays.stream(integers).forEach(j -> milp.setInteger(j, true));
      milp.watch(watcher);
    }
    return withoutRelaxing(solver, milp, cutoff, stop);
  }

  public static MilpResult withoutRelaxing(MilpSolver solver, Milp milp, double cutoff, Stop stop) {
    return solve(solver, milp, cutoff, 0, stop);
  }

  private static MilpResult solve(
      MilpSolver solver, Milp milp, double cutoff, double tailing, Stop stop) {
    LazyRows lazy = milp.lazyRows();
    if (lazy == null) {
      return solver.solve(milp, cutoff, stop);
    }
    try {
      return new Generation(solver, milp.withLazyRows(null), lazy, stop).rounds(cutoff, tailing);
    } finally {
      milp.withLazyRows(lazy);
    }
  }

  /** A round that raises the objective by less than the share {@code tailing} is the last. */
  private MilpResult rounds(double cutoff, double tailing) {
    MilpResult best = MilpResult.without(Outcome.DOUBT);
    MilpResult last = best;
    while (!stop.reached()) {
      MilpResult result = solver.solve(milp, cutoff, stop);
      boolean unbounded = result.outcome() == Outcome.UNBOUNDED;
      result = unbounded ? boxed() : result;
      bound = unbounded ? bound : Math.max(bound, result.bound());
      if (!result.hasPoint()) {
        return best.hasPoint() || unbounded
            ? best.with(Outcome.DOUBT, Math.min(bound, best.objective()))
            : result.with(result.outcome(), bound);
      }
      int rows = milp.rows();
      double[] point = result.point();
      double[] found = lazy.separate(milp, point, stop).orElse(null);
      if (stop.reached()) {
        tell(point);
        break;
      }
      if (found != null && milp.objective(found) < Math.min(cutoff, best.objective())) {
        best = new MilpResult(Outcome.DOUBT, milp.objective(found), found);
      }
      // Rows that leave the point where it was are violated only within the solver's tolerance.
      boolean stuck = Arrays.equals(point, last.point());
      double[] multipliers = result.multipliers();
      multipliers = Arrays.copyOf(multipliers, multipliers.length == 0 ? 0 : milp.rows());
      if (best.hasPoint() && Tolerances.meets(bound, best.objective())) {
        return new MilpResult(Outcome.OPTIMAL, best.objective(), best.point(), bound, multipliers);
      }
      if (milp.rows() == rows || stuck) {
        return unbounded || (stuck && best.hasPoint())
            ? best.with(Outcome.DOUBT, bound)
            : new MilpResult(result.outcome(), result.objective(), point, bound, multipliers);
      }
      if (Math.abs(result.objective() - last.objective())
          < tailing * Math.abs(result.objective())) {
        break;
      }
      tell(point);
      last = result;
    }
    return best.with(Outcome.STOPPED, bound);
  }

  private void tell(double[] point) {
    Milp.Watcher watcher = milp.watcher();
    if (watcher != null) {
      watcher.point(point);
      watcher.bound(bound);
    }
  }

  private MilpResult boxed() {
    Milp box = milp.copy();
    for (int j = 0; j < box.columns(); j++) {
      double low = Math.max(box.lower(j), Math.min(0, box.upper(j)) - FAR);
      box.setBounds(j, low, Math.min(box.upper(j), Math.max(0, low) + FAR));
    }
    return solver.solve(box, Double.POSITIVE_INFINITY, stop);
  }
}
