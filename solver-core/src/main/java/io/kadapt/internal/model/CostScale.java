package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import java.util.stream.DoubleStream;

/**
 * How finely a model's costs are told apart. All are in model units. The user sees θ plus the
 * offset, while a program's objective is θ less the constant, and either may be the smaller.
 *
 * @param constant the objective's own
 * @param offset what centring has taken out
 * @param detail the finest part of the costs that their typical size hides, such as the difference
 *     between 1e9 + 0.1 and 1e9 + 0.4; +∞ in ordinary costs
 */
public record CostScale(double constant, double offset, double detail) {
  /** A difference under this share of a cost is such a detail. */
  private static final double HIDDEN = 1e-3;

  /** {@code lost} is the magnitude that centring has taken out, whose round-off is no detail. */
  static CostScale of(
      Form objective, UncertaintySet set, double typical, double offset, double lost) {
    DoubleStream.Builder terms = DoubleStream.builder();
    for (int e = 0; e < objective.entries(); e++) {
      terms.add(e == 0 ? 0 : Math.abs(objective.nominal(e)));
      objective.forEachSlope(e, (p, slope) -> terms.add(Math.abs(slope) * set.reach(p)));
    }
    double[] sizes = terms.build().sorted().toArray();
    double detail = Double.POSITIVE_INFINITY;
    for (int i = 1; i < sizes.length; i++) {
      double step = sizes[i] - sizes[i - 1];
      if (step < HIDDEN * typical
          && step > Tolerances.RESIDUE * Math.max(typical, sizes[i]) + Tolerances.DATA * lost) {
        detail = Math.min(detail, step);
      }
    }
    return new CostScale(objective.nominal(0), offset, detail);
  }

  /** The size of the objective that the user sees. */
  public double seen(double theta) {
    return Math.abs(theta + offset);
  }

  /** The search counts objectives this close to {@code theta} as equal. */
  public double tolerance(double theta) {
    return Tolerances.objective(theta, Math.min(seen(theta), Math.abs(theta - constant)));
  }

  /**
   * What a proved bound must give up. A program's gap is a share of its own objective or of 1,
   * which is more than that share of the user's where the constant cancels it.
   */
  public double doubt(double bound) {
    return Double.isInfinite(bound)
        ? 0
        : Tolerances.PROGRAM_GAP
            * Math.max(0, Math.max(1, Math.abs(bound - constant)) - seen(bound));
  }

  /**
   * A plan that costs {@code theta} is optimal if a bound is this close.
   *
   * @param unranged its cost terms on continuous variables without a range. If those cancel, their
   *     units may be their distance from zero, and the typical cost then says nothing.
   * @param leastRanged the least that another variable can change the cost by, over its range or a
   *     whole step; +∞ if there is none. No origin affects it, so it stands in for the typical cost
   */
  double optimalGap(double theta, double unranged, double leastRanged) {
    double typical =
        Tolerances.ROW * unranged <= seen(theta)
            ? 1
            : Double.isFinite(leastRanged) ? Math.min(1, leastRanged) : 0;
    double nearZero = Math.min(Tolerances.NEAR_ZERO * typical, Tolerances.ROW * detail);
    return Math.max(2 * Tolerances.OPTIMALITY * seen(theta), nearZero);
  }
}
