package io.kadapt.internal.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How much one setting matters. A value's effect is the mean gain of its combinations, less that of
 * all. It is taken instance by instance, so its interval is paired.
 */
record MainEffect(String setting, List<String> values, List<Estimate> effects) {

  /** The largest first. */
  static List<MainEffect> of(List<Trial> trials) {
    int reached = reached(trials);
    return varied(trials).stream()
        .map(setting -> of(trials, setting, reached))
        .sorted(Comparator.comparingDouble(effect -> -effect.range()))
        .toList();
  }

  /**
   * How many instances every scored combination has run. Only those are counted, since a race
   * leaves the later ones to the lucky.
   */
  static int reached(List<Trial> trials) {
    return trials.stream().filter(Trial::scored).mapToInt(Trial::instances).min().orElse(0);
  }

  private static MainEffect of(List<Trial> trials, String setting, int reached) {
    List<String> values = values(trials, setting);
    List<Estimate> effects = new ArrayList<>();
    for (String value : values) {
      List<Trial> own = trials.stream().filter(t -> t.value(setting).equals(value)).toList();
      effects.add(
          Estimate.mean(
              IntStream.range(0, reached)
                  .mapToDouble(i -> meanGain(own, i) - meanGain(trials, i))
                  .filter(Double::isFinite)
                  .toArray()));
    }
    return new MainEffect(setting, values, effects);
  }

  /** On one instance; NaN if none of the trials has a gain there. */
  private static double meanGain(List<Trial> trials, int instance) {
    return trials.stream()
        .filter(Trial::scored)
        .mapToDouble(trial -> trial.gains().get(instance))
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  static List<String> varied(List<Trial> trials) {
    return trials.stream()
        .filter(Trial::scored)
        .limit(1)
        .flatMap(trial -> trial.settings().keySet().stream())
        .filter(setting -> values(trials, setting).size() > 1)
        .toList();
  }

  static List<String> values(List<Trial> trials, String setting) {
    return trials.stream().map(trial -> trial.value(setting)).distinct().toList();
  }

  /** From the worst value to the best, in percentage points. */
  double range() {
    DoubleSummaryStatistics all =
        effects.stream().mapToDouble(Estimate::value).filter(Double::isFinite).summaryStatistics();
    return Math.max(0, all.getMax() - all.getMin());
  }
}
