package io.kadapt.internal.report;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One combination of a sweep, as far as it has come.
 *
 * @param settings the value of each swept setting; every trial has the same keys in the same order
 * @param gain over the baseline, in percent
 * @param gains the same for each instance in order, and NaN where there is none
 * @param lost the instances that the baseline solved, and this combination did not
 * @param instances those on which all its own runs have ended
 * @param coreSeconds of those runs
 */
public record Trial(
    Map<String, String> settings,
    State state,
    Estimate gain,
    List<Double> gains,
    long lost,
    int instances,
    double coreSeconds,
    Optional<Model> model) {

  /** Where a combination stands. */
  public enum State {
    WAITING,
    RUNNING,
    DROPPED,
    COMPLETE,
    FAILED,
    WINNER;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * What its training bought. A figure that is not known is NaN.
   *
   * @param level L, as the mean over the instances
   * @param dives R, likewise
   * @param accuracy on the held-out instances
   */
  public record Model(int instances, long rows, double level, double dives, double accuracy) {}

  /**
   * The fewest lost instances, and then the highest gain. A gain cannot count those instances, so
   * it would flatter a model that fails on the hard ones.
   */
  public static final Comparator<Trial> BEST_FIRST =
      Comparator.comparing((Trial trial) -> !trial.scored())
          .thenComparingLong(Trial::lost)
          .thenComparingDouble(trial -> -trial.gain().value());

  /** A figure from fewer instances is not to be set above one from more. */
  private static final Comparator<Trial> RANKING =
      Comparator.comparing((Trial trial) -> !trial.winner())
          .thenComparingInt(
              trial -> trial.state() == State.COMPLETE ? Integer.MIN_VALUE : -trial.instances())
          .thenComparing(BEST_FIRST);

  static List<Trial> ranked(List<Trial> trials) {
    return trials.stream().sorted(RANKING).toList();
  }

  public boolean scored() {
    return !Double.isNaN(gain.value());
  }

  /** The mean lead over another trial in percentage points, on the instances that both have. */
  public Estimate leadOver(Trial other) {
    return Estimate.mean(
        IntStream.range(0, Math.min(gains.size(), other.gains.size()))
            .mapToDouble(i -> gains.get(i) - other.gains.get(i))
            .filter(Double::isFinite)
            .toArray());
  }

  boolean winner() {
    return state == State.WINNER;
  }

  String value(String setting) {
    return settings.getOrDefault(setting, "");
  }
}
