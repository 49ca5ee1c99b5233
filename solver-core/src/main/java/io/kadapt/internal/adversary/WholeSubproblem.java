package io.kadapt.internal.adversary;

import io.kadapt.internal.adversary.Disjunctions.Disjunct;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;

/** The paper's subproblem as one MILP. Each big-M is computed from the set's bounding box. */
final class WholeSubproblem {
  private WholeSubproblem() {}

  static Attack solve(Region set, Disjunctions disjuncts, MilpSolver solver, Stop stop) {
    double ceiling = disjuncts.ceiling();
    double least = ceiling;
    for (int i = 0; i < disjuncts.count(); i++) {
      Disjunct disjunct = disjuncts.get(i);
      least = disjunct.decisive ? least : Math.min(least, disjunct.extreme(set, false));
    }
    Milp milp = set.toMilp();
    int score = milp.addColumn(Math.max(least - 1, disjuncts.floor()), ceiling, false, -1);
    for (int k = 0; k < disjuncts.policies(); k++) {
      int from = disjuncts.first(k);
      int to = disjuncts.first(k + 1);
      if (from == to) {
        return Attack.without(Outcome.NONE);
      }
      int firstSwitch = milp.columns();
      for (int i = from; i < to; i++) {
        Disjunct disjunct = disjuncts.get(i);
        for (int s = 0; s < disjunct.support.length; s++) {
          milp.addEntry(disjunct.support[s], disjunct.profile[disjunct.offset + s]);
        }
        milp.addEntry(score, disjunct.decisive ? 0 : -1);
        double bigM = 0;
        if (to - from > 1) {
          bigM = Math.max(0, (disjunct.decisive ? 0 : ceiling) - disjunct.extreme(set, false));
          milp.addEntry(milp.addColumn(0, 1, true, 0), -bigM);
        }
        RowTolerance tolerance =
            disjunct.decisive ? new RowTolerance(disjunct.band, disjunct.band) : RowTolerance.INNER;
        milp.endRow(-disjunct.constant - bigM, Double.POSITIVE_INFINITY, tolerance, bigM);
      }
      if (to - from > 1) {
        for (int column = firstSwitch; column < milp.columns(); column++) {
          milp.addEntry(column, 1);
        }
        milp.endRow(1, 1);
      }
    }
    MilpResult result = solver.solve(milp, Double.POSITIVE_INFINITY, stop);
    if (result.outcome() != Outcome.OPTIMAL) {
      return Attack.without(
          result.outcome() == Outcome.UNBOUNDED ? Outcome.DOUBT : result.outcome());
    }
    double[] scenario = Arrays.copyOf(result.point(), set.size());
    double value = disjuncts.score(scenario);
    // Only the recomputed score counts, and it must bear out what the solver claims.
    if (!Tolerances.meets(result.objective() + 2 * Tolerances.PROGRAM_GAP, -value)) {
      return Attack.without(Outcome.DOUBT);
    }
    return value > disjuncts.floor()
        ? new Attack(Outcome.OPTIMAL, value, scenario)
        : Attack.without(Outcome.NONE);
  }
}
