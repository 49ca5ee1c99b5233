package io.kadapt.internal.method.local;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Incumbent.Verified;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.uncertainty.Uncertainty;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Simulated annealing on the first stage and all policies, scored by the exact worst case. Each
 * policy remembers the scenarios that refuted its moves, and these reject most moves unseen by the
 * adversary.
 */
final class Annealer {
  /**
   * The first temperature, in typical costs, is this over K: every policy drifts up to the worst
   * case, so more of them need less heat.
   */
  private static final double HEAT = 0.08;

  private static final double LEAST_HEAT = 0.009;

  /** The last temperature over the first. */
  private static final double COOLING = 1.0 / 6;

  private static final int REMEMBERED = 48;
  private static final int MOVES_PER_TEMPERATURE = 128;

  private final Model model;
  private final Uncertainty uncertainty;
  private final RandomGenerator random;

  private final Columns columns;
  private final Moves moves;

  Annealer(Model model, Columns columns, Uncertainty uncertainty, RandomGenerator random) {

    this.model = model;
    this.columns = columns;
    this.uncertainty = uncertainty;
    this.random = random;
    moves = new Moves(model, columns, random);
  }

  /** Cools over the slice, and returns the best points met, which the caller must verify. */
  double[][] run(Verified start, int k, Slice slice) {
    return new Run(start, k, slice).cool();
  }

  private final class Run {
    private final Draft draft;
    private final Slice slice;

    /** By policy, most recently useful first; the last list is for moves of several policies. */
    private final List<List<double[]>> refuters = new ArrayList<>();

    private double current;
    private double[] worstScenario;

    Run(Verified start, int k, Slice slice) {
      this.slice = slice;
      draft = new Draft(model, columns, start.points(), k);
      current = start.worstCase();
      worstScenario = start.scenario();
      for (int i = 0; i <= k; i++) {
        refuters.add(new ArrayList<>());
      }
    }

    double[][] cool() {
      double[][] best = draft.snapshot();
      double least = current;
      double hottest = model.typicalCost() * Math.max(LEAST_HEAT, HEAT / draft.points.length);
      while (!slice.over()) {
        double temperature = hottest * Math.pow(COOLING, slice.spent());
        for (int i = 0; i < MOVES_PER_TEMPERATURE; i++) {
          if (moves.propose(draft) && accepts(current + temperature * random.nextExponential())) {
            draft.keep();

            if (current < least) {
              least = current;
              best = draft.snapshot();
            }
          } else {
            draft.undo();
          }
        }
        slice.charge(200L * MOVES_PER_TEMPERATURE);
      }
      return best;
    }

    private boolean accepts(double limit) {
      int changed = draft.changedPolicy();
      if (changed < 0 || refuted(changed, limit)) {
        return false;
      }
      // While the old worst scenario is no easier, only a harder one can change the score.
      boolean stillWorst = !draft.covered(worstScenario, current - Tolerances.COST_TIE / 10);
      double floor = stillWorst ? current : Double.NEGATIVE_INFINITY;
      Attack attack =
          uncertainty.evaluate(draft.points, draft.profiles, floor, limit, slice.stop());
      slice.charge(
          300L * draft.profiles.length * draft.profiles.length + 10L * draft.profiles[0].length);
      if (!attack.found()) {
        return stillWorst && attack.outcome() == Outcome.NONE;
      }
      List<double[]> own = refuters.get(changed);
      if (attack.value() > limit) {
        if (own.size() == REMEMBERED) {
          own.remove(REMEMBERED - 1);
        }
        own.add(0, attack.scenario());
        return false;
      }
      current = attack.value();
      worstScenario = attack.scenario();
      return true;
    }

    private boolean refuted(int changed, double limit) {
      List<double[]> own = refuters.get(changed);
      boolean single = changed < draft.points.length;
      for (int i = 0; i < own.size(); i++) {
        double[] scenario = own.get(i);
        if (!(single && draft.covers(changed, scenario, limit))
            && !draft.covered(scenario, limit)) {
          own.set(i, own.set(i / 2, scenario));
          return true;
        }
      }
      return false;
    }
  }
}
