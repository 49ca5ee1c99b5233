package io.kadapt.oracle;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import io.kadapt.model.Domain;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import io.kadapt.oracle.Inequalities.Inequality;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The K-adaptability optimum by enumeration and exact elimination, sharing nothing with the solver.
 * The data must be whole numbers, and the rows must keep every integer within {@link #REACH}.
 * Values are costs, so a profit is negated: +∞ is infeasible and −∞ is unbounded.
 */
final class BruteForce {
  static final int REACH = 3;

  private final Problem problem;
  private final List<Variable> variables;
  private final List<Parameter> parameters;

  BruteForce(Problem problem) {
    this.problem = problem;
    variables = problem.variables();
    parameters = problem.parameters();
  }

  int sign() {
    return problem.sense() == Sense.MINIMISE ? 1 : -1;
  }

  /** The points of the set whose parameters are all whole. */
  List<long[]> wholeScenarios() {
    return grid(new long[parameters.size()], j -> true, j -> parameters.get(j).domain()).stream()
        .filter(z -> problem.setRows().stream().allMatch(row -> holds(row, z, new long[0])))
        .toList();
  }

  private static boolean holds(Row row, long[] z, long[] point) {
    long value = inVariables(row.terms(), z, point, j -> false).constant();
    return (row.relation() == Relation.AT_LEAST || value <= 0)
        && (row.relation() == Relation.AT_MOST || value >= 0);
  }

  /** The optimum over a list of scenarios, by trying every way to split it among K policies. */
  double overScenarios(List<long[]> scenarios, int k) {
    double best = POSITIVE_INFINITY;
    for (long[] first : integers(new long[variables.size()], Stage.FIRST)) {
      Map<Integer, List<List<Inequality>>> known = new HashMap<>();
      IntFunction<List<List<Inequality>>> ways =
          subset -> known.computeIfAbsent(subset, key -> waysToServe(scenarios, key, first));
      best = Math.min(best, split((1 << scenarios.size()) - 1, k, List.of(), ways, best));
    }
    return best;
  }

  /** The optimum over a list of scenarios, each of which has a policy of its own. */
  double withPolicyEach(List<long[]> scenarios) {
    double best = POSITIVE_INFINITY;
    for (long[] first : integers(new long[variables.size()], Stage.FIRST)) {
      List<List<List<Inequality>>> ways =
          IntStream.range(0, scenarios.size())
              .mapToObj(s -> waysToServe(scenarios, 1 << s, first))
              .toList();
      best = Math.min(best, each(ways, List.of(), best));
    }
    return best;
  }

  private double each(List<List<List<Inequality>>> ways, List<Inequality> sofar, double toBeat) {
    double value = Inequalities.least(sofar, variables.size() + 1);
    if (ways.isEmpty() || value >= toBeat) {
      return value;
    }
    double best = toBeat;
    for (List<Inequality> way : ways.get(0)) {
      best = Math.min(best, each(ways.subList(1, ways.size()), join(sofar, way), best));
    }
    return best;
  }

  private double split(
      int open,
      int k,
      List<Inequality> sofar,
      IntFunction<List<List<Inequality>>> ways,
      double toBeat) {
    double value = Inequalities.least(sofar, variables.size() + 1);
    if (open == 0 || value >= toBeat) {
      return value;
    }
    double best = toBeat;
    for (int subset = open; subset > 0; subset = (subset - 1) & open) {
      if (k == 1 ? subset == open : (subset & Integer.lowestOneBit(open)) != 0) {
        for (List<Inequality> way : ways.apply(subset)) {
          best = Math.min(best, split(open & ~subset, k - 1, join(sofar, way), ways, best));
        }
      }
    }
    return best;
  }

  /** For each integer part of a policy, what serving the subset asks of the first stage and θ. */
  private List<List<Inequality>> waysToServe(List<long[]> scenarios, int subset, long[] first) {
    IntPredicate unknown = j -> !variables.get(j).domain().integer();
    List<List<Inequality>> ways = new ArrayList<>();
    for (long[] point : integers(first, Stage.SECOND)) {
      List<Inequality> system = bounds(variables.size(), unknown, j -> variables.get(j).domain());
      for (int s = 0; s < scenarios.size(); s++) {
        if ((subset >> s & 1) == 1) {
          long[] z = scenarios.get(s);
          for (Row row : problem.rows()) {
            system.addAll(sides(row.relation(), inVariables(row.terms(), z, point, unknown)));
          }
          Inequality objective = inVariables(problem.objective(), z, point, unknown);
          Inequality cost = sign() > 0 ? objective : objective.negated(false);
          cost.slope()[variables.size()] = -1;
          system.add(cost);
        }
      }
      for (Variable variable : variables) {
        if (variable.stage() == Stage.SECOND) {
          system = Inequalities.eliminate(system, variable.index());
        }
      }
      if (Inequalities.least(system, variables.size() + 1) < POSITIVE_INFINITY) {
        ways.add(system);
      }
    }
    return ways;
  }

  /** The optimum over the whole set, by trying every plan. All variables must be integers. */
  double overPlans(int k) {
    double best = POSITIVE_INFINITY;
    for (long[] first : integers(new long[variables.size()], Stage.FIRST)) {
      List<long[]> candidates =
          integers(first, Stage.SECOND).stream().filter(this::meetsCertainRows).toList();
      best = Math.min(best, bestPlan(candidates, k, List.of()));
    }
    return best;
  }

  private boolean meetsCertainRows(long[] point) {
    return problem.rows().stream()
        .filter(row -> row.terms().stream().allMatch(term -> term.parameter() == Term.NONE))
        .allMatch(row -> holds(row, new long[0], point));
  }

  private double bestPlan(List<long[]> candidates, int more, List<long[]> chosen) {
    if (more == 0 || candidates.size() <= more) {
      return worstCase(more == 0 ? chosen : join(chosen, candidates));
    }
    List<long[]> others = candidates.subList(1, candidates.size());
    return Math.min(
        bestPlan(others, more - 1, join(chosen, candidates.subList(0, 1))),
        bestPlan(others, more, chosen));
  }

  /** The supremum over the set of the least cost among the feasible policies. */
  double worstCase(List<long[]> policies) {
    IntPredicate real = j -> !parameters.get(j).domain().integer();
    IntFunction<Domain> domain = j -> parameters.get(j).domain();
    double worst = NEGATIVE_INFINITY;
    for (long[] z : grid(new long[parameters.size()], real.negate(), domain)) {
      List<Inequality> set = bounds(parameters.size(), real, domain);
      for (Row row : problem.setRows()) {
        set.addAll(sides(row.relation(), inParameters(row.terms(), new long[0], z, real)));
      }
      worst = defeat(policies, set, z, real, worst);
    }
    return worst;
  }

  /** The last unknown is minus the cost. A policy breaks a row, or costs at least that much. */
  private double defeat(
      List<long[]> policies, List<Inequality> sofar, long[] z, IntPredicate real, double toBeat) {
    double value = -Inequalities.least(sofar, parameters.size() + 1);
    if (policies.isEmpty() || value <= toBeat) {
      return Math.max(value, toBeat);
    }
    long[] policy = policies.get(0);
    List<Inequality> defeats = new ArrayList<>();
    for (Row row : problem.rows()) {
      sides(row.relation(), inParameters(row.terms(), policy, z, real))
          .forEach(side -> defeats.add(side.negated(true)));
    }
    Inequality objective = inParameters(problem.objective(), policy, z, real);
    Inequality costly = sign() > 0 ? objective.negated(false) : objective;
    costly.slope()[parameters.size()] = -1;
    defeats.add(costly);
    double worst = toBeat;
    for (Inequality way : defeats) {
      worst =
          defeat(policies.subList(1, policies.size()), join(sofar, List.of(way)), z, real, worst);
    }
    return worst;
  }

  private static Inequality inVariables(
      List<Term> terms, long[] z, long[] point, IntPredicate unknown) {
    long[] slope = new long[point.length + 1];
    long constant = 0;
    for (Term term : terms) {
      long size = Math.round(term.coefficient()) * (term.parameter() < 0 ? 1 : z[term.parameter()]);
      if (term.variable() >= 0 && unknown.test(term.variable())) {
        slope[term.variable()] += size;
      } else {
        constant += size * (term.variable() < 0 ? 1 : point[term.variable()]);
      }
    }
    return new Inequality(slope, constant, false);
  }

  private static Inequality inParameters(
      List<Term> terms, long[] point, long[] z, IntPredicate unknown) {
    List<Term> swapped =
        terms.stream().map(t -> new Term(t.coefficient(), t.variable(), t.parameter())).toList();
    return inVariables(swapped, point, z, unknown);
  }

  static List<Inequality> sides(Relation relation, Inequality left) {
    return switch (relation) {
      case AT_MOST -> List.of(left);
      case AT_LEAST -> List.of(left.negated(false));
      case EQUAL -> List.of(left, left.negated(false));
    };
  }

  private static List<Inequality> bounds(int count, IntPredicate of, IntFunction<Domain> domain) {
    List<Inequality> bounds = new ArrayList<>();
    for (int j = 0; j < count; j++) {
      long[] unit = new long[count + 1];
      unit[j] = 1;
      if (of.test(j) && Double.isFinite(domain.apply(j).upper())) {
        bounds.add(new Inequality(unit, -(long) domain.apply(j).upper(), false));
      }
      if (of.test(j) && Double.isFinite(domain.apply(j).lower())) {
        bounds.add(new Inequality(unit, -(long) domain.apply(j).lower(), false).negated(false));
      }
    }
    return bounds;
  }

  private List<long[]> integers(long[] base, Stage stage) {
    return grid(
        base,
        j -> variables.get(j).stage() == stage && variables.get(j).domain().integer(),
        j -> variables.get(j).domain());
  }

  private static List<long[]> grid(long[] base, IntPredicate varies, IntFunction<Domain> domain) {
    List<long[]> points = List.<long[]>of(base);
    for (int j = 0; j < base.length; j++) {
      if (varies.test(j)) {
        List<long[]> longer = new ArrayList<>();
        double last = Math.min(REACH, domain.apply(j).upper());
        for (long value = (long) Math.max(-REACH, domain.apply(j).lower());
            value <= (long) last;
            value++) {
          for (long[] point : points) {
            longer.add(Arrays.copyOf(point, point.length));
            longer.get(longer.size() - 1)[j] = value;
          }
        }
        points = longer;
      }
    }
    return points;
  }

  private static <T> List<T> join(List<T> a, List<T> b) {
    List<T> both = new ArrayList<>(a);
    both.addAll(b);
    return both;
  }
}
