package io.kadapt.internal.nightly;

import io.kadapt.internal.report.Comparison;
import io.kadapt.internal.report.Estimate;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.report.WinsAndLosses;
import java.util.List;

/** Whether a new model is better than the current one, from their validation runs. */
record Verdict(boolean better, String reason) {
  static final String RUNS_FAILED = " of the validation runs failed";

  /** In percent. Two models that find the same plans differ by rounding, far below this. */
  private static final double LEAST_GAIN = 1e-6;

  /** A failed run could hide a loss, so it counts against the new model whoever had it. */
  static Verdict of(List<Run> current, List<Run> candidate, int failedRuns, double confidence) {
    if (failedRuns > 0) {
      return new Verdict(false, failedRuns + RUNS_FAILED);
    }
    Comparison comparison = Comparison.of(current, candidate);
    long lost = comparison.unmatched().onlyBaseline();
    if (lost > 0) {
      return new Verdict(
          false,
          "it found no solution on " + lost + " of the instances that the current one solved");
    }
    Estimate gain = comparison.finalGain();
    boolean shown = gain.lowerLimit(confidence) > LEAST_GAIN;
    WinsAndLosses days = comparison.winsAndLosses();
    return new Verdict(
        shown && !days.harmful(),
        "its gain over the current model is %s on %s validation runs, which is %sabove zero with %.0f%% confidence; %s %s"
            .formatted(
                gain.format(),
                gain.samples(),
                shown ? "" : "not ",
                100 * confidence,
                shown && days.harmful() ? "but it lost too often, being" : "it was",
                days.format()));
  }
}
