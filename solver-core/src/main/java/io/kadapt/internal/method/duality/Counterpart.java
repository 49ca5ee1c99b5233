package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;

/** Builds the one-policy program, for the methods that need it. */
public final class Counterpart extends Resumable {
  public Counterpart(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Program program = uncertainty().program(stop());
    if (live()) {
      board.shared().onePolicyProgram.set(program);
    }
  }
}
