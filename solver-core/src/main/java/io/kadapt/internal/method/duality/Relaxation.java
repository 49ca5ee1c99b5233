package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RelaxedPolicy;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.method.SharedResults;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;

/**
 * Solves the LP relaxation of the one-policy program, for the methods that need it. Where only
 * costs are uncertain, over a convex set, a fractional policy does as well as any number of whole
 * ones, so it then bounds every K.
 */
public final class Relaxation extends Resumable {

  public Relaxation(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Program program = board.shared().onePolicyProgram.get().copy();
    Milp lp = program.milp().relax();
    MilpResult result = solvers().programs().solve(lp, Double.POSITIVE_INFINITY, stop());
    if (result.outcome() == Outcome.STOPPED) {
      return;
    }
    prove(board, result);
    RelaxedPolicy policy = RelaxedPolicy.of(model, lp, result);
    double[] scenario = policy == null ? null : program.scenario(result.multipliers()).orElse(null);
    board
        .shared()
        .relaxation
        .set(new SharedResults.Relaxed(result.objective() + program.constant(), policy, scenario));
  }

  /** Passes on the bound of that LP, which may have more rows that hold for every whole policy. */
  static void prove(Board board, MilpResult result) {
    Program shared = board.shared().onePolicyProgram.get();
    if (result.outcome() == Outcome.OPTIMAL && shared.exact()) {
      boolean mixes = !board.model().hasUncertainRows() && board.model().set().convex();
      board.prove(mixes ? Board.ANY : 1, result.bound() + shared.constant());
    }
  }
}
