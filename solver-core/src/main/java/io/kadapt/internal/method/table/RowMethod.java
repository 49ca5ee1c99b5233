package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;

/** A method that gives each row of the table a policy of its own. */
abstract class RowMethod extends TableHeuristic {
  /** What a clock that counts work is charged for a row's LP, or for a node of its search. */
  private static final long POLL_NANOS = 20_000;

  final SharedRows shared;

  RowMethod(Board board, SharedRows shared) {
    super(board, shared.table);
    this.shared = shared;
  }

  @Override
  protected final long pollNanos() {
    return POLL_NANOS;
  }

  @Override
  protected final void run() {
    run(new RowSolver(board, shared, solvers(), stop()));
  }

  abstract void run(RowSolver solver);
}
