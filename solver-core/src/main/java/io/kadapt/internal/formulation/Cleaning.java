package io.kadapt.internal.formulation;

import io.kadapt.Backend;
import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Takes out of a point the round-off that would read as a decision. The result must be checked. */
public final class Cleaning {
  /** Model units: a smaller value is zero. */
  private static final double NOTHING = 2 * Tolerances.FEASIBILITY;

  /** Share of a value, or model units below 1: a short decimal this close is the value. */
  private static final double NOISE = 1e-11;

  /** A decimal is short if its last place is this many times the noise. */
  private static final double SHORT = 1e4;

  private Cleaning() {}

  public static double[] ofValues(Model model, double[] point) {
    double[] clean = point.clone();
    for (int j = 0; j < clean.length; j++) {
      if (Math.abs(point[j]) < NOTHING) {
        clean[j] = 0;
      } else if (point[j] != Math.rint(point[j])) {
        double noise = NOISE * Math.max(1, Math.abs(point[j]));
        double unit = model.unit(j);
        double rounded = Decimals.rounded(point[j] * unit, SHORT * noise * unit) / unit;
        clean[j] = Math.abs(rounded - point[j]) <= noise ? rounded : point[j];
      }
    }
    return model.intoDomain(clean);
  }

  /** Where the set is flat, a rule can have slopes and yet be zero in every scenario. */
  static double[] ofRules(Model model, Lifting lifting, double[] point, Stop stop) {
    UncertaintySet set = model.set();
    if (set.rows().isEmpty()) {
      return point;
    }
    Cell whole = new Cell(set, List.of(), HandOver.brief(Backends.library(Backend.AUTO)), stop);
    double[] nominal = set.nominal();
    double[] clean = point.clone();
    for (int index = 0; index < lifting.originals() && !stop.reached(); index++) {
      int j = model.position(index);
      Map<Integer, Double> rising = new HashMap<>();
      Map<Integer, Double> falling = new HashMap<>();
      double atNominal = point[j];
      for (Term slope : lifting.slopes(index)) {
        int s = model.position(slope.variable());
        double perUnit = point[s] * model.unit(s) * set.unit(slope.parameter()) / model.unit(j);
        if (perUnit != 0) {
          rising.put(slope.parameter(), perUnit);
          falling.put(slope.parameter(), -perUnit);
          atNominal += perUnit * nominal[slope.parameter()];
        }
      }
      if (!rising.isEmpty()
          && Math.abs(atNominal) < NOTHING
          && whole.most(rising) + point[j] < NOTHING
          && whole.most(falling) - point[j] < NOTHING) {
        clean[j] = 0;
        lifting.slopes(index).forEach(slope -> clean[model.position(slope.variable())] = 0);
      }
    }
    return clean;
  }
}
