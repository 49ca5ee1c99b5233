package io.kadapt.internal.replan;

import io.kadapt.Backend;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Solvers;

/** Ways into the search that only large sets would take. */
public final class Searches {
  private Searches() {}

  public static Evaluation byDualityAlone(Model model, double[] firstStage) {
    Solvers solvers = Solvers.general(model, Backend.AUTO);
    RecourseSolver recourse =
        new RecourseSolver(
            model, solvers.programs(), firstStage, RecourseSolver.Effort.EXACT, true);
    WorstScenarioSearch search =
        new WorstScenarioSearch(
            solvers, firstStage, recourse, Double.POSITIVE_INFINITY, false, Stop.NEVER);
    search.visit(model.set().nominal());
    return search.result(search.byDuality(), false);
  }
}
