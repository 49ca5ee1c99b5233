package io.kadapt.internal.report;

import java.util.List;
import java.util.Locale;

/** What a model does for the default solve, in a few sentences. */
public final class LearningVerdict {
  private LearningVerdict() {}

  /** From the runs of both on the same held-out instances, for so many seconds each. */
  public static String of(List<Run> without, List<Run> with, double seconds) {
    Comparison comparison = Comparison.of(without, with);
    Estimate sooner = comparison.timesSooner();
    if (sooner.samples() < 2) {
      return "No verdict: it needs two held-out instances with a solution, and so a folder of three or more.\n";
    }
    String ratio =
        String.format(
            Locale.ROOT,
            "%.1f times sooner (95%% interval %.1f to %.1f)",
            sooner.value(),
            sooner.low(),
            sooner.high());
    WinsAndLosses days = comparison.winsAndLosses();
    String verdict =
        days.harmful()
            ? "this model loses too often to be relied on. On average, solve reaches the same objective "
            : sooner.low() > 1
                ? "with this model, solve reaches the same objective "
                : "this model does not make solve measurably faster. It reaches the same objective ";
    return "On %d held-out instances, after %s s the model's objective is better by %s.\n"
            .formatted(sooner.samples(), Figures.compact(seconds), comparison.finalGain().format())
        + "It was %s.\n".formatted(days.format())
        + "Verdict: %s%s.\n".formatted(verdict, ratio);
  }
}
