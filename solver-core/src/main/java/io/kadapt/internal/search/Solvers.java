package io.kadapt.internal.search;

import io.kadapt.Backend;
import io.kadapt.internal.adversary.Adversary;
import io.kadapt.internal.master.Master;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.master.WholeMaster;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import java.util.Arrays;

/**
 * One thread's solvers for one model.
 *
 * @param quick the master for dives, whose answers may fall short of optimal
 * @param whole takes restricted masters too, which {@code master} may not
 * @param verifier computes the exact worst case of every plan, whatever the back end
 * @param tuned whether the fast paths may be used
 */
public record Solvers(
    Model model,
    Master master,
    Master quick,
    WholeMaster whole,
    Adversary adversary,
    Adversary verifier,
    boolean tuned) {

  public static Solvers open(Model model, Backend backend) {
    MilpSolver library = Backends.library(backend);
    Adversary fast = Adversary.fast(model, library);
    if (backend != Backend.AUTO) {
      WholeMaster whole = new WholeMaster(model, library);
      return new Solvers(model, whole, whole, whole, Adversary.whole(model, library), fast, false);
    }
    MilpSolver solver = new HandOver(library);
    Master master = Master.tuned(model, solver);
    WholeMaster whole = new WholeMaster(model, solver);
    return new Solvers(model, master, Master.forDives(model, master), whole, fast, fast, true);
  }

  /** The same, with an adversary that is better for proofs than the paper's. */
  public Solvers withBalancedRows() {
    return new Solvers(model, master, quick, whole, adversary.withBalancedRows(), verifier, tuned);
  }

  /** The same, for the model with every variable continuous. */
  public Solvers relaxed() {
    WholeMaster linear = whole.relaxed();
    Master best = Master.bySubset(model, linear, linear);
    return new Solvers(model, best, best, linear, adversary, verifier, tuned);
  }

  public Solvers with(Master thorough, Master forDives) {
    return new Solvers(model, thorough, forDives, whole, adversary, verifier, tuned);
  }

  /** The best policy for one scenario, given the first stage of {@code point}. */
  public MasterResult recourse(double[] point, Scenario scenario, Stop stop) {
    Subset[] only = {Subset.of(scenario)};
    if (!model.hasFirstStage()) {
      return master.solve(only, 0, null, Double.POSITIVE_INFINITY, stop);
    }
    boolean[] free = new boolean[model.size()];
    Arrays.fill(free, model.firstStage(), free.length, true);
    return whole.solveWithin(
        only,
        new double[][] {point},
        new boolean[][] {free},
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        stop);
  }
}
