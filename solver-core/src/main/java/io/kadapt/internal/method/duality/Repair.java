package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.NeighbourhoodSearch;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;

/**
 * Makes a robust policy of a start that is not robust, keeping its integer values as far as it can.
 */
public final class Repair extends Resumable {
  private static final long ATTEMPT_NANOS = 1_000_000_000;

  /** A start that is nearly right is repaired sooner. */
  private static final long QUICK_NANOS = 150_000_000;

  private final RandomGenerator random;

  public Repair(Board board) {
    super(board);
    random = board.random();
  }

  @Override
  public Outlook outlook() {
    return nanos() < QUICK_NANOS || board.incumbent().best() == null ? Outlook.GOOD : Outlook.FAIR;
  }

  @Override
  protected void run() {
    double[] start = board.shared().brokenStart.get();
    board.candidates().addFirstStage(start);
    RobustProgram program = board.shared().onePolicyProgram.get().copy();
    NeighbourhoodSearch search = new NeighbourhoodSearch(solvers().library(), true, random);
    double[] values = program.columns(new double[][] {start});
    for (IntPredicate held :
        List.<IntPredicate>of(j -> true, j -> values[j] != 0, j -> j < model.firstStage())) {
      double[] solution =
          search.complete(
              program.milp(), values, held, Double.POSITIVE_INFINITY, within(ATTEMPT_NANOS));
      if (solution != null && Double.isFinite(offer(program.points(solution)))) {
        return;
      }
    }
  }
}
