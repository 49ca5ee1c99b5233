package io.kadapt;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * The best usable policy in one scenario.
 *
 * @param policy its place in the plan, from 0; empty if no policy is usable, or replanning beats
 *     them all
 * @param objective of the first stage and that policy, in the problem's own sense
 * @param insideSet whether the scenario lies in the uncertainty set, where the guarantee holds
 */
public record Choice(OptionalInt policy, OptionalDouble objective, boolean insideSet) {}
