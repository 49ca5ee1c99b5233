package io.kadapt.internal.method.learned;

import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;

/**
 * Asks the forest which variables good plans will use, and leaves its answer for the search of the
 * predicted core.
 */
public final class Prediction extends Resumable {
  private final Experience experience;

  public Prediction(Board board, Experience experience) {
    super(board);
    this.experience = experience;
  }

  @Override
  protected void run() {
    board
        .shared()
        .predictedUse
        .set(experience.predict(model, board.shared().relaxation.get().lp()));
  }
}
