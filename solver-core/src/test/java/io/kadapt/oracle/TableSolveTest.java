package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.kadapt.Infeasibility;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.Simulation;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.WorstCase;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.TableSet;
import io.kadapt.model.Variable;
import java.time.Duration;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TableSolveTest {
  private static final int SEEDS = Integer.getInteger("tableSeeds", 36);
  private static final double CLOSE = 1e-5;
  private static final double[] PRICES = {3, 1};
  private static final double STOCKING = 2;

  private static Options options(int k) {
    return Options.policies(k).withTimeLimit(Duration.ofSeconds(20));
  }

  @Test
  void noClaimIsWrongAndFewAreUnproved() {
    LongRun.requireNoneWrongAndHardlyAnyUnproved(120, seed -> RecourseTrial.overTable(seed).run());
  }

  @Test
  void everyMeasureAndEveryKAgreeWithBruteForce() {
    int infeasible = 0;
    int adapting = 0;
    for (long seed = 0; seed < SEEDS; seed++) {
      TinyTable tiny = new TinyTable(seed);
      List<Integer> ks = List.of(1, 2, 3, Options.ANY);
      Solutions together = Solve.run(tiny.problem, options(1), ks, Setup.of(options(1)));
      for (Solutions.Entry entry : together.entries()) {
        assertOptimal(tiny, entry.k(), entry.result(), "seed " + seed + ", K " + entry.k());
      }
      int k = ks.get((int) (seed / 6 % 4));
      Options alone =
          options(k).withLocalSearch(seed % 5 > 0).withThreads(1 + (int) (seed % 7 / 6));
      assertOptimal(tiny, k, Kadapt.solve(tiny.problem, alone), "seed " + seed + " alone");
      infeasible += Double.isInfinite(tiny.optimum(1)) ? 1 : 0;
      adapting += tiny.optimum(2) < tiny.optimum(1) ? 1 : 0;
    }
    assertTrue(infeasible > SEEDS / 30 && adapting > SEEDS / 5, infeasible + " and " + adapting);
  }

  @Test
  void marginsThatAreCutOffAgreeWithBruteForce() {
    int feasible = 0;
    for (long seed = 0; seed < 2L * SEEDS; seed++) {
      TinyTable tiny = new TinyTable(seed, true);
      for (int k : List.of(1, 2, Options.ANY)) {
        assertOptimal(tiny, k, Kadapt.solve(tiny.problem, options(k)), "seed " + seed + ", K " + k);
      }
      feasible += Double.isFinite(tiny.optimum(2)) ? 1 : 0;
    }
    assertTrue(feasible > SEEDS / 2, "" + feasible);
  }

  /** Bounds come from the means of rows, whose boxes must be the means of the rows' boxes. */
  @Test
  void aLongTableWithACutMarginKeepsItsBound() {
    for (int seed = 0; seed < 6; seed++) {
      TableSet whole = depotSet(seed, 40);
      TableSet set = new TableSet(whole.table(), whole.risk(), 0.5).withClipMargin(true);
      Problem problem = depot(Domain.real(0, 90)).over(set);
      Result each = Kadapt.solve(problem, options(Options.ANY));
      double expected = depotCost(set, IntStream.range(0, 40).toArray());
      assertEquals(Status.OPTIMAL, each.status(), "seed " + seed);
      assertEquals(expected, each.objective().orElseThrow(), 1e-3, "seed " + seed);
      Result affine = Kadapt.solve(problem, options(1).withRecourse(Recourse.AFFINE));
      assertEquals(Status.OPTIMAL, affine.status(), "seed " + seed);
      assertEquals(expected, affine.objective().orElseThrow(), 1e-3, "seed " + seed);
    }
  }

  private static void assertOptimal(TinyTable tiny, int k, Result result, String which) {
    double optimum = tiny.optimum(k);
    if (Double.isInfinite(optimum)) {
      assertEquals(Status.INFEASIBLE, result.status(), which);
      boolean tooFew =
          result.infeasibility().orElseThrow().cause() == Infeasibility.Cause.TOO_FEW_POLICIES;
      assertFalse(tooFew && k == Options.ANY, which);
      assertTrue(tooFew || Double.isInfinite(tiny.optimum(Options.ANY)), which);
      assertTrue(result.notes().stream().anyMatch(note -> note.contains("(day ")), which);
      return;
    }
    assertEquals(Status.OPTIMAL, result.status(), which);
    assertEquals(tiny.sign * optimum, result.objective().orElseThrow(), CLOSE, which);
    assertTrue(tiny.sign * result.bound().orElseThrow() <= optimum + 1e-9, which);
    WorstCase checked = Kadapt.check(tiny.problem, result.plan().orElseThrow());
    assertEquals(tiny.sign * optimum, checked.objective().orElseThrow(), CLOSE, which);
  }

  @Test
  void checkAndSimulateAgreeWithBruteForceOnAnyPlan() {
    int robust = 0;
    for (long seed = 0; seed < 4L * SEEDS; seed++) {
      TinyTable tiny = new TinyTable(seed);
      SplittableRandom random = new SplittableRandom(seed);
      int firstStage = random.nextInt(3);
      int[] policies = random.ints(4, 0, 18).toArray();
      double[] costs = tiny.costs(firstStage, policies);
      Plan plan = TinyTable.plan(firstStage, policies);
      WorstCase checked = Kadapt.check(tiny.problem, plan);
      double expected = TinyTable.measure(costs, tiny.table, tiny.risk);
      assertEquals(
          expected,
          checked.robust()
              ? tiny.sign * checked.objective().orElseThrow()
              : Double.POSITIVE_INFINITY,
          1e-9,
          "seed " + seed);
      robust += checked.robust() ? 1 : 0;
      if (!checked.robust()) {
        int row =
            IntStream.range(0, costs.length)
                .filter(i -> Double.isInfinite(costs[i]))
                .min()
                .orElseThrow();
        assertTrue(checked.faults().get(0).contains("line %d (day %d)".formatted(row + 1, row)));
      }
      Simulation simulation = Kadapt.simulate(tiny.problem, plan, tiny.table);
      for (int i = 0; tiny.margin == 0 && i < costs.length; i++) {
        OptionalDouble own = simulation.rows().get(i).objective();
        assertEquals(
            costs[i],
            own.isPresent() ? tiny.sign * own.getAsDouble() : Double.POSITIVE_INFINITY,
            1e-6);
      }
    }
    assertTrue(robust > SEEDS / 2 && robust < 4 * SEEDS - SEEDS / 5, "" + robust);
  }

  /** Stock is bought now, and shipped to two towns on the day. */
  private static Problem depot() {
    return depot(Domain.FREE);
  }

  private static Problem depot(Domain demands) {
    Problem.Builder builder = Problem.builder();
    Variable stock = builder.variable("stock", Stage.FIRST, Domain.NON_NEGATIVE);
    Expression cost = Expression.sum().plus(STOCKING, stock);
    Expression shipped = Expression.sum().plus(-1, stock);
    for (int town = 0; town < PRICES.length; town++) {
      Variable ship = builder.variable("ship" + town, Stage.SECOND, Domain.NON_NEGATIVE);
      Parameter demand = builder.parameter("demand" + town, demands);
      builder.row(
          "town" + town, Expression.sum().plus(1, ship).plus(-1, demand), Relation.AT_LEAST, 0);
      cost.plus(PRICES[town], ship);
      shipped.plus(1, ship);
    }
    return builder
        .row("depot", shipped, Relation.AT_MOST, 0)
        .objective(Sense.MINIMISE, cost)
        .build();
  }

  private static ScenarioTable demands(long seed, int rows) {
    SplittableRandom random = new SplittableRandom(seed);
    ScenarioTable.Builder builder = ScenarioTable.builder(List.of("demand0", "demand1"));
    for (int i = 0; i < rows; i++) {
      builder.row("", random.nextDouble(0.1, 2), random.doubles(2, 20, 90).toArray());
    }
    return builder.build();
  }

  /** Each group of rows is shipped the most that any of them needs. */
  private static double depotCost(TableSet set, int[] group) {
    ScenarioTable table = set.table();
    double[][] ships = new double[table.size()][PRICES.length];
    for (int town = 0; town < PRICES.length; town++) {
      int column = town;
      DoubleSummaryStatistics range =
          IntStream.range(0, table.size())
              .mapToDouble(i -> table.values(i)[column])
              .summaryStatistics();
      for (int i = 0; i < table.size(); i++) {
        double need = table.values(i)[town] + set.margin() * (range.getMax() - range.getMin());
        need = set.clipMargin() ? Math.min(need, 90) : need;
        ships[group[i]][town] = Math.max(ships[group[i]][town], need);
      }
    }
    double stock = Arrays.stream(ships).mapToDouble(y -> y[0] + y[1]).max().orElseThrow();
    double[] costs =
        Arrays.stream(group)
            .mapToDouble(g -> STOCKING * stock + PRICES[0] * ships[g][0] + PRICES[1] * ships[g][1])
            .toArray();
    return TinyTable.measure(costs, table, set.risk());
  }

  private static TableSet depotSet(int seed, int rows) {
    return new TableSet(
        demands(seed, rows),
        List.of(Risk.WORST, Risk.MEAN, Risk.cvar(0.6)).get(seed % 3),
        seed % 2 == 0 ? 0 : 0.05);
  }

  @Test
  void continuousPoliciesAgreeWithTryingEveryGrouping() {
    for (int seed = 0; seed < 12; seed++) {
      TableSet set = depotSet(seed, 8);
      double least = Double.POSITIVE_INFINITY;
      for (int code = 0; code < 1 << 8; code++) {
        int bits = code;
        least =
            Math.min(
                least, depotCost(set, IntStream.range(0, 8).map(i -> bits >> i & 1).toArray()));
      }
      Result result = Kadapt.solve(depot().over(set), options(2));
      assertEquals(Status.OPTIMAL, result.status(), "seed " + seed);
      assertEquals(least, result.objective().orElseThrow(), 1e-3, "seed " + seed);
    }
  }

  @Test
  void oneAffinePolicyShipsEachDayItsDemand() {
    for (int seed = 0; seed < 12; seed++) {
      TableSet set = depotSet(seed, seed < 6 ? 7 : 3000);
      double each = depotCost(set, IntStream.range(0, set.table().size()).toArray());
      for (int k :
          seed < 6
              ? List.of(1, 2, Options.ANY)
              : set.risk().equals(Risk.WORST) ? List.of(1) : List.<Integer>of()) {
        Problem problem = depot().over(set);
        Result result = Kadapt.solve(problem, options(k).withRecourse(Recourse.AFFINE));
        assertEquals(Status.OPTIMAL, result.status(), "seed " + seed + ", K " + k);
        assertEquals(each, result.objective().orElseThrow(), 1e-3, "seed " + seed + ", K " + k);
        assertEquals(
            each,
            Kadapt.check(problem, result.plan().orElseThrow()).objective().orElseThrow(),
            1e-3);
      }
    }
  }

  @Test
  void aLongTableWithUnlimitedPoliciesIsReplanned() {
    for (int seed = 0; seed < 6; seed++) {
      TableSet set = depotSet(seed, 600);
      Problem problem = depot().over(set);
      double each = depotCost(set, IntStream.range(0, 600).toArray());
      Result result = Kadapt.solve(problem, options(Options.ANY));
      Plan plan = result.plan().orElseThrow();
      assertEquals(Status.OPTIMAL, result.status(), "seed " + seed);
      assertEquals(each, result.objective().orElseThrow(), 1e-3, "seed " + seed);
      assertEquals(set.risk().equals(Risk.WORST), !plan.policies().isEmpty(), "seed " + seed);
      assertEquals(each, Kadapt.checkReplanned(problem, plan).objective().orElseThrow(), 1e-3);
    }
  }

  @Test
  void unlimitedPoliciesServeEveryNewDayThatTheStockAllows() {
    for (int seed = 0; seed < 6; seed++) {
      Problem problem = depot().over(depotSet(seed, 12));
      Plan plan = Kadapt.solve(problem, options(Options.ANY)).plan().orElseThrow();
      assertTrue(plan.replanned() && !plan.policies().isEmpty());
      double stock = plan.firstStage().getOrDefault("stock", 0.0);
      ScenarioTable days = demands(100 + seed, 20);
      ScenarioTable.Builder served = ScenarioTable.builder(days.parameters());
      Simulation simulation = Kadapt.simulate(problem, plan, days);
      double worst = 0;
      for (int i = 0; i < days.size(); i++) {
        double[] need = days.values(i);
        double cost = STOCKING * stock + PRICES[0] * need[0] + PRICES[1] * need[1];
        double expected = need[0] + need[1] <= stock ? cost : -1;
        assertEquals(expected, simulation.rows().get(i).objective().orElse(-1), 1e-3);
        assertEquals(
            expected, Kadapt.choose(problem, plan, days.scenario(i)).objective().orElse(-1), 1e-3);
        if (expected > 0) {
          served.row(need);
          worst = Math.max(worst, cost);
        }
      }
      Problem later = depot().over(new TableSet(served.build()));
      assertEquals(worst, Kadapt.check(later, plan).objective().orElseThrow(), 1e-3);
    }
  }

  @Test
  void aNodeLimitedRunRepeatsAndItsBoundHolds() {
    for (int seed = 0; seed < 3; seed++) {
      TableSet set = depotSet(seed, 120);
      Options options = options(4).withNodeLimit(400).withSeed(seed);
      Result result = Kadapt.solve(depot().over(set), options);
      assertEquals(result.plan(), Kadapt.solve(depot().over(set), options).plan());
      double each = depotCost(set, IntStream.range(0, 120).toArray());
      assertTrue(result.objective().orElseThrow() < depotCost(set, new int[120]));
      assertTrue(result.bound().orElseThrow() >= 0.8 * each);
      assertTrue(result.bound().orElseThrow() <= result.objective().orElseThrow());
      assertTrue(result.notes().stream().anyMatch(note -> note.contains("may not serve new days")));
    }
  }

  @Test
  void aTableMustHaveTheProblemsParameters() {
    TableSet other = new TableSet(ScenarioTable.builder(List.of("demand0")).row(1).build());
    assertEquals(
        "the table has no column for 'demand1'",
        assertThrows(InvalidInputException.class, () -> depot().over(other)).getMessage());
  }

  @Test
  void checkDoesNotSpendTheToleranceOnARowThatAListedPolicyServes() {
    assertThat(RecourseTrial.overTable(810152).run()).isEqualTo(StoppedBy.PROOF);
  }

  @Test
  void anUnboundedTailIsProved() {
    assertThat(LongStream.of(920002, 920252, 920601))
        .allMatch(seed -> RecourseTrial.overTable(seed).run() == StoppedBy.PROOF);
  }
}
