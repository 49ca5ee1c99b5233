package io.kadapt.internal.replan;

import java.util.List;

/**
 * What is known of a first stage's worst case with unlimited policies.
 *
 * @param cost that of the best policy in {@code scenario}: +∞ if there is none, and −∞ if every
 *     scenario's is unbounded
 * @param exact whether no scenario costs more
 * @param policies points that attain it together; empty if no short list is known to
 */
public record Evaluation(double cost, double[] scenario, boolean exact, List<double[]> policies) {}
