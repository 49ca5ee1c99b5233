package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;
import org.jspecify.annotations.Nullable;

/**
 * Solves a run of small LPs. One that differs from the last only in its sides starts from the last
 * basis, which takes a few pivots. Every optimum is checked on the program's own rows and by its
 * multipliers, and any other outcome is left to another solver.
 */
public final class WarmLp implements MilpSolver {
  /** A larger tableau is slower than a library's sparse simplex. */
  private static final long MOST_ENTRIES = 500_000;

  /** The dual simplex needs a bound wherever a cost falls. No proof rests on this one. */
  private static final double FAR = 1e6;

  private final DenseLp lp = new DenseLp();
  private final MilpSolver otherwise;
  private @Nullable Milp loaded;

  public WarmLp(MilpSolver otherwise) {
    this.otherwise = otherwise;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    if (stop.reached()) {
      return MilpResult.without(Outcome.STOPPED);
    }
    MilpResult result = null;
    if ((long) milp.rows() * milp.columns() <= MOST_ENTRIES && milp.linear()) {
      if (loaded != null && sameButForSides(loaded, milp)) {
        for (int i = 0; i < milp.rows(); i++) {
          lp.moveSides(i, milp.rowLower(i), milp.rowUpper(i));
        }
      } else {
        load(milp);
      }
      result = optimum(milp);
      loaded = result == null ? null : milp;
    }
    return result == null ? otherwise.solve(milp, cutoff, stop) : result.below(cutoff);
  }

  private void load(Milp milp) {
    lp.reset(milp.columns(), Tolerances.FEASIBILITY);
    for (int j = 0; j < milp.columns(); j++) {
      double lower = milp.lower(j);
      double upper = milp.upper(j);
      lp.setColumn(
          j,
          milp.cost(j) > 0 && Double.isInfinite(lower) ? Math.min(0, upper) - FAR : lower,
          milp.cost(j) < 0 && Double.isInfinite(upper) ? Math.max(0, lower) + FAR : upper,
          milp.cost(j));
    }
    lp.addRows(milp, 0);
  }

  private @Nullable MilpResult optimum(Milp milp) {
    double[] values = new double[milp.columns()];
    double[] multipliers = new double[milp.rows()];
    for (int attempt = 0; attempt < 2; attempt++) {
      if (lp.solve(Double.POSITIVE_INFINITY) != Outcome.OPTIMAL) {
        return null;
      }
      for (int j = 0; j < values.length; j++) {
        values[j] = lp.value(j);
      }
      for (int i = 0; i < multipliers.length; i++) {
        multipliers[i] = lp.multiplier(i);
      }
      double[] point = milp.snapped(values);
      double objective = milp.objective(point);
      double bound = Combination.proved(milp, multipliers, true, point);
      if (Tolerances.meets(bound, objective)
          && Tolerances.meets(objective, bound)
          && RowCheck.missed(milp, point) < 0) {
        return new MilpResult(Outcome.OPTIMAL, objective, point, bound, multipliers);
      }
      lp.refine();
    }
    return null;
  }

  private static boolean sameButForSides(Milp one, Milp other) {
    boolean same = one.columns() == other.columns() && one.rows() == other.rows();
    for (int j = 0; same && j < one.columns(); j++) {
      same =
          one.cost(j) == other.cost(j)
              && one.lower(j) == other.lower(j)
              && one.upper(j) == other.upper(j);
    }
    for (int i = 0; same && i < one.rows(); i++) {
      same =
          one.start(i + 1) == other.start(i + 1)
              && Double.isFinite(one.rowLower(i)) == Double.isFinite(other.rowLower(i))
              && Double.isFinite(one.rowUpper(i)) == Double.isFinite(other.rowUpper(i));
    }
    for (int e = 0; same && e < one.start(one.rows()); e++) {
      same = one.column(e) == other.column(e) && one.value(e) == other.value(e);
    }
    return same;
  }
}
