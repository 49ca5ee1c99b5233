package io.kadapt.internal.solve;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What each method gained on a trained model's instances, as the scheduler's prior. */
record Priors(Map<String, Double> progress) {
  static final Priors NONE = new Priors(Map.of());

  /** Models store their methods by these names. */
  private static final String INSIDE = " in a subproblem";

  /** A method's name in the record of progress. What pays in a subproblem may not in the whole. */
  static String key(String method, boolean subproblem) {
    return subproblem ? method + INSIDE : method;
  }

  /** Of these methods, the one that the model has seen gain most, if any has gained. */
  Optional<String> best(List<String> methods, boolean subproblem) {
    return methods.stream()
        .filter(
            method ->
                progress.getOrDefault(key(method, subproblem), progress.getOrDefault(method, 0.0))
                    > 0)
        .max(Comparator.comparingDouble(method -> of(method, subproblem)));
  }

  /**
   * A method that the model has not seen at work, perhaps because it had another name then, is
   * taken to be as good as the best.
   */
  double of(String method, boolean subproblem) {
    Double own = progress.getOrDefault(key(method, subproblem), progress.get(method));
    double gain =
        own != null
            ? own
            : progress.values().stream().filter(Double::isFinite).reduce(0.0, Math::max);
    return Double.isFinite(gain) ? Math.max(0, gain) : 0;
  }
}
