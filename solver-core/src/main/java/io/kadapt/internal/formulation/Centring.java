package io.kadapt.internal.formulation;

import io.kadapt.internal.model.Offsets;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Counts each variable and parameter that lies far from zero, relative to its range, from an origin
 * near it, and takes baselines out of the costs. Scaling alone cannot do that: the range would
 * vanish in the tolerances. A parameter with equal bounds becomes a number.
 */
final class Centring {
  /** One column's origin can reveal that of the next. */
  private static final int ROUNDS = 4;

  private final Problem given;
  private final Origins origins;
  private final CentredProblem centred;
  private final List<Variable> moved;

  private Centring(Problem given, Origins origins) {
    this.given = given;
    this.origins = origins;
    centred = new CentredProblem(given, origins);
    moved = given.variables().stream().filter(v -> origins.variable(v.index()) != 0).toList();
  }

  static Centring of(Problem problem) {
    Centring centring = new Centring(problem, Origins.ofPinned(problem));
    for (int round = 0; round < ROUNDS; round++) {
      Optional<Origins> refined = centring.origins.refined(centring.problem());
      if (refined.isEmpty()) {
        break;
      }
      centring = new Centring(problem, refined.get());
    }
    return centring;
  }

  /**
   * With the variables counted from near a point whose cost terms cancel, so that each term is then
   * at most about {@code size}. Empty if that changes nothing.
   */
  Optional<Centring> near(Map<String, Double> point, double size) {
    double[] price = new double[given.variables().size()];
    Ranges ranges = new Ranges(problem());
    for (Term t : problem().objective()) {
      int p = t.parameter() == Term.NONE ? -1 : ranges.ofParameter(t.parameter());
      double reach = p < 0 ? 1 : Math.abs(ranges.nearest(p)) + ranges.width(p);
      if (t.variable() != Term.NONE && Double.isFinite(reach)) {
        price[t.variable()] += Math.abs(t.coefficient()) * reach;
      }
    }
    return origins
        .at(v -> point.getOrDefault(v.name(), 0.0), v -> size / price[v.index()])
        .map(moved -> new Centring(given, moved));
  }

  /** The user's problem. */
  Problem given() {
    return given;
  }

  Problem problem() {
    return centred.problem();
  }

  Offsets offsets() {
    return centred.offsets();
  }

  /** The same for a lifting, in which a far variable's bounds are rows with its round-off. */
  Offsets offsets(Lifting lifting) {
    Map<String, Double> magnitudes = new HashMap<>();
    for (Variable v : moved) {
      for (Relation side : List.of(Relation.AT_LEAST, Relation.AT_MOST)) {
        lifting
            .boundRow(v.index(), side)
            .ifPresent(row -> magnitudes.put(row, Math.abs(origins.variable(v.index()))));
      }
    }
    return offsets().with(magnitudes);
  }

  /** The user's plan as one of the centred problem. Names that are unknown pass through. */
  Plan centred(Plan plan) {
    return shifted(plan, -1);
  }

  Plan restored(Plan plan) {
    return shifted(plan, 1);
  }

  private Plan shifted(Plan plan, int sign) {
    if (problem().equals(given)) {
      return plan;
    }
    Map<String, Double> at = new HashMap<>();
    given.parameters().forEach(p -> at.put(p.name(), origins.parameter(p.index())));
    List<Map<String, Double>> policies = new ArrayList<>();
    for (int k = 0; k < plan.policies().size(); k++) {
      Map<String, BigDecimal> changes = changes(Stage.SECOND, sign);
      if (!plan.slopes().isEmpty()) {
        plan.slopes()
            .get(k)
            .forEach(
                (variable, slopes) ->
                    slopes.forEach(
                        (parameter, slope) -> {
                          if (Double.isFinite(slope)) {
                            BigDecimal origin =
                                Decimals.exact(-sign * at.getOrDefault(parameter, 0.0));
                            changes.merge(
                                variable, origin.multiply(Decimals.exact(slope)), BigDecimal::add);
                          }
                        }));
      }
      policies.add(plus(plan.policies().get(k), changes));
    }
    return new Plan(plus(plan.firstStage(), changes(Stage.FIRST, sign)), policies, plan.slopes());
  }

  private Map<String, BigDecimal> changes(Stage stage, int sign) {
    Map<String, BigDecimal> changes = new HashMap<>();
    moved.stream()
        .filter(v -> v.stage() == stage)
        .forEach(v -> changes.put(v.name(), Decimals.exact(sign * origins.variable(v.index()))));
    return changes;
  }

  /** In the order of the problem's variables, without zeros. */
  private Map<String, Double> plus(Map<String, Double> values, Map<String, BigDecimal> changes) {
    Map<String, Double> sums = new LinkedHashMap<>();
    for (Variable v : given.variables()) {
      double value = values.getOrDefault(v.name(), 0.0);
      BigDecimal change = changes.get(v.name());
      double sum =
          change == null || !Double.isFinite(value)
              ? value
              : Decimals.exact(value).add(change).doubleValue();
      if (sum != 0) {
        sums.put(v.name(), sum);
      }
    }
    values.forEach(
        (name, value) -> {
          if (!changes.containsKey(name)) {
            sums.putIfAbsent(name, value);
          }
        });
    return sums;
  }

  double centred(Parameter parameter, double value) {
    return Decimals.plus(value, -origins.parameter(parameter.index()));
  }

  double restored(Parameter parameter, double value) {
    return Decimals.plus(value, origins.parameter(parameter.index()));
  }

  /** Whether the parameter's bounds are equal, so that the centred problem holds its value. */
  boolean pinned(Parameter parameter) {
    return origins.pinned(parameter.index());
  }
}
