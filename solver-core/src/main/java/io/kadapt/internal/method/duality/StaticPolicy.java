package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Incumbent;
import java.util.stream.IntStream;

/**
 * The best single policy, from the one-policy program. It is the whole answer where more policies
 * cannot help. Over an integer set the program may guard against the set's relaxation, and then it
 * proves nothing.
 */
public final class StaticPolicy extends Resumable implements Milp.Watcher {

  /**
   * In a program with more of both, a library can go for seconds without a chance to suspend it.
   */
  private static final int MANY_ROWS = 1500;

  private static final int MANY_INTEGERS = 200;

  private static final double PATIENCE = 0.25;

  private final Program program;

  public StaticPolicy(Board board) {
    super(board);
    program = board.shared().onePolicyProgram.get().copy();
  }

  @Override
  protected void run() {
    Milp milp = program.milp().watch(this);
    MilpResult result;
    if (board.incumbent().best() != null
        && milp.rows() > MANY_ROWS
        && IntStream.range(0, milp.columns()).filter(milp::integer).count() > MANY_INTEGERS) {
      awaitStall(PATIENCE);
    }
    do {
      Incumbent.Verified best = board.incumbent().best();
      if (best != null && best.points().length == 1) {
        milp.startFrom(program.columns(best.points()));
      }
      result = solvers().programs().solve(milp, Double.POSITIVE_INFINITY, stop());
      double cost =
          result.hasPoint() ? offer(program.points(result.point())) : Double.POSITIVE_INFINITY;
      bound(result.bound());
      // The program and the adversary sum the same cost in different ways.
      if (program.exact()
          && Double.isFinite(cost)
          && board.bound() >= cost - Tolerances.OPTIMALITY / 10 * model.costs().seen(cost)) {
        board.finish();
      }

    } while (result.outcome() == Outcome.STOPPED && live());
    if (result.outcome() == Outcome.OPTIMAL) {
      board.shared().onePolicyOptimum.set(program.cost(result.point()));
    } else if (result.outcome() == Outcome.DOUBT) {
      board.giveUp("no library's answer to its program could be confirmed");
    }
  }

  @Override
  public void point(double[] point) {
    if (program.cost(point) < board.cutoff()) {
      offer(program.points(point));
    }
  }

  /** Infeasibility is left to the tree, whose scenarios explain it. */
  @Override
  public void bound(double bound) {
    if (program.exact() && Double.isFinite(bound)) {
      board.prove(model.adaptable() ? 1 : Board.ANY, bound + program.constant());
    }
  }
}
