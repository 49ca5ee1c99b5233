package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;

/**
 * The answer to a {@link Milp}.
 *
 * @param point optimal if the outcome is; after a stop or a doubt, the best feasible point found;
 *     empty if there is none. Integer columns hold whole numbers.
 * @param objective of {@code point}, or +∞ without one
 * @param bound no point below the cutoff is better than this
 * @param multipliers an LP's dual values by row or, if it is infeasible, its dual ray; else empty
 */
public record MilpResult(
    Outcome outcome, double objective, double[] point, double bound, double[] multipliers) {
  private static final double[] EMPTY = {};

  /** With the bound that the outcome alone implies. */
  public MilpResult(Outcome outcome, double objective, double[] point) {
    this(
        outcome,
        objective,
        point,
        outcome == Outcome.OPTIMAL || outcome == Outcome.NONE
            ? objective
            : Double.NEGATIVE_INFINITY,
        EMPTY);
  }

  public static MilpResult without(Outcome outcome) {
    return new MilpResult(outcome, Double.POSITIVE_INFINITY, EMPTY);
  }

  /** An infeasible LP, with the dual ray that is to prove it. */
  static MilpResult refuted(double[] ray) {
    return new MilpResult(
        Outcome.NONE, Double.POSITIVE_INFINITY, EMPTY, Double.POSITIVE_INFINITY, ray);
  }

  public boolean hasPoint() {
    return objective < Double.POSITIVE_INFINITY;
  }

  MilpResult with(Outcome other, double otherBound) {
    return new MilpResult(other, objective, point, otherBound, multipliers);
  }

  /** Libraries let a point at the cutoff through, and {@link MilpSolver} does not. */
  MilpResult below(double cutoff) {
    if (!hasPoint() || objective < cutoff) {
      return this;
    }
    if (outcome == Outcome.OPTIMAL && Tolerances.meets(bound, cutoff)) {
      return new MilpResult(
          Outcome.NONE, Double.POSITIVE_INFINITY, EMPTY, Double.POSITIVE_INFINITY, multipliers);
    }
    Outcome open = outcome == Outcome.OPTIMAL ? Outcome.DOUBT : outcome;
    return new MilpResult(open, Double.POSITIVE_INFINITY, EMPTY, bound, multipliers);
  }
}
