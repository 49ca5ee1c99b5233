package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;

/** Lends its thread to any method that is solving the table's rows one by one. */
public final class RowHelper extends RowMethod {

  public RowHelper(Board board, SharedRows shared) {
    super(board, shared);
  }

  @Override
  public boolean idle() {
    return shared.passes.isEmpty();
  }

  @Override
  void run(RowSolver solver) {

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
