package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.method.SharedResults;
import java.util.List;

/** Builds the one-policy program, for the methods that need it. */
public final class Counterpart extends Resumable {
  public Counterpart(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Cell whole = new Cell(model.set(), List.of(), solvers().programs(), stop());
    RobustProgram program = RobustProgram.over(model, List.of(whole));
    if (live()) {
      board
          .shared()
          .onePolicyProgram
          .set(new SharedResults.OnePolicyProgram(program, whole.exact()));
    }
  }
}
