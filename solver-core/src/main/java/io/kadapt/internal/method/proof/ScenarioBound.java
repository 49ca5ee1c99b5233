package io.kadapt.internal.method.proof;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A master with a policy for each scenario found so far, which bounds every K (Zeng and Zhao). For
 * the master's first stage, it generates policies and the scenarios that defeat them. The scenario
 * with the dearest reply joins the master.
 */
public final class ScenarioBound extends Resumable {
  /** Under uncertain rows the adversary is exponential in the policies, so it gets this many. */
  private static final int MOST_RIVALS = 5;

  private static final int MOST_REPLIES = 200;

  private final List<Subset> scenarios = new ArrayList<>();

  public ScenarioBound(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Scenario next = new Scenario(model.set().nominal());
    while (next != null && live()) {
      scenarios.add(Subset.of(next));
      Subset[] each = scenarios.toArray(Subset[]::new);
      prove(solvers().whole().relaxed().solve(each, 0, null, Double.POSITIVE_INFINITY, stop()));
      MasterResult master =
          solvers().whole().solve(each, 0, null, Double.POSITIVE_INFINITY, stop());
      prove(master);
      if (master.hasPoints() && model.hasFirstStage()) {
        board.candidates().addFirstStage(master.points()[0]);
      }
      next = master.outcome() == Outcome.OPTIMAL ? dearest(master) : null;
    }
  }

  /** Infeasibility is left to the tree, whose scenarios explain it. */
  private void prove(MasterResult result) {
    if (Double.isFinite(result.bound())) {
      board.prove(Board.ANY, result.bound());
    }
  }

  /** A scenario whose best reply, after the master's first stage, costs more than θ; or null. */
  private @Nullable Scenario dearest(MasterResult master) {
    int most = model.hasUncertainRows() ? MOST_RIVALS : MOST_REPLIES;
    List<double[]> policies = new ArrayList<>(List.of(master.points()));
    Scenario dearest = null;
    double level = master.theta();
    for (int reply = 0; reply < (dearest == null ? 4 : 1) * most && live(); reply++) {
      double[][] rivals =
          policies
              .subList(Math.max(0, policies.size() - most), policies.size())
              .toArray(double[][]::new);
      Attack attack = solvers().adversary().separate(rivals, level, stop());
      if (attack.outcome() == Outcome.NONE && rivals.length <= board.k()) {
        offer(rivals);
      }
      if (!attack.found()) {
        break;
      }
      Scenario scenario = new Scenario(attack.scenario());
      MasterResult best = solvers().recourse(rivals[0], scenario, stop());
      if (best.outcome() != Outcome.OPTIMAL) {
        return best.outcome() == Outcome.NONE && !known(scenario) ? scenario : dearest;
      }
      if (best.theta() > level + model.objectiveTolerance(level) && !known(scenario)) {
        level = best.theta();
        dearest = scenario;
      }
      policies.add(best.points()[0]);
    }
    return dearest;
  }

  private boolean known(Scenario scenario) {
    return scenarios.stream()
        .anyMatch(subset -> Arrays.equals(subset.newest().values(), scenario.values()));
  }
}
