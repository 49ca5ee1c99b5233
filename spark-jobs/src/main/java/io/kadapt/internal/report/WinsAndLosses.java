package io.kadapt.internal.report;

import java.util.Arrays;
import java.util.Locale;

/**
 * On how many instances one model was clearly ahead of another, and clearly behind. A mean gain
 * hides the days that were lost.
 *
 * @param worstLoss in percent; +∞ if it had no plan where the other had one
 */
public record WinsAndLosses(int instances, int won, int lost, double worstLoss) {
  /** In percent. Timed runs of one model differ by less on most days. */
  private static final double CLEAR = 2;

  private static final int DAYS_PER_LOSS = 20;
  private static final int WINS_PER_LOSS = 4;

  /** From the gain on each instance, in percent. */
  static WinsAndLosses of(double[] gains) {
    return new WinsAndLosses(
        gains.length,
        (int) Arrays.stream(gains).filter(gain -> gain > CLEAR).count(),
        (int) Arrays.stream(gains).filter(gain -> gain < -CLEAR).count(),
        Arrays.stream(gains).map(gain -> -gain).reduce(0, Math::max));
  }

  /** Whether the losses are neither rare nor far outnumbered by the wins. */
  public boolean harmful() {
    return DAYS_PER_LOSS * lost > instances && WINS_PER_LOSS * lost > won;
  }

  /** A clause that goes on from "it was". */
  public String format() {
    String counts =
        "more than %.0f%% ahead on %d of %d, and as far behind on %d"
            .formatted(CLEAR, won, instances, lost);
    if (lost == 0) {
      return counts;
    }
    return Double.isInfinite(worstLoss)
        ? counts + ", at worst without a plan"
        : counts + String.format(Locale.ROOT, ", by up to %.1f%%", worstLoss);
  }
}
