package io.kadapt.internal.check;

import io.kadapt.internal.adversary.ExactSearch.Plane;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Dyadic;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One policy's cost and rows as exact planes in the scenario, summed from the centred problem's
 * terms.
 */
final class ExactPolicy {
  /** One side of a row, in model units: the policy is usable while it is within the tolerance. */
  record Side(String row, Plane plane, double tolerance) {}

  private final Model model;
  private final double[] point;
  private final Plane cost;
  private final Plane objective;
  private final double baselineCost;
  private final List<Side> sides = new ArrayList<>();

  ExactPolicy(Model model, double[] point) {
    this.model = model;
    this.point = point;
    // What a point misses an equality by costs the multiple of that row which centring took out.
    Dyadic missed = Dyadic.ZERO;
    for (Model.CompiledRow compiled : model.rows()) {
      Row row = compiled.row();
      double tolerance = compiled.constraint().tolerance(point);
      for (int sign = 1; sign >= (row.relation() == Relation.EQUAL ? -1 : 1); sign -= 2) {
        Plane side = plane(row.terms(), sign * compiled.factor(), Dyadic.of(-compiled.widening()));
        keepIfItMatters(new Side(row.name(), side, tolerance));
      }
      Double baseline = model.offsets().baselines().get(row.name());
      missed = baseline == null ? missed : plane(row.terms(), baseline, missed).constant();
    }
    List<Term> prices = model.problem().objective();
    cost = plane(prices, 1 / model.objectiveUnit(), missed.times(1 / model.objectiveUnit()));
    objective = plane(prices, 1, missed.plus(Dyadic.of(model.offsets().objective())));
    baselineCost = Math.abs(missed.toDouble() / model.objectiveUnit());
  }

  Plane costPlane() {
    return cost;
  }

  /** Those that some scenario breaks, or makes bind. */
  List<Side> sides() {
    return sides;
  }

  double[] point() {
    return point;
  }

  /** By how much its cost differs from the model's, which takes every equality as met. */
  double baselineCost() {
    return baselineCost;
  }

  /** Most rows can neither be broken nor made to bind by any scenario. */
  private void keepIfItMatters(Side side) {
    double most = side.plane().most(model.set()).toDouble();
    if (side.plane().slopes().isEmpty() ? most > side.tolerance() : most >= -side.tolerance()) {
      sides.add(side);
    }
  }

  private Plane plane(List<Term> terms, double factor, Dyadic plus) {
    Map<Integer, Dyadic> slopes = new HashMap<>();
    Dyadic constant = plus;
    for (Term term : terms) {
      int j = term.variable() == Term.NONE ? -1 : model.position(term.variable());
      double value = j < 0 ? 1 : point[j] * model.unit(j);
      if (value == 0) {
        continue;
      }
      Dyadic product = Dyadic.of(term.coefficient()).times(value).times(factor);
      if (term.parameter() == Term.NONE) {
        constant = constant.plus(product);
      } else {
        slopes.merge(
            term.parameter(), product.times(model.set().unit(term.parameter())), Dyadic::plus);
      }
    }
    slopes.values().removeIf(slope -> slope.signum() == 0);
    return new Plane(slopes, constant, false);
  }

  static double at(Plane plane, double[] scenario) {
    return plane.at(p -> Dyadic.of(scenario[p]), Dyadic.ONE).toDouble();
  }

  /** Whether it holds the rows that the scenario does not change. */
  boolean everUsable() {
    return sides.stream().noneMatch(side -> side.plane().slopes().isEmpty());
  }

  /** The row that it violates most, in a scenario in which it is not usable. */
  String worstRow(double[] scenario) {
    return Collections.max(
            sides,
            Comparator.comparingDouble(side -> at(side.plane(), scenario) - side.tolerance()))
        .row();
  }

  /** The first row that the scenario changes and that has no room left. */
  Optional<String> binding(double[] scenario) {
    return sides.stream()
        .filter(side -> !side.plane().slopes().isEmpty())
        .filter(side -> at(side.plane(), scenario) >= -side.tolerance())
        .map(Side::row)
        .findFirst();
  }

  /** +∞ where it is not usable. */
  double cost(double[] scenario) {
    return sides.stream().anyMatch(side -> at(side.plane(), scenario) > side.tolerance())
        ? Double.POSITIVE_INFINITY
        : at(cost, scenario);
  }

  /** In the problem's own sense and units. */
  double objective(double[] scenario) {
    return at(objective, scenario) + 0.0;
  }

  /** Its cost, and each row beyond the band in which the search may have taken it either way. */
  List<Plane> disjuncts() {
    List<Plane> disjuncts = new ArrayList<>();
    for (Side side : sides) {
      Dyadic beyond = Dyadic.of(side.tolerance() + 1.5 * RowTolerance.band(side.tolerance()));
      if (!side.plane().slopes().isEmpty()) {
        disjuncts.add(
            new Plane(side.plane().slopes(), side.plane().constant().minus(beyond), true));
      }
    }
    disjuncts.add(cost);
    return disjuncts;
  }
}
