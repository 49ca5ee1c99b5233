package io.kadapt.internal.formulation;

import io.kadapt.Backend;
import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** Takes out of a point the round-off that would read as a decision. The result must be checked. */
public final class Cleaning {
  /** Model units: a smaller value is zero. */
  private static final double NOTHING = 2 * Tolerances.FEASIBILITY;

  /** Share of a value, or model units below 1: a short decimal this close is the value. */
  private static final double NOISE = 1e-11;

  /** A decimal is short if its last place is this many times the noise. */
  private static final double SHORT = 1e4;

  /** In tolerances of a row: the end of the band in which a search may take it either way. */
  private static final double BAND = 1.375;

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
    if (model.set().region().rows().isEmpty()) {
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
          && rule.times(-1).most(whole) < NOTHING) {
        clean[j] = 0;
        lifting.slopes(index).forEach(slope -> clean[model.position(slope.variable())] = 0);
      }
    }
    return clean;
  }

  /**
   * A rule keeps its variable's bounds only within a row's tolerance, which a penalty would turn
   * into a gain. So the rule of such a variable is moved inside the bound on its cheap side. Where
   * it passes the bound by more, the policy is not in use, and there is nothing to mend.
   */
  static double[] ofPenalties(
      Model model, Problem unlifted, Lifting lifting, double[] point, Stop stop) {
    Form costs = model.objective();
    Map<String, Model.CompiledRow> rows = new HashMap<>();
    model.rows().forEach(row -> rows.put(row.row().name(), row));
    Cell whole = null;
    double[] moved = point.clone();
    for (Variable v : unlifted.variables()) {
      int j = model.position(v.index());
      int e = costs.entryOf(j);
      if (e <= 0 || !model.penalty(e)) {
        continue;
      }
      int sign = costs.nominal(e) > 0 ? 1 : -1;
      Optional<Model.CompiledRow> row =
          lifting
              .boundRow(v.index(), sign > 0 ? Relation.AT_LEAST : Relation.AT_MOST)
              .map(rows::get);
      if (row.isPresent()) {
        whole = whole == null ? whole(model, stop) : whole;
        double bound = (sign > 0 ? v.domain().lower() : v.domain().upper()) / model.unit(j);
        double allowed =
            (row.get().constraint().tolerance(point) + row.get().widening())
                / Math.abs(row.get().factor() * model.unit(j));
        moved[j] +=
            sign
                * Rule.of(model, lifting, v.index(), point)
                    .times(-sign)
                    .peaks(model.set(), whole)
                    .map(peak -> peak + sign * bound)
                    .filter(shortfall -> shortfall <= BAND * allowed)
                    .reduce(0, Math::max);
      }
    }
    return Arrays.stream(moved).allMatch(Double::isFinite) ? moved : point;
  }

  private static Cell whole(Model model, Stop stop) {
    return new Cell(
        model.set().region(), List.of(), HandOver.brief(Backends.library(Backend.AUTO)), stop);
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

    Rule times(double factor) {
      Map<Integer, Double> scaled = new HashMap<>(slopes);
      scaled.replaceAll((parameter, slope) -> factor * slope);
      return new Rule(factor * constant, scaled);
    }

    /**
     * Its most in each row of a table, whose bounding box would be too wide; or else in the set.
     */
    DoubleStream peaks(UncertaintySet set, Cell whole) {
      if (set.table().isEmpty()) {
        return DoubleStream.of(most(whole));
      }
      TableRows table = set.table().get();
      return Arrays.stream(table.all())
          .mapToObj(table::centre)
          .mapToDouble(
              centre ->
                  constant
                      + slopes.entrySet().stream()
                          .mapToDouble(
                              e ->
                                  e.getValue()
                                      * table.boxes().end(centre, e.getKey(), e.getValue()))
                          .sum());
    }
  }
}
