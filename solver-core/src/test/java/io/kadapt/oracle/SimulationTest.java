package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Replanned;
import io.kadapt.Simulation;
import io.kadapt.Simulation.Outcome;
import io.kadapt.Status;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Simulation and replanning against brute force, on rows inside the set and outside it. */
class SimulationTest {
  private static final int SEEDS = Integer.getInteger("seeds", 80);
  private static final int ROWS = 6;
  private static final double FAR = 1e7;

  enum Disguise {
    NONE,
    UNITS,
    FAR_VARIABLES,
    FAR_PARAMETERS
  }

  /** The same problem in other numbers: a value v becomes unit × v + shift. */
  private record Case(
      Problem plain, Problem problem, Units units, double variableShift, double parameterShift) {
    static Case draw(Disguise disguise, int seed) {
      Problem plain = RandomProblem.draw(List.of(RandomProblem.Kind.values()).get(seed % 3), seed);
      if (disguise == Disguise.UNITS) {
        Units units = Units.draw(plain, new SplittableRandom(seed));
        return new Case(plain, units.converted(), units, 0, 0);
      }
      double[] ones = {1, 1, 1, 1};
      double variables = disguise == Disguise.FAR_VARIABLES ? FAR : 0;
      double parameters = disguise == Disguise.FAR_PARAMETERS ? FAR : 0;
      Units same = new Units(plain, plain, 1, ones, ones, Map.of());
      return new Case(plain, shifted(plain, variables, parameters), same, variables, parameters);
    }

    Map<String, Double> values(long[] point, Stage stage) {
      Map<String, Double> values = new HashMap<>();
      for (Variable v : plain.variables()) {
        if (v.stage() == stage) {
          values.put(v.name(), point[v.index()] * units.columns()[v.index()] + variableShift);
        }
      }
      return values;
    }

    ScenarioTable table(List<long[]> rows, int[] weights) {
      ScenarioTable.Builder table =
          ScenarioTable.builder(plain.parameters().stream().map(Parameter::name).toList());
      for (int i = 0; i < rows.size(); i++) {
        long[] z = rows.get(i);
        double[] values = new double[z.length];
        Arrays.setAll(values, p -> z[p] * units.parameters()[p] + parameterShift);
        table.row("", weights[i], values);
      }
      return table.build();
    }

    double cost(Outcome outcome) {
      return switch (outcome.status()) {
        case INFEASIBLE -> Double.POSITIVE_INFINITY;
        case UNBOUNDED -> Double.NEGATIVE_INFINITY;
        default -> units.cost(outcome.objective().orElse(Double.NaN));
      };
    }
  }

  private static Problem shifted(Problem problem, double variables, double parameters) {
    Problem.Builder builder = Problem.builder();
    problem
        .variables()
        .forEach(v -> builder.variable(v.name(), v.stage(), plus(v.domain(), variables)));
    problem.parameters().forEach(z -> builder.parameter(z.name(), plus(z.domain(), parameters)));
    Function<List<Term>, Expression> moved =
        terms -> {
          Expression sum = Expression.sum();
          for (Term t : terms) {
            sum.plus(t);
            if (t.variable() >= 0) {
              sum.plus(new Term(-variables * t.coefficient(), t.parameter(), Term.NONE));
            }
            if (t.parameter() >= 0) {
              sum.plus(new Term(-parameters * t.coefficient(), Term.NONE, t.variable()));
            }
          }
          return sum;
        };
    problem.rows().forEach(r -> builder.row(r.name(), moved.apply(r.terms()), r.relation(), 0));
    problem
        .setRows()
        .forEach(r -> builder.setRow(r.name(), moved.apply(r.terms()), r.relation(), 0));
    return builder.objective(problem.sense(), moved.apply(problem.objective())).build();
  }

  private static Domain plus(Domain domain, double shift) {
    return new Domain(domain.lower() + shift, domain.upper() + shift, domain.integer());
  }

  /** The least cost in a scenario, with the second stage free or also held at the point. */
  private static double bruteForce(Problem problem, long[] point, long[] z, boolean free) {
    Problem.Builder builder = Problem.builder();
    for (Variable v : problem.variables()) {
      Domain held = new Domain(point[v.index()], point[v.index()], true);
      builder.variable(v.name(), v.stage(), free && v.stage() == Stage.SECOND ? v.domain() : held);
    }
    problem.parameters().forEach(p -> builder.parameter(p.name(), p.domain()));
    problem.rows().forEach(r -> builder.row(r.name(), sum(r.terms()), r.relation(), 0));
    builder.objective(problem.sense(), sum(problem.objective()));
    return new BruteForce(builder.build()).overScenarios(List.of(z), 1);
  }

