package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import java.util.Map;

/**
 * What centring has taken out of a problem. Its tolerances must still allow for the round-off of
 * the user's own, larger numbers.
 *
 * @param objective the constant that the objective has lost
 * @param baselines by equality row: the multiple of it that the objective has lost
 * @param magnitudes by row: the absolute terms that the variables' origins gave it
 * @param distances by parameter: how large the numbers are that fix its place; absent near zero
 * @param rounded whether some of those numbers were computed, so that round-off has moved them
 */
public record Offsets(
    double objective,
    Map<String, Double> baselines,
    Map<String, Double> magnitudes,
    Map<Integer, Double> distances,
    boolean rounded) {
  /** The objective's key among the magnitudes. No row has this name. */
  public static final String OBJECTIVE = "";

  public static final Offsets NONE = new Offsets(0, Map.of(), Map.of(), Map.of(), false);

  /** How far round-off may have moved a row. */
  double noise(Row row, double[] unit) {
    return rounded ? Tolerances.ROUND_OFF * magnitude(row, unit) : 0;
  }

  /** The absolute terms that a row has lost, where each variable is about its {@code unit}. */
  double magnitude(Row row, double[] unit) {
    double sum = magnitudes.getOrDefault(row.name(), 0.0);
    if (!distances.isEmpty()) {
      for (Term term : row.terms()) {
        sum +=
            Math.abs(term.coefficient())
                * distances.getOrDefault(term.parameter(), 0.0)
                * (term.variable() == Term.NONE ? 1 : unit[term.variable()]);
      }
    }
    return sum;
  }
}
