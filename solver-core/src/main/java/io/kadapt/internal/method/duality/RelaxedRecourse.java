package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;

/**
 * The one-policy program with its second stage relaxed. With uncertain costs alone, over a convex
 * set, it bounds every K, and its best first stages are worth trying.
 */
public final class RelaxedRecourse extends Resumable implements Milp.Watcher {

  private final Program program;

  public RelaxedRecourse(Board board) {
    super(board);
    program = board.shared().onePolicyProgram.get().copy();
  }

  @Override
  protected void run() {
    Milp milp = program.milp().relaxFrom(model.firstStage()).withoutSubSearches().watch(this);
    MilpResult result = solvers().programs().solve(milp, Double.POSITIVE_INFINITY, stop());
    bound(result.bound());
    if (result.hasPoint()) {
      point(result.point());
    }
  }

  @Override
  public void point(double[] point) {
    board.candidates().addFirstStage(program.points(point)[0]);
  }

  @Override
  public void bound(double bound) {
    if (Double.isFinite(bound) && program.exact()) {
      board.prove(Board.ANY, bound + program.constant());
    }
  }
}
