package io.kadapt.oracle;

import static io.kadapt.oracle.RandomProblem.Kind.CONTINUOUS;
import static io.kadapt.oracle.RandomProblem.Kind.FEW_PLANS;
import static io.kadapt.oracle.RandomProblem.Kind.FEW_SCENARIOS;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.ProblemFiles;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.Strategy;
import io.kadapt.internal.method.LoneBoard;
import io.kadapt.internal.method.proof.SecondTree;
import io.kadapt.internal.milp.GurobiAssumption;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Problem;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import io.kadapt.oracle.RandomProblem.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code -Doracle.seeds=N} and {@code -Doracle.first=S} run more problems, or other ones. */
class AgreementWithBruteForceTest {
  private static final long FIRST = Long.getLong("oracle.first", 0);
  private static final int SEEDS = Integer.getInteger("oracle.seeds", 60);

  private interface RestatedProblem {
    void run(long seed) throws IOException;
  }

  @ParameterizedTest
  @EnumSource
  void mixedVariablesOverAFewScenariosAgree(Backend backend) {
    forSeeds(
        backend,
        seed -> {
          Problem problem = RandomProblem.draw(FEW_SCENARIOS, seed);
          double cost = optimum(FEW_SCENARIOS, problem, k(seed));
          ResultJudge verdict = new ResultJudge(problem);
          for (Options options : settings(backend, k(seed), seed)) {
            Result result = verdict.settle(options, cost, 1);
            verdict.requireOptimum(result, cost, k(seed));
            result.infeasibility().ifPresent(why -> verdict.requireTrueDiagnosis(why, k(seed)));
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void integerVariablesOverAnySetAgree(Backend backend) {
    forSeeds(
        backend,
        seed -> {
          Problem problem = RandomProblem.draw(FEW_PLANS, seed);
          double cost = optimum(FEW_PLANS, problem, k(seed));
          for (Options options : settings(backend, k(seed), seed)) {
            ResultJudge verdict = new ResultJudge(problem);
            verdict.requireOptimum(verdict.settle(options, cost, 1), cost, k(seed));
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void onePolicyOverAContinuousSetAgreesWithItsVertices(Backend backend) {
    forSeeds(
        backend,
        seed -> {
          Problem problem = RandomProblem.draw(CONTINUOUS, seed);
          double cost = optimum(CONTINUOUS, problem, 1);
          for (Options options : settings(backend, 1, seed)) {
            new ResultJudge(problem).requireOptimum(Kadapt.solve(problem, options), cost, 1);
          }
        });
  }

  /** No finite enumeration is exact here, but the vertices bound it below and one policy above. */
  @Test
  void twoContinuousPoliciesStayBetweenTheirBounds() {
    forSeeds(
        Backend.AUTO,
        seed -> {
          Problem problem = RandomProblem.draw(CONTINUOUS, seed);
          double least = optimum(CONTINUOUS, problem, 2);
          double most = optimum(CONTINUOUS, problem, 1);
          ResultJudge verdict = new ResultJudge(problem);
          Result result = Kadapt.solve(problem, anySettings(2, seed).withNodeLimit(300));
          if (result.status() == Status.INFEASIBLE) {
            assertThat(most).isEqualTo(POSITIVE_INFINITY);
          } else if (result.status() == Status.UNBOUNDED) {
            assertThat(least).isEqualTo(Double.NEGATIVE_INFINITY);
          }
          if (result.bound().isPresent()) {
            assertThat(verdict.sign() * result.bound().getAsDouble())
                .isLessThanOrEqualTo(most + ResultJudge.slack(most));
          }
          if (result.plan().isPresent()) {
            assertThat(verdict.sign() * result.objective().orElseThrow())
                .isGreaterThanOrEqualTo(least - ResultJudge.slack(least));
            verdict.requireHonestPlan(result, 2);
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void anExportedProblemReadsBackAndAgrees(Kind kind, @TempDir Path folder) {
    forSeeds(
        Backend.AUTO,
        seed -> {
          Problem problem = RandomProblem.draw(kind, seed);
          int k = kind == CONTINUOUS ? 1 : k(seed);
          ProblemFiles.write(problem, folder);
          double cost = optimum(kind, problem, k);
          Result result =
              new ResultJudge(ProblemFiles.read(folder)).settle(anySettings(k, seed), cost, 1);
          new ResultJudge(problem).requireOptimum(result, cost, k);
        });
  }

  @ParameterizedTest
  @EnumSource
  void unitsChangedByTenThousandLeaveTheAnswer(Kind kind) {
    forSeeds(
        Backend.AUTO,
        seed -> {
          Problem problem = RandomProblem.draw(kind, seed);
          int k = kind == CONTINUOUS ? 1 : k(seed);
          double cost = optimum(kind, problem, k);
          SplittableRandom random = new SplittableRandom(seed);
          for (double unit : new double[] {1e-4, 1, 1e4}) {
            Result result =
                new ResultJudge(inOtherUnits(problem, unit, random))
                    .settle(anySettings(k, seed), cost, unit);
            ResultJudge.requireStatus(result, cost);
            if (Double.isFinite(cost)) {
              assertThat(new ResultJudge(problem).sign() * result.objective().orElseThrow() / unit)
                  .isCloseTo(cost, within(ResultJudge.slack(cost)));
            }
          }
        });
  }

  @Test
  void theRelaxationsBoundRisesToTheOptimumOfFractionalPolicies() {
    List<Long> belowTheWholeOptimum = new ArrayList<>();
    forSeeds(
        Backend.AUTO,
        seed -> {
          Problem problem = RandomProblem.draw(FEW_SCENARIOS, seed);
          // The oracle's elimination grows too fast with more continuous variables.
          if (problem.variables().size() > 3) {
            return;
          }
          double fractional = optimum(FEW_SCENARIOS, withoutIntegers(problem), k(seed));
          LoneBoard board = new LoneBoard(problem, k(seed));
          SecondTree relaxation = SecondTree.fractional(board);
          if (k(seed) == 1
              || !board.model().hasUncertainRows()
              || !board.model().hasIntegers(0)
              || Double.isInfinite(fractional)) {
            return;
          }
          board.run(relaxation, Integer.MAX_VALUE);
          List<Double> bounds =
              board.bounds.stream()
                  .map(bound -> new ResultJudge(problem).sign() * board.model().reported(bound))
                  .toList();
          double slack = ResultJudge.slack(fractional);
          assertThat(bounds).allMatch(bound -> bound <= fractional + slack);
          assertThat(bounds.get(bounds.size() - 1)).isGreaterThanOrEqualTo(fractional - slack);
          if (fractional < optimum(FEW_SCENARIOS, problem, k(seed))) {
            belowTheWholeOptimum.add(seed);
          }
        });
    assertThat(belowTheWholeOptimum).isNotEmpty();
  }

  @Test
  void theDrawnProblemsReachEveryOutcome() {
    Map<String, Integer> seen = new TreeMap<>();
    for (long seed = 0; seed < 120; seed++) {
      Problem problem = RandomProblem.draw(FEW_SCENARIOS, seed);
      BruteForce oracle = new BruteForce(problem);
      List<long[]> scenarios = oracle.wholeScenarios();
      double cost = oracle.overScenarios(scenarios, k(seed));
      seen.merge(
          Double.isFinite(cost) ? "optimum" : cost > 0 ? "none" : "no limit", 1, Integer::sum);
      if (cost < oracle.overScenarios(scenarios, 1)) {
        seen.merge("better than one policy", 1, Integer::sum);
      }
      if (Double.isFinite(cost)
          && scenarios.stream()
              .anyMatch(z -> Double.isInfinite(oracle.overScenarios(List.of(z), 1)))) {
        seen.merge("unbounded in one scenario alone", 1, Integer::sum);
      }
    }
    assertThat(seen).hasSize(5).allSatisfy((outcome, count) -> assertThat(count).isGreaterThan(2));
  }

  @Test
  void theTwoEnumerationsAgreeWhereBothApply() {
    List<Problem> allInteger =
        LongStream.range(0, 120)
            .mapToObj(seed -> RandomProblem.draw(FEW_SCENARIOS, seed))
            .filter(problem -> problem.variables().stream().allMatch(v -> v.domain().integer()))
            .toList();
    assertThat(allInteger)
        .hasSizeGreaterThan(20)
        .allSatisfy(
            problem ->
                assertThat(optimum(FEW_PLANS, problem, 2))
                    .isEqualTo(optimum(FEW_SCENARIOS, problem, 2)));
  }

  private static int k(long seed) {
    return new int[] {1, 2, 2, 3, 2}[Math.floorMod(seed, 5)];
  }

  private static double optimum(Kind kind, Problem problem, int k) {
    BruteForce oracle = new BruteForce(problem);
    return kind == FEW_PLANS
        ? oracle.overPlans(k)
        : oracle.overScenarios(oracle.wholeScenarios(), k);
  }

  /** With and without local search. The seed picks the strategy and the threads, in turn. */
  private static List<Options> settings(Backend backend, int k, long seed) {
    Options options =
        Options.policies(k)
            .withBackend(backend)
            .withSeed(seed)
            .withStrategy(List.of(Strategy.values()).get(Math.floorMod(seed, 3)))
            .withThreads(1 + Math.floorMod(seed, 2))
            .withTimeLimit(Duration.ofSeconds(20));
    if (k > 2) {
      options = options.withNodeLimit(1000);
    }
    return List.of(options.withLocalSearch(false), options.withLocalSearch(true));
  }

  private static Options anySettings(int k, long seed) {
    return settings(Backend.AUTO, k, seed).get(Math.floorMod(seed / 6, 2));
  }

  /** Runs every seed, so that a failure lists all that fail. */
  private static void forSeeds(Backend backend, RestatedProblem trial) {
    if (backend == Backend.GUROBI) {
      GurobiAssumption.licensed();
    }
    List<AssertionError> failures = new ArrayList<>();
    for (long seed = FIRST; seed < FIRST + (backend == Backend.AUTO ? SEEDS : SEEDS / 3); seed++) {
      try {
        trial.run(seed);
      } catch (AssertionError | IOException | RuntimeException e) {
        failures.add(new AssertionError("seed " + seed + ": " + e, e));
      }
    }
    if (!failures.isEmpty()) {
      List<String> messages = failures.stream().map(Throwable::getMessage).toList();
      throw new AssertionError(String.join("\n", messages), failures.get(0).getCause());
    }
  }

  /** The objective times {@code unit}, and each row and set row times 1e-4, 1 or 1e4. */
  private static Problem inOtherUnits(Problem problem, double unit, SplittableRandom random) {
    Problem.Builder builder = Problem.builder();
    problem.variables().forEach(v -> builder.variable(v.name(), v.stage(), v.domain()));
    problem.parameters().forEach(z -> builder.parameter(z.name(), z.domain()));
    for (Row row : problem.rows()) {
      builder.row(
          row.name(), times(Math.pow(1e4, random.nextInt(-1, 2)), row.terms()), row.relation(), 0);
    }
    for (Row row : problem.setRows()) {
      builder.setRow(
          row.name(), times(Math.pow(1e4, random.nextInt(-1, 2)), row.terms()), row.relation(), 0);
    }
    return builder.objective(problem.sense(), times(unit, problem.objective())).build();
  }

  private static Problem withoutIntegers(Problem problem) {
    Problem.Builder builder = Problem.builder();
    for (Variable v : problem.variables()) {
      builder.variable(v.name(), v.stage(), Domain.real(v.domain().lower(), v.domain().upper()));
    }
    problem.parameters().forEach(z -> builder.parameter(z.name(), z.domain()));
    problem.rows().forEach(r -> builder.row(r.name(), times(1, r.terms()), r.relation(), 0));
    problem.setRows().forEach(r -> builder.setRow(r.name(), times(1, r.terms()), r.relation(), 0));
    return builder.objective(problem.sense(), times(1, problem.objective())).build();
  }

  private static Expression times(double factor, List<Term> terms) {
    Expression scaled = Expression.sum();
    terms.forEach(
        t -> scaled.plus(new Term(factor * t.coefficient(), t.parameter(), t.variable())));
    return scaled;
  }
}
