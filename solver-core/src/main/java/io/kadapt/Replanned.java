package io.kadapt;

import java.util.Map;
import java.util.OptionalDouble;

/**
 * The best second stage for one first stage and one scenario.
 *
 * @param status {@code FEASIBLE} and {@code NO_SOLUTION} mean that the time or the numbers allowed
 *     no proof
 * @param objective of both stages, in the problem's own sense; empty without a second stage
 * @param values of the second-stage variables that are not zero
 * @param insideSet whether the scenario lies in the uncertainty set
 */
public record Replanned(
    Status status, OptionalDouble objective, Map<String, Double> values, boolean insideSet) {}
