package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Makes a robust policy of a start that is not robust, keeping its integer values as far as it can.
 */
public final class Repair extends Resumable {
  /** The share of the horizon for one attempt. */
  private static final double ATTEMPT = 0.1;

  public Repair(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    double[] start = board.shared().brokenStart.get();
    board.candidates().addFirstStage(start);
    Program program = board.shared().onePolicyProgram.get().copy();
    NeighbourhoodSearch search = neighbourhoodSearch(true);
    double[] values = program.columns(new double[][] {start});
    for (IntPredicate held :
        List.<IntPredicate>of(j -> true, j -> values[j] != 0, j -> j < model.firstStage())) {
      double[] solution =
          search.complete(
              program.milp(), values, held, Double.POSITIVE_INFINITY, within(board.share(ATTEMPT)));
      if (solution != null && Double.isFinite(offer(program.points(solution)))) {
        return;
      }
      // Only a start that is nearly right is repaired quickly enough to go first.
      pause();
    }
  }
}
