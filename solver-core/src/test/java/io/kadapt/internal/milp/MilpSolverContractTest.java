package io.kadapt.internal.milp;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.internal.milp.GurobiSolver.Answer;
import io.kadapt.internal.milp.GurobiSolver.Ending;
import io.kadapt.internal.milp.GurobiSolver.Question;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** One set of promises, kept by every back end. */
class MilpSolverContractTest {
  @Nested
  class Scip extends Contract {
    @Override
    MilpSolver solver() {
      return new ScipSolver();
    }
  }

  @Nested
  class Highs extends Contract {
    @Override
    MilpSolver solver() {
      return new HighsSolver();
    }
  }

  @Nested
  class Checked extends Contract {
    @Override
    MilpSolver solver() {
      return Backends.library(Backend.AUTO);
    }
  }

  @Nested
  class KernelWithHandOver extends Contract {
    @Override
    MilpSolver solver() {
      return new HandOver(new ScipSolver());
    }
  }

  @Nested
  class Gurobi extends Contract {
    @Override
    MilpSolver solver() {
      GurobiAssumption.licensed();
      return new GurobiSolver();
    }
  }

  /** Needs no licence: SCIP answers in Gurobi's terms, as vaguely as Gurobi's manual allows. */
  @Nested
  class GurobiStatusesFromAStandIn extends Contract {
    @Override
    MilpSolver solver() {
      return new GurobiSolver(this::answer);
    }

    private Answer answer(Question question, Milp milp, double cutoff, Stop stop) {
      double[] costs = IntStream.range(0, milp.columns()).mapToDouble(milp::cost).toArray();
      IntStream.range(0, question == Question.ANY_POINT ? costs.length : 0)
          .forEach(j -> milp.setCost(j, 0));
      MilpResult result = new ScipSolver().solve(milp, POSITIVE_INFINITY, stop);
      IntStream.range(0, costs.length).forEach(j -> milp.setCost(j, costs[j]));
      if (result.outcome() == Outcome.OPTIMAL && result.objective() > cutoff) {
        return new Answer(Ending.INFEASIBLE_OR_CUT_OFF, Optional.empty());
      }
      Ending ending =
          switch (result.outcome()) {
            case OPTIMAL -> Ending.OPTIMAL;
            case NONE, UNBOUNDED ->
                question == Question.OPTIMUM_UNREDUCED
                    ? Ending.RAY
                    : Ending.INFEASIBLE_OR_UNBOUNDED;
            case STOPPED -> Ending.INTERRUPTED;
            case DOUBT -> Ending.TROUBLE;
          };
      double[] noisy = Arrays.stream(result.point()).map(value -> value + 5e-10).toArray();
      return new Answer(
          ending,
          result.hasPoint() ? Optional.of(noisy) : Optional.empty(),
          result.bound(),
          new double[0]);
    }
  }

  abstract static class Contract {
    final Milp milp = new Milp();

    abstract MilpSolver solver();

    private MilpResult solve(double cutoff) {
      return solver().solve(milp, cutoff, Stop.NEVER);
    }

    private static void row(Milp milp, double lower, double upper, double... coefficients) {
      for (int j = 0; j < coefficients.length; j++) {
        milp.addEntry(j, coefficients[j]);
      }
      milp.endRow(lower, upper);
    }

    @Test
    void solvesFreeColumnsUnderAnEqualityAndARange() {
      milp.addColumn(NEGATIVE_INFINITY, POSITIVE_INFINITY, false, 1);
      milp.addColumn(NEGATIVE_INFINITY, POSITIVE_INFINITY, false, 2);
      row(milp, 1, 1, 1, 1);
      row(milp, -2, 4, 1, -1);
      MilpResult result = solve(POSITIVE_INFINITY);
      assertThat(result.outcome()).isEqualTo(Outcome.OPTIMAL);
      assertThat(result.point()).containsExactly(new double[] {2.5, -1.5}, within(1e-8));
      assertThat(result.objective()).isCloseTo(-0.5, within(1e-8));
    }

    @Test
    void anEmptyProgramCostsNothing() {
      assertThat(solve(POSITIVE_INFINITY).objective()).isZero();
      row(milp, 1, POSITIVE_INFINITY);
      assertThat(solve(POSITIVE_INFINITY).outcome()).isEqualTo(Outcome.NONE);
    }

