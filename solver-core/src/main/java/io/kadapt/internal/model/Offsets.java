package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * What centring has taken out of a problem. Its tolerances must still allow for the round-off of
 * the user's own, larger numbers.
 *
 * @param objective the constant that the objective has lost
 * @param baselines by equality row: the multiple of it that the objective has lost
 * @param magnitudes by row: the absolute terms that the variables' origins gave it
 * @param distances by parameter: how large the numbers are that fix its place; absent near zero
 * @param variables how many are the user's. The others are slopes, which multiply no datum's
 *     round-off.
 * @param rounded whether some of those numbers were computed, so that round-off has moved them
 */
public record Offsets(
    double objective,
    Map<String, Double> baselines,
    Map<String, Double> magnitudes,
    Map<Integer, Double> distances,
    int variables,
    boolean rounded) {
  /** The objective's key among the magnitudes. No row has this name. */
  public static final String OBJECTIVE = "";

  public static final Offsets NONE = new Offsets(0, Map.of(), Map.of(), Map.of(), 0, false);

  /** With the magnitudes of further rows. */
  public Offsets with(Map<String, Double> moreMagnitudes) {
    Map<String, Double> all = new HashMap<>(magnitudes);
    all.putAll(moreMagnitudes);
    return new Offsets(objective, baselines, all, distances, variables, rounded);
  }

  double distance(int parameter) {
    return distances.getOrDefault(parameter, 0.0);
  }

  /** Whether a variable, by its index, is the user's and no slope. */
  boolean given(int variable) {
    return variable < variables;
  }

  /** How far round-off may have moved a row. */
  double noise(Row row, double[] unit) {
    return Tolerances.ROUND_OFF * roundedMagnitude(row, unit);
  }

  /** The part of a row's {@link #magnitude} that is data with round-off. */
  double roundedMagnitude(Row row, double[] unit) {
    return rounded ? magnitude(row, j -> given(j) ? unit[j] : 0) : 0;
  }

  /** The part of a row's {@link #magnitude} that no choice of units affects. */
  double leastMagnitude(Row row) {
    return magnitude(row, j -> 0);
  }

  /** The absolute terms that a row has lost, where each variable is about its {@code unit}. */
  double magnitude(Row row, double[] unit) {
    return magnitude(row, j -> unit[j]);
  }

  private double magnitude(Row row, IntToDoubleFunction unit) {
    double sum = magnitudes.getOrDefault(row.name(), 0.0);
    if (!distances.isEmpty()) {
      for (Term term : row.terms()) {
        sum +=
            Math.abs(term.coefficient())
                * distance(term.parameter())
                * (term.variable() == Term.NONE ? 1 : unit.applyAsDouble(term.variable()));
      }
    }
    return sum;
  }
}
