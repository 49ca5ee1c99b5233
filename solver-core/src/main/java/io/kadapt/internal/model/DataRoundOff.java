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
        Gain gain = gain(model, row.form(), point);
        if (gain.vanishing() > matters
            || gain.all() > Math.max(matters, harmless)
            || (r > 0 && gain.limits())) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * What the round-off of a row's coefficients comes to at large values.
   *
   * @param vanishing the part of {@code all} from coefficients that can vanish
   * @param limits whether a term is nothing but round-off at its worst. Against a row that has next
   *     to no room, it then stops a variable that could grow for ever.
   */
  private record Gain(double all, double vanishing, boolean limits) {}

  private static Gain gain(Model model, Form form, double[] point) {
    UncertaintySet set = model.set();
    double all = 0;
    double vanishing = 0;
    boolean limits = false;
    for (int e = 1; e < form.entries(); e++) {
      double value = point[form.variable(e)];
      if (Math.abs(value) > LARGE && model.offsets().given(model.index(form.variable(e)))) {
        double[] lost = {0};
        form.forEachSlope(
            e,
            (p, slope) -> lost[0] += Math.abs(slope) * model.offsets().distance(p) / set.unit(p));
        double noise = Tolerances.DATA * lost[0];
        double least = form.extreme(e, set, false);
        double most = form.extreme(e, set, true);
        all += noise * Math.abs(value);
        vanishing += least <= noise && most >= -noise ? noise * Math.abs(value) : 0;
        double worst = value > 0 ? most : -least;
        limits |= worst > 0 && worst <= noise;
      }
    }
    return new Gain(all, vanishing, limits);
  }
}
