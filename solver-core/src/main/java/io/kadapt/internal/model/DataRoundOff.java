package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;

/**
 * Finds points that exist only through the round-off of the data. Where the terms of a far
 * parameter cancel, they leave a coefficient in the last digits, and a large enough value turns it
 * into any amount. Whether such a problem is infeasible, unbounded or neither cannot be told.
 */
public final class DataRoundOff {
  /** Model units: a smaller value gains no more from round-off than the rows' widening allows. */
  private static final double LARGE = 1e3;

  private DataRoundOff() {}

  /** Whether round-off decides a row at one of these points, or their cost {@code theta}. */
  public static boolean decides(Model model, double[][] points, double theta) {
    if (!model.offsets().rounded()) {
      return false;
    }
    // A baseline in the objective must not hide a gain.
    double size = Math.min(model.costs().seen(theta), Math.abs(theta) + model.typicalCost());
    for (int r = 0; r < model.robustRows(); r++) {
      Constraint row = model.robustRow(r);
      double matters = r == 0 ? Tolerances.OPTIMALITY * size : row.allowed().most();
      // Where the objective is as large as the values, their round-off is a small share of it.
      double harmless = r == 0 ? 0 : Tolerances.ROW * size * row.size() / model.typicalCost();
      for (double[] point : points) {
        if (gain(model, row.form(), point, true) > matters
            || gain(model, row.form(), point, false) > Math.max(matters, harmless)) {
          return true;
        }
      }
    }
    return false;
  }

  /** The round-off of all coefficients, or of those that can vanish, times large values. */
  private static double gain(Model model, Form form, double[] point, boolean onlyVanishing) {
    UncertaintySet set = model.set();
    double gain = 0;
    for (int e = 1; e < form.entries(); e++) {
      double value = Math.abs(point[form.variable(e)]);
      if (value > LARGE && model.offsets().given(model.index(form.variable(e)))) {
        double[] lost = {0};
        form.forEachSlope(
            e,
            (p, slope) -> lost[0] += Math.abs(slope) * model.offsets().distance(p) / set.unit(p));
        double noise = Tolerances.DATA * lost[0];
        boolean vanishes =
            form.extreme(e, set, false) <= noise && form.extreme(e, set, true) >= -noise;
        gain += vanishes || !onlyVanishing ? noise * value : 0;
      }
    }
    return gain;
  }
}
