package io.kadapt.internal.numeric;

/**
 * Every tolerance of the solver. <em>Model units</em> are those after scaling, in which columns,
 * parameters and a row's small coefficients are near 1. A sum's <em>magnitude</em> is the sum of
 * the absolute values of its terms.
 */
public final class Tolerances {
  private Tolerances() {}

  // What an answer means.

  /**
   * How far a usable policy may violate a row: in the user's units, and as a share of the row's
   * small terms if that is less. It is the paper's value.
   */
  public static final double ROW = 1e-4;

  /**
   * Share of a magnitude: 128 roundings. A row is never asked to hold more exactly than this, which
   * still tells cents apart in a hundred billion.
   */
  public static final double ROUND_OFF = 0x1p-46;

  /** Share of the objective: a plan this close to the bound is optimal. */
  public static final double OPTIMALITY = 1e-6;

  /** Model units: an objective of about zero is optimal if the bound is this close. */
  public static final double NEAR_ZERO = 2e-7;

  /**
   * How far a given plan may lie outside its domain, or a given scenario outside the set: in the
   * user's units, and as a share of the column's unit if that is less. Other solvers leave this
   * much. The plan is moved into its domain before it is judged.
   */
  public static final double GIVEN_VALUE = 1e-6;

  /** Absolute: an integer variable's bound this close to a whole number is that number. */
  public static final double WHOLE_BOUND = 1e-9;

  /** Typical costs: at a higher price for a unit, a row's tolerance is worth 1% of such a cost. */
  public static final double PENALTY = 100;

  // Arithmetic.

  /** Share of a result: the most that one floating-point operation changes it. */
  public static final double ROUNDING = 0x1p-53;

  /**
   * Share of a magnitude: how far data may be from what its author meant, once it has been turned
   * from decimal into binary and evaluated in a scenario. No proof may rest on less.
   */
  public static final double DATA = 8 * ROUNDING;

  /**
   * Share of a row's largest term, or absolute for a constant: a smaller term is what a
   * spreadsheet's subtraction left of zero. It stays in the row, but sets no unit.
   */
  public static final double RESIDUE = 1e-13;

  /**
   * Share of a column's entries in a combination of rows. On a column without a near bound, a sum
   * that cancels this far counts as zero, since multipliers in floating point do no better.
   */
  public static final double CANCELLED = 1e-11;

  /** Model units: a column's bound beyond this is not near. */
  public static final double NEAR_BOUND = 1e4;

  // The simplex kernel and the libraries. Their answers are checked, so these cost only time.

  /** Model units: how far an LP's point may miss a row or a whole number. */
  public static final double FEASIBILITY = 1e-9;

  /** Model units: for a library's second try, after its LP solver gave up at the first. */
  public static final double LOOSE_FEASIBILITY = 1e-7;

  /** Model units: the least feasibility tolerance that a simplex in doubles can keep. */
  public static final double FINEST_FEASIBILITY = 2e-15;

  /** Model units: a smaller tableau entry is no pivot. */
  public static final double PIVOT = 1e-9;

  /** Model units: ratios this close are tied, and the larger pivot wins. */
  public static final double RATIO_TIE = 1e-12;

  /** Share of a program's objective, or model units below 1: a proved bound this close meets it. */
  public static final double PROGRAM_GAP = 1e-8;

  /** A row's largest coefficient over its smallest: from here on, two libraries must agree. */
  public static final double DOUBTFUL_SPREAD = 1e6;

  /** The same ratio: beyond it no library's bound counts, and only checked proofs do. */
  public static final double WIDEST_SPREAD = 1e10;

  /** Model units: a value this large comes from rows that are parallel but for round-off. */
  public static final double LARGEST_VALUE = 1e13;

  // The search.

  /** Model units: beyond this, round-off swamps the rows' tolerance. Only the tree may go there. */
  public static final double LARGEST_USABLE = 1e9;

  /** Model units: the feasibility tolerance of the subproblem, unless a row needs a finer one. */
  public static final double SCENARIO = 1e-11;

  /** Model units: costs this close are tied in the combinatorial searches. */
  public static final double COST_TIE = 1e-10;

  /** Share of a cost: a smaller gain is round-off, and no improvement. */
  public static final double LEAST_GAIN = 1e-12;

  /** Model units per unit step: along a ray, a cost that falls more slowly is level. */
  public static final double FALLING = 1e-7;

  /** Model units, or a share: a feature's divisor below this is zero. */
  public static final double ZERO_DIVISOR = 1e-12;

  /** Share of a result, or absolute below 1: training labels count results this close as equal. */
  public static final double LABEL_TIE = 1e-9;

  /**
   * Objectives this close to {@code theta} count as equal, in model units: {@link #OPTIMALITY} of
   * their {@code size}, or less where that could hide a small cost, but never so little that
   * round-off decides.
   */
  public static double objective(double theta, double size) {
    if (Double.isInfinite(theta)) {
      return 0;
    }
    double relative = Math.min(10 * OPTIMALITY, OPTIMALITY * size);
    return Math.max(Math.max(PROGRAM_GAP, relative), 10 * LEAST_GAIN * Math.abs(theta));
  }

  /** Whether {@code bound} proves {@code objective} the least of a program. */
  public static boolean meets(double bound, double objective) {
    return Double.isInfinite(objective)
        ? bound >= objective
        : bound >= objective - PROGRAM_GAP * Math.max(1, Math.abs(objective));
  }

  /** The most that round-off changes a sum of so many terms, the data's own included. */
  public static double sumError(int terms, double magnitude) {
    return (terms * ROUNDING + DATA) * magnitude;
  }
}
