package io.kadapt.internal.method.local;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.master.RowScenarios;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The best single policy over an integer set, where duality guards against too much. One policy
 * must withstand each robust row by itself, so every violated robust row gets its own worst
 * scenario in each round, where the tree would add one in all.
 */
public final class CuttingPlanes extends Resumable {
  private final RowScenarios rowScenarios = new RowScenarios(new ArrayList<>());

  public CuttingPlanes(Board board) {
    super(board);
  }

  public static boolean suits(Model model) {
    return !model.set().convex()
        && IntStream.range(0, model.robustRows())
            .mapToObj(r -> model.robustRow(r).form())
            .anyMatch(form -> form.support().length > 1 && !form.certainCoefficients());
  }

  @Override
  protected void run() {
    Scenario nominal = new Scenario(model.set().nominal());
    for (int r = 0; r < model.robustRows(); r++) {
      rowScenarios.byRow().add(new ArrayList<>(List.of(nominal)));
    }
    for (boolean goesOn = true; goesOn && live(); ) {
      MasterResult result =
          solvers().whole().bestPoint(rowScenarios, Double.NEGATIVE_INFINITY, stop());
      if (Double.isFinite(result.bound())) {
        board.prove(1, result.bound());
      }
      goesOn = result.outcome() == Outcome.STOPPED;
      if (result.hasPoints()) {
        offer(result.points());
        goesOn |= result.theta() < board.cutoff() && cut(result.points()[0], result.theta());
      }
    }
  }

  /**
   * Adds the worst scenario of each robust row that the point does not withstand, if there is any.
   */
  private boolean cut(double[] point, double theta) {
    boolean added = false;
    double[] profile = model.profile(point);
    for (int r = 0; r < model.robustRows() && live(); r++) {
      double allowed =
          r == 0
              ? theta + model.objectiveTolerance(theta) / 2
              : model.robustRow(r).tolerance(point);
      Attack attack = solvers().adversary().worstFor(profile, r, allowed, stop());
      if (attack.found()) {
        rowScenarios.byRow().get(r).add(new Scenario(attack.scenario()));
        added = true;
      }
    }
    return added;
  }
}
