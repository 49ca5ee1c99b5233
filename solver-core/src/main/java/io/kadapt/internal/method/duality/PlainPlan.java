package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.neighbourhood.Rounding;

/**
 * A first plan, from guarding against every parameter at its worst at once (Soyster). Rounding
 * takes milliseconds, where loading a library takes most of a second. Only if it fails is a library
 * asked.
 */
public final class PlainPlan extends Resumable {

  /** In a smaller model the one-policy program has a solution at once. */
  private static final int FEWEST_FOR_LIBRARY = 150;

  public PlainPlan(Board board) {
    super(board);
  }

  private boolean planned() {
    return board.incumbent().best() != null;
  }

  @Override
  protected void run() {
    Stop stop = stop().or(this::planned);
    if (stop.reached()) {
      return;
    }
    Rounding rounding = new Rounding(solvers(), board.random(), stop);
    rounding.safest(false).ifPresent(this::offer);
    rounding.safest(true).ifPresent(this::offer);
    Program program = rounding.program();

    if (!planned() && model.size() >= FEWEST_FOR_LIBRARY) {
      MilpResult any =
          solvers()
              .library()
              .solve(
                  program.milp().withoutCosts().limitNodes(Integer.MAX_VALUE - 1),
                  Double.POSITIVE_INFINITY,
                  stop);
      if (any.hasPoint()) {
        offer(program.points(any.point()));
      }
    }
  }
}