    @Test
    void onlyPointsStrictlyBelowTheCutoffCount() {
      milp.addColumn(0, 9, true, 1);
      row(milp, 2.5, POSITIVE_INFINITY, 1);
      assertThat(solve(3.001).point()).containsExactly(3);
      assertThat(solve(3).outcome()).isEqualTo(Outcome.NONE);
      assertThat(solve(2).outcome()).isEqualTo(Outcome.NONE);
    }

    @Test
    void aRayIsUnboundedOnlyIfSomePointIsFeasible() {
      milp.addColumn(0, 3, true, 0);
      milp.addColumn(0, 3, true, 0);
      milp.addColumn(0, POSITIVE_INFINITY, false, -1);
      assertThat(solve(POSITIVE_INFINITY).outcome()).isEqualTo(Outcome.UNBOUNDED);
      assertThat(solve(-1e6).outcome()).isEqualTo(Outcome.UNBOUNDED);
      row(milp, 3, 3, 2, 2);
      assertThat(solve(POSITIVE_INFINITY).outcome()).isEqualTo(Outcome.NONE);
    }

    @Test
    void aRowMissedByATenthOfAMillionthIsMissed() {
      milp.addColumn(0, 1, true, -1);
      row(milp, NEGATIVE_INFINITY, 1 - 1e-7, 1);
      assertThat(solve(POSITIVE_INFINITY).point()).containsExactly(0);
    }

    @Test
    void leavesNoGapUnderALargeConstant() {
      double[] weights = {12, 7, 11, 8, 9};
      Arrays.stream(new double[] {24, 13, 23, 15, 16}).forEach(p -> milp.addColumn(0, 1, true, -p));
      milp.addColumn(1, 1, false, 1e6);
      row(milp, NEGATIVE_INFINITY, 26, weights);
      assertThat(solve(POSITIVE_INFINITY).objective()).isEqualTo(1e6 - 51);
    }

    @Test
    void agreesWithEnumerationFromSeveralThreadsAtOnce() {
      solver();
      IntStream.range(0, 60).parallel().forEach(this::compareWithEnumeration);
    }

    private void compareWithEnumeration(int seed) {
      SplittableRandom random = new SplittableRandom(seed);
      Milp drawn = new Milp();
      for (int j = 0; j < 5; j++) {
        drawn.addColumn(-1, 2, true, random.nextDouble(-5, 5));
      }
      for (int i = 0; i < 3; i++) {
        double lower = random.nextInt(-6, 6);
        row(
            drawn,
            lower,
            lower + random.nextInt(5),
            random.ints(5, -4, 5).asDoubleStream().toArray());
      }
      double best = POSITIVE_INFINITY;
      for (int code = 0; code < 1024; code++) {
        int digits = code;
        double[] point =
            IntStream.range(0, 5).mapToDouble(j -> ((digits >> (2 * j)) & 3) - 1).toArray();
        best = feasible(drawn, point) ? Math.min(best, drawn.objective(point)) : best;
      }
      MilpResult result = solver().solve(drawn, POSITIVE_INFINITY, Stop.NEVER);
      assertThat(result.outcome())
          .isEqualTo(best < POSITIVE_INFINITY ? Outcome.OPTIMAL : Outcome.NONE);
      assertThat(result.objective()).isCloseTo(best, within(1e-9));
      assertThat(!result.hasPoint() || feasible(drawn, result.point())).isTrue();
    }

    private static boolean feasible(Milp milp, double[] point) {
      return IntStream.range(0, milp.rows())
          .allMatch(
              i ->
                  milp.activity(i, point) >= milp.rowLower(i)
                      && milp.activity(i, point) <= milp.rowUpper(i));
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aDeadlineOrACancellationEndsASolveThatWouldTakeYears() {
      // The market split problems of Cornuéjols and Dawande defeat branch and bound.
      SplittableRandom random = new SplittableRandom(1);
      for (int j = 0; j < 80; j++) {
        milp.addColumn(0, 1, true, 0);
      }
      for (int i = 0; i < 9; i++) {
        double[] shares = random.ints(80, 0, 100).asDoubleStream().toArray();
        double half = Math.floor(Arrays.stream(shares).sum() / 2);
        row(milp, half, half, shares);
      }
      MilpSolver solver = solver();
      Stop deadline = Stop.after(Duration.ofMillis(100));
      assertThat(solver.solve(milp, POSITIVE_INFINITY, deadline).outcome())
          .isEqualTo(Outcome.STOPPED);
      Stop cancelled = Stop.NEVER.or(Stop.after(Duration.ofMillis(100))::reached);
      assertThat(solver.solve(milp, POSITIVE_INFINITY, cancelled).outcome())
          .isEqualTo(Outcome.STOPPED);
    }
  }
}
