package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What can be checked of one library's answer without asking another. */
final class Claims {
  /** A point that arrives at the stop gets this long to be mended. */
  private static final Duration GRACE = Duration.ofMillis(300);

  private Claims() {}

  /**
   * The claim with a point that misses no row, or with none, and with the library's bound unless a
   * point refutes it. It stays optimal only if that bound meets the point.
   */
  static MilpResult checked(
      Milp milp, MilpResult claim, MilpSolver library, double cutoff, Stop stop) {
    Outcome said = claim.outcome();
    double[] point = wellFormed(milp, claim) ? mended(milp, claim, library, stop) : null;
    double objective = point == null ? Double.POSITIVE_INFINITY : milp.objective(point);
    double bound =
        Double.isNaN(claim.bound())
                || refuted(claim.bound(), Math.min(objective, start(milp)), cutoff)
            ? Double.NEGATIVE_INFINITY
            : Math.min(claim.bound(), objective);
    Outcome outcome = said;
    if (said == Outcome.OPTIMAL || said == Outcome.NONE) {
      boolean closed = Tolerances.meets(bound, Math.min(cutoff, objective));
      outcome = !closed ? Outcome.DOUBT : point == null ? Outcome.NONE : Outcome.OPTIMAL;
    } else if (point == null && Tolerances.meets(bound, cutoff)) {
      // An unfinished search must not end a proof by its bound.
      bound = Double.NEGATIVE_INFINITY;
    }
    return new MilpResult(
            outcome,
            objective,
            point == null ? new double[0] : point,
            outcome == Outcome.NONE ? Double.POSITIVE_INFINITY : bound,
            claim.multipliers().length == milp.rows() ? claim.multipliers() : new double[0])
        .below(cutoff);
  }

  /** Whether the claim has a point with a finite value for each column. */
  static boolean wellFormed(Milp milp, MilpResult claim) {
    return claim.hasPoint()
        && claim.point().length == milp.columns()
        && Arrays.stream(claim.point()).allMatch(Double::isFinite);
  }

  private static double @Nullable [] mended(
      Milp milp, MilpResult claim, MilpSolver library, Stop stop) {
    Stop patience = claim.outcome() == Outcome.STOPPED ? Stop.after(GRACE) : stop;
    return Polish.mended(milp, milp.snapped(claim.point()), library, patience);
  }

  /** The objective of the start that the library was given, or +∞ unless that is feasible. */
  private static double start(Milp milp) {
    double[] hint = milp.hint();
    if (hint == null || hint.length != milp.columns()) {
      return Double.POSITIVE_INFINITY;
    }
    double[] point = milp.snapped(hint);
    return RowCheck.missed(milp, point) < 0 ? milp.objective(point) : Double.POSITIVE_INFINITY;
  }

  /** Whether a feasible point lies under the bound by more than leaning on the rows explains. */
  static boolean refuted(double bound, double objective, double cutoff) {
    return objective
        < Math.min(bound, cutoff) - Tolerances.OPTIMALITY * Math.max(1, Math.abs(objective));
  }

  /** Whether the claim's multipliers prove it. */
  static boolean certified(Milp milp, MilpResult claim, double cutoff) {
    double[] multipliers = claim.multipliers();
    if (multipliers.length == 0
        || (claim.outcome() != Outcome.OPTIMAL && claim.outcome() != Outcome.NONE)) {
      return false;
    }
    double[] near = claim.hasPoint() ? claim.point() : milp.snapped(new double[milp.columns()]);
    return Tolerances.meets(
            Combination.proved(milp, multipliers, true, near), Math.min(cutoff, claim.objective()))
        || (!claim.hasPoint() && DualRay.refutes(milp, multipliers));
  }
}
