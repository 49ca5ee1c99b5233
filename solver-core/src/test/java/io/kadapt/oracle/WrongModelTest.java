package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.experience.SolvedInstance;
import io.kadapt.internal.experience.VariableFeature;
import io.kadapt.internal.learn.DecisionTree;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Names;
import io.kadapt.internal.model.Restriction;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.MethodRow;
import io.kadapt.internal.solve.MethodTable;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.internal.solve.TestClock;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** A model only orders the search. {@code -Doracle.seeds=N} runs more problems. */
class WrongModelTest {
  private static final int SEEDS = 2 * Integer.getInteger("oracle.seeds", 60);

  /**
   * Sure, at random, of every variable; with plans of any values; and in favour of idle methods.
   */
  private static Experience wrong(Problem problem, SplittableRandom random) {
    Experience.Gatherer gatherer = new Experience.Gatherer();
    Map<Boolean, Map<String, Double>> values =
        problem.variables().stream()
            .collect(
                Collectors.partitioningBy(
                    v -> v.stage() == Stage.FIRST,
                    Collectors.toMap(Variable::name, v -> (double) random.nextInt(-1, 3))));
    gatherer.add(
        SolvedInstance.of(
            problem,
            new Plan(values.get(true), List.of(values.get(false))),
            MethodTable.ROWS.stream()
                .map(MethodRow::name)
                .distinct()
                .collect(Collectors.toMap(name -> name, name -> (double) random.nextInt(2))),
            Backend.AUTO,
            Stop.NEVER));
    return gatherer.with(
        List.of(
            new DecisionTree.Split(
                VariableFeature.COST.column(),
                random.nextDouble(-1, 1),
                new DecisionTree.Leaf(random.nextInt(2)),
                new DecisionTree.Leaf(random.nextInt(2)))));
  }

  @Test
  void aModelThatIsWrongOnPurposeChangesNoOptimumInAnyUnits() {
    int cores = 0;
    for (long seed = 0; seed < SEEDS; seed++) {
      Problem problem = RandomProblem.draw(RandomProblem.Kind.FEW_SCENARIOS, seed);
      BruteForce oracle = new BruteForce(problem);
      double cost = oracle.overScenarios(oracle.wholeScenarios(), 2);
      Units units = Units.draw(problem, new SplittableRandom(seed));
      int threads = 1 + (int) seed % 2;
      Setup setup =
          TestClock.withoutHeadStart(
              new Advice(Guidance.RANDOM, wrong(units.converted(), new SplittableRandom(seed))),
              threads);
      Solutions solutions =
          Solve.run(units.converted(), Options.policies(2).withThreads(threads), List.of(2), setup);
      Result result = solutions.last().result();
      ResultJudge.requireStatus(result, cost);
      if (Double.isFinite(cost)) {
        assertThat(units.cost(result.objective().orElseThrow()))
            .as("seed %d", seed)
            .isCloseTo(cost, within(ResultJudge.slack(cost)));
      }
      cores +=
          solutions.methods().stream()
                  .anyMatch(
                      method -> method.name().equals("predicted core") && method.seconds() > 0)
              ? 1
              : 0;
    }
    assertThat(cores).as("solves that searched a core").isGreaterThan(SEEDS / 30);
  }

  /** The slow way to hold a variable is to fix its domain. */
  @Test
  void aRestrictionHasTheOptimumOfTheProblemWithThoseVariablesFixed() {
    int solved = 0;
    for (long seed = 0; seed < SEEDS; seed++) {
      Problem problem = RandomProblem.draw(RandomProblem.Kind.FEW_SCENARIOS, seed);
      Model model = Model.of(problem);
      SplittableRandom random = new SplittableRandom(seed);
      double[] held = model.origin();
      Arrays.setAll(
          held,
          j ->
              random.nextInt(3) == 0
                  ? held[j]
                      + (model.upper(j) >= held[j] + 1 && model.integer(j) ? random.nextInt(2) : 0)
                  : Double.NaN);
      BruteForce oracle = new BruteForce(withFixed(model, held));
      double cost = oracle.overScenarios(oracle.wholeScenarios(), 2);
      Restriction restriction = new Restriction(model, held, Stop.NEVER);
      Result result = Kadapt.solve(restriction.model().problem(), Options.policies(2));
      ResultJudge.requireStatus(result, cost);
      if (result.plan().isPresent()) {
        double[][] points =
            restriction.expanded(Names.points(restriction.model(), result.plan().get()));
        double worst = Kadapt.check(problem, Names.plan(model, points)).objective().orElseThrow();
        assertThat(problem.sense() == Sense.MAXIMISE ? -worst : worst)
            .as("seed %d", seed)
            .isCloseTo(cost, within(ResultJudge.slack(cost)));
        assertThat(restriction.expanded(restriction.narrowed(points))).isDeepEqualTo(points);
        solved++;
      }
    }
    assertThat(solved).isGreaterThan(SEEDS / 4);
  }

  private static Problem withFixed(Model model, double[] held) {
    Problem problem = model.problem();
    Problem.Builder builder = Problem.builder();
    for (Variable v : problem.variables()) {
      double value = held[model.position(v.index())] * model.unit(model.position(v.index()));
      builder.variable(
          v.name(),
          v.stage(),
          Double.isNaN(value) ? v.domain() : new Domain(value, value, v.domain().integer()));
    }
    problem.parameters().forEach(p -> builder.parameter(p.name(), p.domain()));
    problem.rows().forEach(row -> builder.row(row.name(), sumOf(row.terms()), row.relation(), 0));
    problem
        .setRows()
        .forEach(row -> builder.setRow(row.name(), sumOf(row.terms()), row.relation(), 0));
    return builder.objective(problem.sense(), sumOf(problem.objective())).build();
  }

  private static Expression sumOf(List<Term> terms) {
    Expression sum = Expression.sum();
    terms.forEach(sum::plus);
    return sum;
  }
}
