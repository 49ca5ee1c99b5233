package io.kadapt.oracle;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Choice;
import io.kadapt.Infeasibility;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.model.Domain;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Judges the solver's results on one problem, by evaluating the problem's own terms. */
record ResultJudge(Problem problem) {
  /** A row's tolerance of 1e-4 moves an optimum by that times a ratio of small whole numbers. */
  static double slack(double value) {
    return 5e-3 + (Double.isFinite(value) ? 2e-3 * Math.abs(value) : 0);
  }

  /**
   * Solves to the end. Where no scenario attains the worst case, the plain tree closes in on it by
   * halving, and a spare policy doubles the tree at each step. A run that ends at its node limit
   * must bracket the optimal cost, counted in {@code unit}, and the defaults then take over.
   */
  Result settle(Options options, double cost, double unit) {
    Result result = Kadapt.solve(problem, options);
    if (result.status() != Status.FEASIBLE || result.nodes() != options.nodeLimit().orElse(-1)) {
      return result;
    }
    assertThat(sign() * result.objective().orElseThrow() / unit).isGreaterThan(cost - slack(cost));
    result.bound().ifPresent(b -> assertThat(sign() * b / unit).isLessThan(cost + slack(cost)));
    return Kadapt.solve(problem, Options.policies(options.k()).withSeed(options.seed()));
  }

  static void requireStatus(Result result, double cost) {
    assertThat(result.status())
        .as("status, where the cost is %s", cost)
        .isEqualTo(
            Double.isFinite(cost)
                ? Status.OPTIMAL
                : cost > 0 ? Status.INFEASIBLE : Status.UNBOUNDED);
  }

  /** Requires the outcome that goes with this optimal cost. */
  void requireOptimum(Result result, double cost, int k) {
    requireStatus(result, cost);
    if (cost == POSITIVE_INFINITY) {
      assertThat(result.plan()).isEmpty();
      assertThat(result.infeasibility().orElseThrow().scenarios()).isNotEmpty();
    } else if (cost > NEGATIVE_INFINITY) {
      double bound = sign() * result.bound().orElseThrow();
      assertThat(sign() * result.objective().orElseThrow()).isCloseTo(cost, within(slack(cost)));
      assertThat(bound).isCloseTo(cost, within(slack(cost)));
      requireHonestPlan(result, k);
    }
  }

  /** The plan has the worst case that the result claims, and check and choose say the same. */
  void requireHonestPlan(Result result, int k) {
    Plan plan = result.plan().orElseThrow();
    double objective = result.objective().orElseThrow();
    double claimed = sign() * objective;
    assertThat(plan.policies()).hasSize(k).allSatisfy(policy -> requireDomains(plan, policy));
    for (long[] whole : new BruteForce(problem).wholeScenarios()) {
      Map<String, Double> scenario = new LinkedHashMap<>();
      problem.parameters().forEach(z -> scenario.put(z.name(), (double) whole[z.index()]));
      assertThat(cost(plan, scenario, 1.001e-4))
          .as("cost in %s", scenario)
          .isLessThanOrEqualTo(claimed + 1e-6 * (1 + Math.abs(claimed)));
    }
    // Without the tolerance a policy drops out no later, so this cost is at least the claim.
    assertThat(cost(plan, result.worstScenario(), 1e-6))
        .as("cost in the worst scenario")
        .isGreaterThanOrEqualTo(claimed - 1e-6 * (1 + Math.abs(claimed)));
    assertThat(Kadapt.check(problem, plan).objective().orElseThrow())
        .as("check")
        .isCloseTo(objective, within(1e-6 * (1 + Math.abs(claimed))));
    Choice choice = Kadapt.choose(problem, plan, result.worstScenario());
    assertThat(choice.insideSet()).as("the worst scenario is in the set").isTrue();
    assertThat(choice.objective().orElseThrow())
        .as("choose")
        .isCloseTo(objective, within(slack(objective)));
  }

  /** For a set of integer points: the listed scenarios prove the cause that is given. */
  void requireTrueDiagnosis(Infeasibility why, int k) {
    BruteForce oracle = new BruteForce(problem);
    List<long[]> listed = why.scenarios().stream().map(this::whole).toList();
    assertThat(oracle.wholeScenarios()).containsAll(listed);
    assertThat(oracle.overScenarios(listed, k)).as("K policies").isEqualTo(POSITIVE_INFINITY);
    boolean oneAlone =
        listed.stream().anyMatch(z -> oracle.overScenarios(List.of(z), 1) == POSITIVE_INFINITY);
    boolean together = oracle.overScenarios(listed, listed.size()) == POSITIVE_INFINITY;
    assertThat(why.cause())
        .isEqualTo(
            oneAlone
                ? Infeasibility.Cause.SCENARIO
                : together
                    ? Infeasibility.Cause.FIRST_STAGE
                    : Infeasibility.Cause.TOO_FEW_POLICIES);
  }

  private long[] whole(Map<String, Double> scenario) {
    return problem.parameters().stream()
        .mapToLong(z -> Math.round(scenario.getOrDefault(z.name(), 0.0)))
        .toArray();
  }

  int sign() {
    return problem.sense() == Sense.MINIMISE ? 1 : -1;
  }

  private void requireDomains(Plan plan, Map<String, Double> policy) {
    for (Variable variable : problem.variables()) {
      double value = value(variable, plan, policy);
      Domain domain = variable.domain();
      assertThat(value).isBetween(domain.lower() - 1e-7, domain.upper() + 1e-7);
      assertThat(domain.integer() ? Math.rint(value) : value).isEqualTo(value);
    }
  }

  private double cost(Plan plan, Map<String, Double> scenario, double tolerance) {
    return plan.policies().stream()
        .filter(
            y -> problem.rows().stream().allMatch(r -> excess(r, plan, y, scenario) <= tolerance))
        .mapToDouble(y -> sign() * total(problem.objective(), plan, y, scenario))
        .min()
        .orElse(POSITIVE_INFINITY);
  }

  private double excess(Row row, Plan plan, Map<String, Double> policy, Map<String, Double> z) {
    double left = total(row.terms(), plan, policy, z);
    return row.relation() == Relation.EQUAL
        ? Math.abs(left)
        : row.relation() == Relation.AT_MOST ? left : -left;
  }

  private double total(
      List<Term> terms, Plan plan, Map<String, Double> policy, Map<String, Double> scenario) {
    double total = 0;
    for (Term term : terms) {
      double product = term.coefficient();
      if (term.parameter() != Term.NONE) {
        product *= scenario.getOrDefault(problem.parameters().get(term.parameter()).name(), 0.0);
      }
      if (term.variable() != Term.NONE) {
        product *= value(problem.variables().get(term.variable()), plan, policy);
      }
      total += product;
    }
    return total;
  }

  private static double value(Variable variable, Plan plan, Map<String, Double> policy) {
    return (variable.stage() == Stage.FIRST ? plan.firstStage() : policy)
        .getOrDefault(variable.name(), 0.0);
  }
}
