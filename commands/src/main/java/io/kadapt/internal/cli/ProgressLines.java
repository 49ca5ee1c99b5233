package io.kadapt.internal.cli;

import io.kadapt.Progress;
import io.kadapt.internal.explain.Rules;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** A table of a running solve: a line soon after each better solution, and a few in between. */
final class ProgressLines implements Consumer<Progress> {
  private static final String LAYOUT = "%9s %12s %14s %14s %9s%n";
  private static final double SECONDS_AFTER_NEWS = 0.5;
  private static final double SECONDS_WITHOUT_NEWS = 2;

  private final PrintWriter err;
  private double shownAt;
  private OptionalDouble shownObjective = OptionalDouble.empty();

  ProgressLines(PrintWriter err) {
    this.err = err;
  }

  @Override
  public void accept(Progress now) {
    // Quiet lines thin out as a run gets long, so that hours of it still fit a log.
    double pause =
        now.objective().equals(shownObjective)
            ? Math.max(SECONDS_WITHOUT_NEWS, Math.min(60, now.seconds() / 10))
            : SECONDS_AFTER_NEWS;
    if (now.seconds() < shownAt + pause) {
      return;
    }
    if (shownAt == 0) {
      err.printf(LAYOUT, "seconds", "nodes", "objective", "bound", "gap");
    }
    err.printf(
        LAYOUT,
        String.format(Locale.ROOT, "%.1f", now.seconds()),
        now.nodes(),
        Rules.number(now.objective()),
        Rules.number(now.bound()),
        Rules.gap(now.objective(), now.bound()));
    err.flush();
    shownAt = now.seconds();
    shownObjective = now.objective();
  }
}