  private static Expression sum(List<Term> terms) {
    Expression sum = Expression.sum();
    terms.forEach(sum::plus);
    return sum;
  }

  private static long[] point(Problem problem, SplittableRandom random) {
    return problem.variables().stream()
        .mapToLong(
            v ->
                (long)
                    Math.min(
                        v.domain().upper(), Math.max(v.domain().lower(), random.nextInt(-1, 3))))
        .toArray();
  }

  private static List<long[]> scenarios(Problem problem, SplittableRandom random) {
    return IntStream.range(0, ROWS)
        .mapToObj(i -> random.longs(problem.parameters().size(), -2, 4).toArray())
        .toList();
  }

  private static void assertSame(double actual, double expected, String place) {
    if (Double.isFinite(expected)) {
      assertThat(actual).as(place).isCloseTo(expected, within(1e-5 * (1 + Math.abs(expected))));
    } else {
      assertThat(actual).as(place).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource
  void replanningFindsTheBestSecondStage(Disguise disguise) {
    List<Status> seen = new ArrayList<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      Case drawn = Case.draw(disguise, seed);
      SplittableRandom random = new SplittableRandom(seed);
      long[] point = point(drawn.plain(), random);
      List<long[]> rows = scenarios(drawn.plain(), random);
      Plan plan = new Plan(drawn.values(point, Stage.FIRST), List.of());
      ScenarioTable table = drawn.table(rows, random.ints(ROWS, 1, 4).toArray());
      List<Outcome> outcomes = Kadapt.simulate(drawn.problem(), plan, table).rows();
      for (int i = 0; i < ROWS; i++) {
        assertSame(
            drawn.cost(outcomes.get(i)),
            bruteForce(drawn.plain(), point, rows.get(i), true),
            "seed " + seed + ", row " + i);
        seen.add(outcomes.get(i).status());
      }
    }
    assertThat(seen).contains(Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED);
  }

  @ParameterizedTest
  @EnumSource
  void theFiguresAreThoseOfTheBestUsablePolicies(Disguise disguise) {
    int served = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Case drawn = Case.draw(disguise, seed);
      SplittableRandom random = new SplittableRandom(seed);
      List<long[]> points =
          IntStream.range(0, 4).mapToObj(k -> point(drawn.plain(), random)).toList();
      drawn.plain().variables().stream()
          .filter(v -> v.stage() == Stage.FIRST)
          .forEach(v -> points.forEach(p -> p[v.index()] = points.get(0)[v.index()]));
      List<long[]> rows = scenarios(drawn.plain(), random);
      int[] weights = random.ints(ROWS, 1, 9).toArray();
      Plan plan =
          new Plan(
              drawn.values(points.get(0), Stage.FIRST),
              points.stream().map(p -> drawn.values(p, Stage.SECOND)).toList());
      Simulation result = Kadapt.simulate(drawn.problem(), plan, drawn.table(rows, weights));
      List<Double> repeated = new ArrayList<>();
      double[] byPolicy = new double[points.size()];
      for (int i = 0; i < ROWS; i++) {
        long[] z = rows.get(i);
        ToDoubleFunction<long[]> cost = p -> bruteForce(drawn.plain(), p, z, false);
        double best = points.stream().mapToDouble(cost).min().orElseThrow();
        assertSame(drawn.cost(result.rows().get(i)), best, "seed " + seed + ", row " + i);
        for (int copy = 0; copy < weights[i] && Double.isFinite(best); copy++) {
          int policy = result.rows().get(i).policy().orElseThrow();
          assertThat(cost.applyAsDouble(points.get(policy))).isEqualTo(best);
          repeated.add(best);
          byPolicy[policy]++;
        }
      }
      served += result.served();
      assertFigures(drawn, result, repeated.stream().mapToDouble(c -> c).sorted().toArray());
      for (int k = 0; k < byPolicy.length; k++) {
        assertSame(
            result.policyShares().get(k), byPolicy[k] / Math.max(1, repeated.size()), "share");
      }
    }
    assertThat(served).isGreaterThan(SEEDS);
  }

