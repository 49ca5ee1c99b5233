package io.kadapt.internal.method.learned;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.neighbourhood.Rounding;
import java.util.Set;

/** Rounds the prediction to a first plan. */
public final class PredictedPlan extends Resumable {
  /**
   * It gives up after this share of the horizon. Unless there are general integers, it needs only
   * one LP.
   */
  private static final double MOST = 0.1;

  public PredictedPlan(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    double[] use = board.shared().predictedUse.get();
    new Rounding(solvers(), board.random(), within(board.share(MOST)))
        .near(use, Set.of())
        .ifPresent(this::offer);
  }
}
