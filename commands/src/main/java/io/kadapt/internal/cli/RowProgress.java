package io.kadapt.internal.cli;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.IntConsumer;

/** Says how many rows of a table are replanned, once that takes long enough to wonder. */
final class RowProgress implements IntConsumer {
  private static final double LEAST_PAUSE = 1;
  private static final double MOST_PAUSE = 60;

  private final PrintWriter err;
  private final String solution;
  private final int rows;
  private final long started = System.nanoTime();
  private double shownAt;

  RowProgress(PrintWriter err, String solution, int rows) {
    this.err = err;
    this.solution = solution;
    this.rows = rows;
  }

  @Override
  public void accept(int done) {
    double seconds = (System.nanoTime() - started) / 1e9;
    if (done < rows
        && seconds >= shownAt + Math.max(LEAST_PAUSE, Math.min(MOST_PAUSE, seconds / 4))) {
      err.printf(
          Locale.ROOT,
          "%s: replanned %,d of %,d rows, about %.0f s left%n",
          solution,
          done,
          rows,
          Math.ceil(seconds * (rows - done) / done));
      err.flush();
      shownAt = seconds;
    }
  }
}
