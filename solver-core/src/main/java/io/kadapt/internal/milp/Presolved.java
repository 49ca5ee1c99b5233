package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Multiples;
import io.kadapt.internal.numeric.Tolerances;

/**
 * Propagates a program's bounds and takes out its fixed columns first, which often brings it within
 * the kernel's reach. A point from that must hold on the program itself.
 */
public record Presolved(MilpSolver solver) implements MilpSolver {
  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    Reduction reduction = new Reduction(milp);
    if (reduction.propagate()) {
      Milp rest = reduction.remainder();
      rest.setObjectiveStep(objectiveStep(rest));
      double fixed = reduction.fixedCost();
      MilpResult result = solver.solve(rest, cutoff - fixed, stop);
      if (result.hasPoint()) {
        double[] point = reduction.expanded(result.point());
        if (RowCheck.missed(milp, point) < 0) {
          return new MilpResult(
              result.outcome(),
              milp.objective(point),
              point,
              result.bound() + fixed,
              new double[0]);
        }
      } else if (Double.isFinite(cutoff) && milp.spread() < Tolerances.DOUBTFUL_SPREAD) {
        return result.with(result.outcome(), result.bound() + fixed);
      }
    }
    return solver.solve(milp, cutoff, stop);
  }

  /** What the least objective is a multiple of, which lets a search skip all smaller gains. */
  private static double objectiveStep(Milp milp) {
    double step = 0;
    for (int j = 0; j < milp.columns() && !Double.isNaN(step); j++) {
      if (milp.cost(j) != 0) {
        step = Multiples.step(step, milp.cost(j) * (milp.integer(j) ? 1 : slackStep(milp, j)));
      }
    }
    return step;
  }

  /** A continuous column that only takes up the slack of one row of integers moves in steps too. */
  private static double slackStep(Milp milp, int column) {
    int[] rows = milp.rowsByColumn()[column];
    if (rows.length != 1) {
      return Multiples.NONE;
    }
    double step = 0;
    double own = 0;
    for (int e = milp.start(rows[0]); e < milp.start(rows[0] + 1); e++) {
      if (milp.column(e) == column) {
        own = milp.value(e);
      } else {
        step = milp.integer(milp.column(e)) ? Multiples.step(step, milp.value(e)) : Multiples.NONE;
      }
    }
    double[] ends = {
      milp.rowLower(rows[0]),
      milp.rowUpper(rows[0]),
      own * milp.lower(column),
      own * milp.upper(column)
    };
    for (double end : ends) {
      step = Double.isFinite(end) ? Multiples.step(step, end) : step;
    }
    return step / Math.abs(own);
  }
}
