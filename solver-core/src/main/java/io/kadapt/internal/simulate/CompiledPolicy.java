package io.kadapt.internal.simulate;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One policy, constant or affine, ready to be judged in many scenarios. It keeps every row that a
 * parameter touches, since a scenario may lie outside the set.
 */
final class CompiledPolicy {
  /** The policy is usable while the plane lies between the two. */
  private record Limit(Plane plane, double least, double most) {
    boolean holds(double[] scenario) {
      double value = plane.at(scenario);
      return value >= least && value <= most;
    }
  }

  private final ProblemScale scale;
  private final double[] origin;
  private final double[] point;
  private final Map<Integer, Map<Integer, Double>> rules = new HashMap<>();
  private final Map<Integer, Plane> secondStage = new TreeMap<>();
  private final List<Limit> limits = new ArrayList<>();
  private final Plane objective;
  private boolean everUsable = true;

  CompiledPolicy(ProblemScale scale, Plan plan, int policy) {
    this.scale = scale;
    Problem problem = scale.problem();
    origin = scale.origin();
    double[] tolerances =
        scale.tolerances(plan.firstStage(), plan.policyAt(policy, scenario(origin)));
    if (!plan.slopes().isEmpty()) {
      plan.slopes().get(policy).forEach(this::addRule);
    }
    point = new double[problem.variables().size()];
    for (Variable v : problem.variables()) {
      boolean first = v.stage() == Stage.FIRST;
      double given =
          (first ? plan.firstStage() : plan.policies().get(policy)).getOrDefault(v.name(), 0.0);
      double value = rules.containsKey(v.index()) ? given : scale.intoDomain(v, given);
      everUsable &= !Double.isNaN(value);
      point[v.index()] = Double.isNaN(value) ? given : value;
      if (!first && (value != 0 || rules.containsKey(v.index()))) {
        secondStage.put(v.index(), plane(List.of(new Term(1, Term.NONE, v.index()))));
      }
    }
    objective = plane(problem.objective());
    for (int i = 0; i < tolerances.length; i++) {
      Row row = problem.rows().get(i);
      limit(row.terms(), row.relation(), tolerances[i]);
    }
    rules.keySet().forEach(j -> limitToBounds(problem.variables().get(j)));
  }

  private Map<String, Double> scenario(double[] values) {
    Map<String, Double> named = new HashMap<>();
    scale.problem().parameters().forEach(z -> named.put(z.name(), values[z.index()]));
    return named;
  }

  private void addRule(String name, Map<String, Double> slopes) {
    Variable variable = scale.variable(name);
    if (variable.stage() != Stage.SECOND || variable.domain().integer()) {
      throw new InvalidInputException(
          "'" + name + "' has slopes, but is no continuous second-stage variable");
    }
    slopes.forEach(
        (parameter, slope) ->
            rules
                .computeIfAbsent(variable.index(), j -> new HashMap<>())
                .put(scale.parameter(parameter).index(), slope));
  }

  private Plane plane(List<Term> given) {
    List<Term> terms =
        given.stream()
            .map(t -> rules.containsKey(t.variable()) ? scale.withNumbers(t) : t)
            .toList();
    for (Term term : terms) {
      if (term.parameter() != Term.NONE && rules.containsKey(term.variable())) {
        throw new InvalidInputException(
            "affine recourse needs certain coefficients on continuous second-stage variables, but '%s' multiplies '%s'"
                .formatted(
                    scale.problem().parameters().get(term.parameter()).name(),
                    scale.problem().variables().get(term.variable()).name()));
      }
    }
    return new Plane(terms, point, rules, origin);
  }

  /** The bounds of a variable that follows the parameters are rows like any other. */
  private void limitToBounds(Variable variable) {
    Domain domain = variable.domain();
    for (Relation relation : List.of(Relation.AT_LEAST, Relation.AT_MOST)) {
      double bound = relation == Relation.AT_LEAST ? domain.lower() : domain.upper();
      double unit = scale.unit(variable);
      double roundOff = Tolerances.ROUND_OFF * (unit + Math.abs(bound));
      if (Double.isFinite(bound)) {
        limit(
            List.of(
                new Term(1, Term.NONE, variable.index()), new Term(-bound, Term.NONE, Term.NONE)),
            relation,
            Math.max(roundOff, Tolerances.ROW * Math.min(1, unit)));
      }
    }
  }

  private void limit(List<Term> terms, Relation relation, double tolerance) {
    Limit limit =
        new Limit(
            plane(terms),
            relation == Relation.AT_MOST ? Double.NEGATIVE_INFINITY : -tolerance,
            relation == Relation.AT_LEAST ? Double.POSITIVE_INFINITY : tolerance);
    if (limit.plane().constant()) {
      everUsable &= limit.holds(origin);
    } else {
      limits.add(limit);
    }
  }

  boolean usable(double[] scenario) {
    for (int i = 0; everUsable && i < limits.size(); i++) {
      if (!limits.get(i).holds(scenario)) {
        return false;
      }
    }
    return everUsable;
  }

  /** Of both stages, in the problem's own sense. */
  double objective(double[] scenario) {
    return objective.tidyAt(scenario);
  }

  /** The second-stage variables that are not zero. */
  Map<String, Double> values(double[] scenario) {
    Map<String, Double> values = new LinkedHashMap<>();
    secondStage.forEach(
        (j, rule) -> {
          Variable variable = scale.problem().variables().get(j);
          double value = rule.tidyAt(scenario);
          if (!scale.negligible(variable, value)) {
            values.put(variable.name(), value);
          }
        });
    return Collections.unmodifiableMap(values);
  }
}
