package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.internal.solve.TestClock;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every method for a table runs with only the first plan, so that no other can hide its false
 * bound. {@code -DtableSeeds=N} runs more problems.
 */
class EachTableMethodAloneTest {
  private static final int SEEDS = Integer.getInteger("tableSeeds", 48);
  private static final double CLOSE = 2e-4;

  private static Solutions alone(String name, Problem problem, int k, long seed, int millis) {
    return Solve.run(
        problem,
        Options.policies(k).withSeed(seed).withTimeLimit(Duration.ofMillis(millis)),
        List.of(k),
        TestClock.setup().only(new HashSet<>(List.of(name, "first plan", "one-policy program"))));
  }

  private static int gifts(Solutions solutions, String name) {
    return solutions.methods().stream()
        .filter(method -> method.name().equals(name))
        .mapToInt(method -> method.plans() + method.bounds())
        .sum();
  }

  /** Returns whether the plan is optimal. Costs are the objective over {@code unit}. */
  private static boolean requireTrue(
      Problem problem, Result result, double unit, double optimum, long seed) {
    String which = "seed " + seed;
    assertThat(result.notes())
        .as(which)
        .noneMatch(note -> note.contains("beat a bound") || note.contains("rejected"));
    assertThat(result.status()).as(which).isNotEqualTo(Status.UNBOUNDED);
    if (result.status() == Status.INFEASIBLE) {
      assertThat(optimum).as(which).isInfinite();
    }
    result
        .bound()
        .ifPresent(bound -> assertThat(bound / unit).as(which).isLessThanOrEqualTo(optimum + 1e-6));
    if (result.plan().isEmpty()) {
      return false;
    }
    Plan plan = result.plan().orElseThrow();
    double cost = result.objective().orElseThrow() / unit;
    double checked =
        (plan.policies().isEmpty()
                ? Kadapt.checkReplanned(problem, plan)
                : Kadapt.check(problem, plan))
            .objective()
            .orElseThrow();
    assertThat(checked / unit).as(which).isCloseTo(cost, within(CLOSE));
    assertThat(cost).as(which).isGreaterThanOrEqualTo(optimum - 10 * CLOSE);
    if (result.status() == Status.OPTIMAL) {
      assertThat(cost).as(which).isLessThanOrEqualTo(optimum + CLOSE);
    }
    return cost <= optimum + CLOSE;
  }

  @ParameterizedTest
  @CsvSource({
    "first plan, 1",
    "first plan, any",
    "tree, 1",
    "static policy, 1",
    "relaxation, 1",
    "tree, 2",
    "cluster program, 2",
    "policy exchange, 2",
    "regrouping by prices, 2",
    "extensive form, 2",
    "extensive form, any",
    "Benders' cuts, 2",
    "Benders' cuts, any",
    "aggregation, 2",
    "aggregation, any"
  })
  void itsOwnBoundsAndPlansBracketTheOptimum(String name, String policies) {
    int k = policies.equals("any") ? Options.ANY : Integer.parseInt(policies);
    int gave = 0;
    for (long seed = 0; seed < SEEDS; seed++) {
      TinyTable tiny = new TinyTable(seed);
      Solutions solutions = alone(name, tiny.problem, k, seed, 60);
      requireTrue(tiny.problem, solutions.last().result(), tiny.sign, tiny.optimum(k), seed);
      gave += gifts(solutions, name);
    }
    assertThat(gave).as("its own plans and bounds").isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"extensive form", "Benders' cuts"})
  void itProvesTheOptimumWithAPolicyForEachRow(String name) {
    for (long seed = 0; seed < SEEDS; seed++) {
      Workshops shops = new Workshops(seed, seed % 5 == 0 && seed / 4 % 2 == 0 ? 70 : 9);
      double optimum = shops.optimum();
      Result result = alone(name, shops.problem, Options.ANY, seed, 60_000).last().result();
      requireTrue(shops.problem, result, shops.costUnit, optimum, seed);
      if (name.equals("extensive form")
          || !shops.wholeJobs
          || shops.kind == Workshops.FirstStage.BINARY) {
        assertThat(result.status() == Status.OPTIMAL)
            .as("seed %d", seed)
            .isEqualTo(Double.isFinite(optimum));
      } else if (result.status() == Status.FEASIBLE) {
        assertThat(result.notes()).as("seed %d", seed).anyMatch(note -> note.contains("given up"));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"first-stage annealing", "sample averages"})
  void itFindsTheBestFirstStageOfIntegers(String name) {
    int gave = 0;
    int missed = 0;
    for (long seed = 0; seed < SEEDS; seed++) {
      Workshops shops = new Workshops(seed, seed % 5 == 0 ? 70 : 9);
      double optimum = shops.optimum();
      Solutions solutions = alone(name, shops.problem, Options.ANY, seed, 300);
      Result result = solutions.last().result();
      gave += gifts(solutions, name);
      boolean optimal = requireTrue(shops.problem, result, shops.costUnit, optimum, seed);
      assertThat(result.plan().isPresent()).as("seed %d", seed).isEqualTo(Double.isFinite(optimum));
      if (Double.isFinite(optimum)
          && (shops.kind == Workshops.FirstStage.BINARY
              || shops.kind == Workshops.FirstStage.INTEGER)) {
        // A sample relaxes the jobs, and so may favour another first stage.
        missed += optimal || (shops.wholeJobs && name.equals("sample averages")) ? 0 : 1;
      }
    }
    assertThat(gave).as("its own plans").isPositive();
    assertThat(missed).as("optima that it missed").isLessThanOrEqualTo(SEEDS / 24);
  }

  /** On the tiniest tables the first plan leaves it nothing to gain. */
  @Test
  void theNeighbourhoodSearchFindsBetterPlansOfItsOwn() {
    int gave = 0;
    for (long seed = 0; seed < SEEDS; seed++) {
      Workshops shops = new Workshops(seed, 9);
      Solutions solutions = alone("neighbourhood search", shops.problem, 2, seed, 60);
      // No bound is sought, so the optimum for unlimited policies only limits the plan.
      requireTrue(shops.problem, solutions.last().result(), shops.costUnit, shops.optimum(), seed);
      gave += gifts(solutions, "neighbourhood search");
    }
    assertThat(gave).as("its own plans").isPositive();
  }

  @Test
  void severalThreadsShareTheRowsOfALongTable() {
    for (long seed : new long[] {3, 4, 19}) {
      Workshops shops = new Workshops(seed, 700);
      Options options =
          Options.policies(Options.ANY).withThreads(3).withTimeLimit(Duration.ofMinutes(2));
      Setup setup = Setup.of(options).only(Set.of("first plan", "Benders' cuts", "help with rows"));
      Result result = Solve.run(shops.problem, options, setup);
      assertThat(requireTrue(shops.problem, result, shops.costUnit, shops.optimum(), seed))
          .as("seed %d", seed)
          .isTrue();
      assertThat(result.status()).as("seed %d", seed).isEqualTo(Status.OPTIMAL);
    }
  }
}