  /** {@code costs} are sorted, with a row repeated as often as its weight says. */
  private static void assertFigures(Case drawn, Simulation result, double[] costs) {
    int n = costs.length;
    if (n == 0) {
      assertThat(List.of(result.mean(), result.median(), result.p95(), result.worst()))
          .allMatch(figure -> figure.isEmpty());
      return;
    }
    Units units = drawn.units();
    assertSame(units.cost(result.mean().orElseThrow()), Arrays.stream(costs).sum() / n, "mean");
    assertSame(units.cost(result.worst().orElseThrow()), costs[n - 1], "worst");
    assertSame(
        units.cost(result.median().orElseThrow()),
        (costs[(n - 1) / 2] + costs[n / 2]) / 2,
        "median");
    assertSame(
        units.cost(result.p95().orElseThrow()),
        (costs[(19 * n - 1) / 20] + costs[19 * n / 20]) / 2,
        "p95");
  }

  private static final Problem STOCK =
      Stated.problem(
          "first x real 0 100; second y real 0 8; uncertain z real 0 5; min x 2*y;"
              + "need y -z >= 0; have y -x <= 0");

  private static ScenarioTable table(double... values) {
    ScenarioTable.Builder table = ScenarioTable.builder(List.of("z"));
    Arrays.stream(values).forEach(table::row);
    return table.build();
  }

  @Test
  void aRowThatTheSetCannotBreakStillCountsOutsideIt() {
    Plan plan = new Plan(Map.of("x", 7.0), List.of(Map.of("y", 7.0)));
    assertThat(Kadapt.choose(STOCK, plan, Map.of("z", 6.0)).policy()).hasValue(0);
    assertThat(Kadapt.choose(STOCK, plan, Map.of("z", 7.5)).policy()).isEmpty();
  }

  @Test
  void anAffinePolicyServesWithinItsRowsAndBounds() {
    Plan plan =
        new Plan(Map.of("x", 9.0), List.of(Map.of()), List.of(Map.of("y", Map.of("z", 1.0))));
    assertThat(Kadapt.simulate(STOCK, plan, table(-1, 0, 3, 8, 8.5)).rows())
        .map(row -> row.objective().orElse(-1))
        .containsExactly(-1.0, 9.0, 15.0, 25.0, -1.0);
  }

  @Test
  void replanningAllowsTheToleranceThatAPolicyHas() {
    Plan plan = new Plan(Map.of("x", 5 - 5e-5), List.of());
    assertThat(Kadapt.simulate(STOCK, plan, table(5, 5.001)).rows())
        .map(Outcome::status)
        .containsExactly(Status.OPTIMAL, Status.INFEASIBLE);
  }

  @Test
  void aReplannedScenarioHasItsValues() {
    Replanned day = Kadapt.replan(STOCK, new Plan(Map.of("x", 9.0), List.of()), Map.of("z", 6.1));
    assertThat(day.values()).containsExactly(Map.entry("y", 6.1));
    assertThat(day.objective()).hasValue(21.2);
    assertThat(day.insideSet()).isFalse();
  }

  @Test
  void aTableNeedsNoBoundsOnTheParameters() {
    Problem open =
        Stated.problem("second y real 0 inf; uncertain z real 0 inf; min y; need y -z >= 0");
    assertThat(Kadapt.simulate(open, new Plan(Map.of(), List.of()), table(1, 5)).mean())
        .hasValue(3);
  }

  @Test
  void cancellingGivesNoPartialFigures() {
    Options cancelled = Options.policies(1).withThreads(2).withCancellation(() -> true);
    Plan plan = new Plan(Map.of(), List.of());
    assertThatThrownBy(() -> Kadapt.replan(STOCK, plan, table(1, 2), cancelled))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void aTableOfOtherParametersIsRefused() {
    ScenarioTable other = ScenarioTable.builder(List.of("w")).row(1).build();
    assertThatThrownBy(() -> Kadapt.simulate(STOCK, new Plan(Map.of(), List.of()), other))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("no column for 'z'");
  }

  @Test
  void theNominalPlanIsBestAtTheCentreAndSaysThatItIsNotRobust() {
    var nominal = Kadapt.solveNominal(STOCK, Options.policies(3));
    assertThat(nominal.objective().orElseThrow()).isCloseTo(7.5, within(1e-6));
    assertThat(nominal.notes()).anyMatch(note -> note.contains("not robust"));
    assertThat(Kadapt.check(STOCK, nominal.plan().orElseThrow()).robust()).isFalse();
  }
}
