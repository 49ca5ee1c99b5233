package io.kadapt.internal.formulation;

import io.kadapt.Backend;
import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Problem;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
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
    if (model.set().rows().isEmpty()) {
      return point;
    }
    Cell whole = whole(model, stop);
    double[] nominal = model.set().nominal();
    double[] clean = point.clone();
    for (int index = 0; index < lifting.originals() && !stop.reached(); index++) {
      int j = model.position(index);
      Rule rule = Rule.of(model, lifting, index, point);
      if (!rule.slopes().isEmpty()
          && Math.abs(rule.at(nominal)) < NOTHING
          && rule.most(whole) < NOTHING
          && rule.least(whole) > -NOTHING) {
        clean[j] = 0;
        lifting.slopes(index).forEach(slope -> clean[model.position(slope.variable())] = 0);
      }
    }
    return clean;
  }

  /**
   * A rule keeps its variable's bounds only within a row's tolerance, which a penalty would turn
   * into a gain. So the rule of such a variable is moved inside the bound on its cheap side.
   */
  static double[] ofPenalties(
      Model model, Problem unlifted, Lifting lifting, double[] point, Stop stop) {
    Form costs = model.objective();
    Cell whole = null;
    double[] moved = point.clone();
    for (Variable v : unlifted.variables()) {
      int j = model.position(v.index());
      int e = costs.entryOf(j);
      if (e > 0 && !lifting.slopes(v.index()).isEmpty() && model.penalty(e)) {
        whole = whole == null ? whole(model, stop) : whole;
        Rule rule = Rule.of(model, lifting, v.index(), point);
        moved[j] +=
            costs.nominal(e) > 0
                ? Math.max(0, v.domain().lower() / model.unit(j) - rule.least(whole))
                : Math.min(0, v.domain().upper() / model.unit(j) - rule.most(whole));
      }
    }
    return Arrays.stream(moved).allMatch(Double::isFinite) ? moved : point;
  }

  private static Cell whole(Model model, Stop stop) {
    return new Cell(model.set(), List.of(), HandOver.brief(Backends.library(Backend.AUTO)), stop);
  }

  /** A variable's value as a function of the scenario, in model units. */
  private record Rule(double constant, Map<Integer, Double> slopes) {
    static Rule of(Model model, Lifting lifting, int index, double[] point) {
      int j = model.position(index);
      Map<Integer, Double> slopes = new HashMap<>();
      for (Term slope : lifting.slopes(index)) {
        int s = model.position(slope.variable());
        if (point[s] != 0) {
          slopes.put(
              slope.parameter(),
              point[s] * model.unit(s) * model.set().unit(slope.parameter()) / model.unit(j));
        }
      }
      return new Rule(point[j], slopes);
    }

    double at(double[] scenario) {
      return constant
          + slopes.entrySet().stream().mapToDouble(e -> e.getValue() * scenario[e.getKey()]).sum();
    }

    double most(Cell set) {
      return constant + set.most(slopes);
    }

    double least(Cell set) {
      Map<Integer, Double> falling = new HashMap<>(slopes);
      falling.replaceAll((parameter, slope) -> -slope);
      return constant - set.most(falling);
    }
  }
}
