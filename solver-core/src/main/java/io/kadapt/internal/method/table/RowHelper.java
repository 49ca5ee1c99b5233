package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;

/** Lends its thread to any method that is solving the table's rows one by one. */
public final class RowHelper extends Resumable {
  private final SharedRows shared;

  public RowHelper(Board board, SharedRows shared) {
    super(board);
    this.shared = shared;
  }

  @Override
  public boolean idle() {
    return shared.passes.isEmpty();
  }

  @Override
  protected long pollNanos() {
    return RowSolver.POLL_NANOS;
  }

  @Override
  protected void run() {
    RowSolver solver = new RowSolver(board, shared, solvers(), stop());
    while (live()) {
      RowSolver.Pass pass = shared.passes.peek();
      if (pass == null) {
        pause();
      } else {
        solver.help(pass);
      }
    }
  }
}
