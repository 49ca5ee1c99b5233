package io.kadapt.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Improvement;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.Strategy;
import io.kadapt.internal.Samples;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Limits, threads and local search. A test that a limit fails to end runs into the timeout. */
@Timeout(120)
class SolveTest {
  private static final Duration AN_HOUR = Duration.ofHours(1);

  private static Options untimed(int k) {
    return Options.policies(k).withTimeLimit(AN_HOUR).withStrategy(Strategy.LEAST_VIOLATED);
  }

  private static void assertChecks(Problem problem, Result result) {
    assertThat(Kadapt.check(problem, result.plan().orElseThrow()).objective().orElseThrow())
        .isCloseTo(result.objective().orElseThrow(), within(1e-8));
  }

  @Test
  void aRunWithANodeLimitRepeatsExactly() {
    for (Problem problem : List.of(Samples.budgeting(10, true, 1), Samples.sphere(30, 7, 1))) {
      for (boolean localSearch : new boolean[] {false, true}) {
        Options options = untimed(4).withNodeLimit(500).withLocalSearch(localSearch).withSeed(3);
        Result first = Kadapt.solve(problem, options);
        Result second = Kadapt.solve(problem, options);

        assertThat(first.nodes()).isEqualTo(500);
        assertThat(second)
            .usingRecursiveComparison()
            .ignoringFieldsMatchingRegexes(".*seconds")
            .isEqualTo(first);
        assertChecks(problem, first);
      }
    }
  }

  @Test
  void threadsShareTheNodeLimitAndProveTheSameOptimum() {
    Problem problem = Samples.budgeting(8, true, 2);
    Options plain = untimed(2).withLocalSearch(false);
    Result one = Kadapt.solve(problem, plain);
    Result three = Kadapt.solve(problem, plain.withThreads(3));

    assertThat(three.status()).isEqualTo(Status.OPTIMAL);
    assertThat(three.objective().orElseThrow())
        .isCloseTo(one.objective().orElseThrow(), within(1e-4));
    assertThat(Kadapt.solve(problem, untimed(6).withThreads(3).withNodeLimit(700)).nodes())
        .isEqualTo(700);
  }

  @Test
  void theTimeLimitEndsALibraryMasterInProgress() {
    // With profits in proportion to costs, the nominal master of 80 projects takes SCIP hours.
    Options options =
        untimed(5)
            .withLocalSearch(false)
            .withBackend(Backend.SCIP)
            .withTimeLimit(Duration.ofSeconds(1));

    assertThat(Kadapt.solve(Samples.budgeting(80, false, 1), options).status())
        .isEqualTo(Status.NO_SOLUTION);
  }

  @Test
  void cancellingReturnsTheBestPlanSoFar() {
    Problem problem = Samples.budgeting(80, true, 1);
    AtomicBoolean hasPlan = new AtomicBoolean();
    Options options =
        untimed(5)
            .withCancellation(hasPlan::get)
            .withListener(progress -> hasPlan.set(progress.objective().isPresent()));

    Result result = Kadapt.solve(problem, options);

    assertThat(result.status()).isEqualTo(Status.FEASIBLE);
    assertThat(result.trajectory())
        .extracting(Improvement::objective)
        .isSorted()
        .endsWith(result.objective().orElseThrow());
    assertChecks(problem, result);
  }

  @Test
  void aGapEndsTheSearchEarlyWithAnHonestBound() {
    Problem problem = Samples.budgeting(9, true, 3);
    Options plain = untimed(2).withLocalSearch(false);
    Result exact = Kadapt.solve(problem, plain);

    Result rough = Kadapt.solve(problem, plain.withGap(0.1));

    assertThat(rough.status()).isEqualTo(Status.FEASIBLE);
    assertThat(rough.nodes()).isLessThan(exact.nodes());
    assertThat(rough.bound().orElseThrow())
        .isBetween(exact.objective().orElseThrow(), 1.1 * rough.objective().orElseThrow() + 1e-9);
  }

  @Test
  void fractionalPoliciesCloseAGapThatTheExactTreeCannot() {
    Problem problem = Samples.budgeting(40, true, 3);

    Result result = Kadapt.solve(problem, Options.policies(2).withGap(0.04));

    assertChecks(problem, result);
    double objective = result.objective().orElseThrow();
    assertThat(result.bound().orElseThrow()).isBetween(objective, 1.04 * objective + 1e-9);
  }

  @Test
  void theBoundKeepsImproving() {
    Problem problem = Samples.budgeting(10, true, 4);

    double early = Kadapt.solve(problem, untimed(3).withNodeLimit(100)).bound().orElseThrow();
    double late = Kadapt.solve(problem, untimed(3).withNodeLimit(2000)).bound().orElseThrow();

    assertThat(late).isLessThan(early);
  }

  @Test
  void localSearchHasAGoodPlanBeforeTheTreeHasAny() {
    Problem problem = Samples.budgeting(80, false, 2);
    Options options = untimed(5).withNodeLimit(3);

    Result result = Kadapt.solve(problem, options);

    assertThat(Kadapt.solve(problem, options.withLocalSearch(false)).status())
        .isEqualTo(Status.NO_SOLUTION);
    assertThat(result.objective().orElseThrow())
        .isBetween(result.bound().orElseThrow() / 4, result.bound().orElseThrow());
    assertChecks(problem, result);
  }

  /** Each of 1,500 sites needs 1 + z, from its own stock at 1 or a late delivery at 2. */
  @Test
  void aLargeModelWithManyUncertainRowsIsProvedWithoutANodeForEach() {
    Problem.Builder builder = Problem.builder();
    Expression cost = Expression.sum();
    Expression surge = Expression.sum();
    for (int i = 0; i < 1500; i++) {
      Variable stock = builder.variable("stock" + i, Stage.FIRST, Domain.real(0, 1.5));
      Variable late = builder.variable("late" + i, Stage.SECOND, Domain.NON_NEGATIVE);
      Parameter z = builder.parameter("z" + i, Domain.real(0, 1));
      builder.row(
          "need" + i,
          Expression.sum().plus(1, stock).plus(1, late).plus(-1, z),
          Relation.AT_LEAST,
          1);
      cost.plus(1, stock).plus(2, late);
      surge.plus(1, z);
    }
    Problem problem =
        builder.setRow("surge", surge, Relation.AT_MOST, 3).objective(Sense.MINIMISE, cost).build();

    Result result = Kadapt.solve(problem, untimed(1).withNodeLimit(50));

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective().orElseThrow()).isCloseTo(1500 * 2.5, within(1e-6));
  }

  /** At the nominal scenario profit is proportional to cost, so no policy dominates another. */
  @Test
  void aMillionUndominatedPoliciesDoNotHoldUpTheLimits() {
    Problem problem = Samples.budgeting(30, true, 1);

    Result result = Kadapt.solve(problem, untimed(3).withNodeLimit(150));

    assertThat(result.nodes()).isEqualTo(150);
    assertChecks(problem, result);
  }

  @Test
  void meetingTheBoundOfFullAdaptivityEndsTheSearch() {
    Result result = Kadapt.solve(Samples.sphere(20, 7, 1), untimed(40).withNodeLimit(100_000));

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.nodes()).isLessThan(100_000);
  }
}
