package io.kadapt.internal.formulation;

import io.kadapt.internal.format.FreshNames;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/**
 * Affine recourse as a problem of the usual kind: y becomes y⁰ + Σ Y z, where each slope Y is a new
 * second-stage variable, and y's bounds become uncertain rows.
 */
final class Lifting {
  private record Slope(String variable, String parameter) {}

  private record Bound(int variable, Relation side) {}

  private final Problem lifted;
  private final Stop stop;
  private final List<List<Term>> expansions = new ArrayList<>();
  private final Map<String, Slope> slopeNamed = new HashMap<>();
  private final Map<Slope, String> nameOf = new HashMap<>();
  private final Map<Bound, String> rowOf = new HashMap<>();

  /**
   * {@code pattern} gives, by the index of a variable, the parameters that it follows. Throws
   * {@link CancellationException} if {@code stop} comes first.
   */
  Lifting(Problem original, List<BitSet> pattern, Stop stop) {
    this.stop = stop;
    Problem.Builder builder = Problem.builder();
    original.parameters().forEach(p -> builder.parameter(p.name(), p.domain()));
    for (Variable v : original.variables()) {
      builder.variable(
          v.name(), v.stage(), pattern.get(v.index()).isEmpty() ? v.domain() : Domain.FREE);
    }
    FreshNames names = new FreshNames(original.variables().stream().map(Variable::name).toList());
    for (Variable v : original.variables()) {
      requireTime();
      List<Term> terms = new ArrayList<>();
      for (int p : pattern.get(v.index()).stream().toArray()) {
        Slope slope = new Slope(v.name(), original.parameters().get(p).name());
        String name = names.fresh(slope.variable() + " per " + slope.parameter());
        slopeNamed.put(name, slope);
        nameOf.put(slope, name);
        terms.add(new Term(1, p, builder.variable(name, Stage.SECOND, Domain.FREE).index()));
      }
      expansions.add(terms);
    }
    builder.objective(original.sense(), expanded(original.objective()));
    original.setRows().forEach(r -> builder.setRow(r.name(), expanded(r.terms()), r.relation(), 0));
    original.rows().forEach(r -> builder.row(r.name(), expanded(r.terms()), r.relation(), 0));
    FreshNames rows = new FreshNames(original.rows().stream().map(Row::name).toList());
    for (Variable v : original.variables()) {
      List<Term> itself = List.of(new Term(1, Term.NONE, v.index()));
      for (Relation side : List.of(Relation.AT_LEAST, Relation.AT_MOST)) {
        boolean lower = side == Relation.AT_LEAST;
        double bound = lower ? v.domain().lower() : v.domain().upper();
        if (!pattern.get(v.index()).isEmpty() && Double.isFinite(bound)) {
          String name = rows.fresh((lower ? "lower" : "upper") + " bound of " + v.name());
          rowOf.put(new Bound(v.index(), side), name);
          builder.row(name, expanded(itself), side, bound);
        }
      }
    }
    lifted = builder.build();
  }

  private void requireTime() {
    if (stop.reached()) {
      throw new CancellationException("stopped while lifting");
    }
  }

  /** The number of the original's variables, which keep their indices. */
  int originals() {
    return expansions.size();
  }

  /** What a variable gains: each a parameter times the variable that is its slope. */
  List<Term> slopes(int variable) {
    return expansions.get(variable);
  }

  /** The name of the row that keeps a variable with slopes at least, or at most, its bound. */
  Optional<String> boundRow(int variable, Relation side) {
    return Optional.ofNullable(rowOf.get(new Bound(variable, side)));
  }

  private Expression expanded(List<Term> terms) {
    requireTime();
    Expression sum = Expression.sum();
    for (Term term : terms) {
      sum.plus(term);
      if (term.variable() != Term.NONE) {
        expansions
            .get(term.variable())
            .forEach(s -> sum.plus(new Term(term.coefficient(), s.parameter(), s.variable())));
      }
    }
    return sum;
  }

  Problem problem() {
    return lifted;
  }

  /** The plan in the lifted problem's variables. Slopes outside the pattern are left out. */
  Plan lift(Plan plan) {
    List<Map<String, Double>> policies = new ArrayList<>();
    for (int k = 0; k < plan.policies().size(); k++) {
      Map<String, Double> policy = new LinkedHashMap<>(plan.policies().get(k));
      if (!plan.slopes().isEmpty()) {
        plan.slopes()
            .get(k)
            .forEach(
                (variable, slopes) ->
                    slopes.forEach(
                        (parameter, slope) -> {
                          String name = nameOf.get(new Slope(variable, parameter));
                          if (name != null) {
                            policy.put(name, slope);
                          }
                        }));
      }
      policies.add(policy);
    }
    return new Plan(plan.firstStage(), policies);
  }

  /** A plan of the lifted problem as values at z = 0 and slopes. */
  Plan lower(Plan plan) {
    List<Map<String, Double>> policies = new ArrayList<>();
    List<Map<String, Map<String, Double>>> slopes = new ArrayList<>();
    for (Map<String, Double> policy : plan.policies()) {
      Map<String, Double> values = new LinkedHashMap<>();
      Map<String, Map<String, Double>> own = new LinkedHashMap<>();
      policy.forEach(
          (name, value) -> {
            Slope slope = slopeNamed.get(name);
            if (slope == null) {
              values.put(name, value);
            } else {
              own.computeIfAbsent(slope.variable(), key -> new LinkedHashMap<>())
                  .put(slope.parameter(), value);
            }
          });
      policies.add(values);
      slopes.add(own);
    }
    return new Plan(plan.firstStage(), policies, slopes);
  }
}
