package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.internal.formulation.SlopePatterns;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Problem;
import io.kadapt.oracle.RandomProblem.Kind;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Problems with known answers, in units from 1e-6 to 1e9, and with origins and baselines of up to
 * 1e9 times their ranges.
 */
class AnyUnitsTest {
  @Test
  void noClaimIsWrongAndFewAreUnproved() {
    LongRun.requireNoneWrongAndFewUnproved(600, seed -> run(new RestatedProblem(seed)));
  }

  /** A library's search calls the dualised programs of these optimal. */
  @ParameterizedTest
  @ValueSource(longs = {130126, 130582, 142158, 142318, 145062})
  void anUnboundedProblemWithIntegersIsUnbounded(long seed) {
    RestatedProblem trial = new RestatedProblem(seed);
    assertThat(trial.cost).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(run(trial)).isEqualTo(StoppedBy.PROOF);
  }

  /** It has a plan before the search of its relaxed model finds that one unbounded. */
  @Test
  void anUnboundedRelaxationBoundsNothing() {
    RestatedProblem trial = new RestatedProblem(186);
    assertThat(Kadapt.solve(trial.restated.problem(), trial.options()).status())
        .isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void aSmallRowsToleranceDoesNotShiftAContinuousParameter() {
    assertThat(run(new RestatedProblem(109053))).isEqualTo(StoppedBy.PROOF);
  }

  @ParameterizedTest(name = "{1}")
  @CsvSource({
    "125946, a far variable with one bound",
    "127292, a far variable that only products place",
    "407240, a far variable whose row the elimination meets exactly",
    "129352, a rule's bound is not widened for its slopes",
    "202436, annealing does not lean on a penalty's bound",
    "312966, a rule is moved inside a penalty's bound",
    "205867, no baseline is taken out along a ray",
    "209688, a unit that is too small leaves a row its round-off",
    "414276, computed data that looks typed",
    "301526, a big-M alone sets no unit",
    "316334, a switch with an offset",
    "301746, round-off too small to widen a row for",
    "137083, round-off in the elimination shows no scale",
    "528070, a far variable whose product cancels exactly",
    "515598, round-off that adds up along the rows of the set",
    "319251, a cancelled factor proves no infeasibility"
  })
  void aRareCaseIsProved(long seed, String kind) {
    assertThat(run(new RestatedProblem(seed))).as(kind).isEqualTo(StoppedBy.PROOF);
  }

  /** Round-off makes an optimum of an unbounded problem, of an infeasible one, or a better one. */
  @ParameterizedTest
  @ValueSource(longs = {126138, 210006, 406530, 104680, 505470})
  void nothingIsClaimedWhereRoundOffDecides(long seed) {
    RestatedProblem trial = new RestatedProblem(seed);
    Result result = Kadapt.solve(trial.restated.problem(), trial.options());
    trial.requireTrue(result, trial.cost);
    assertThat(result.notes()).anyMatch(note -> note.contains("the round-off of the data decides"));
  }

  /** Each trial is solved in one of five ways, and its check judges three random plans. */
  static StoppedBy run(RestatedProblem trial) {
    Problem problem = trial.restated.problem();
    Options options = trial.options();
    if (trial.planted()) {
      return judged(trial, Kadapt.solve(problem, options));
    }
    try {
      for (int i = 0; i < 3; i++) {
        List<long[]> points = trial.somePoints(trial.k + 1);
        double worst = new BruteForce(trial.restated.original()).worstCase(points);
        trial.requireVerdict(trial.restated.plan(points), worst);
      }
      switch ((int) (trial.seed / 36 % 5)) {
        case 0 ->
            options =
                options.withStart(
                    trial.restated.plan(trial.somePoints(1 + trial.random.nextInt(3))));
        case 1 -> {
          Result brief = Kadapt.solve(problem, options.withNodeLimit(1 + trial.random.nextInt(20)));
          judged(trial, brief);
          options = brief.plan().map(options::withStart).orElse(options);
        }
        case 2 -> {
          return severalK(trial);
        }
        case 3 -> affine(trial);
        default -> {}
      }
    } catch (ArithmeticException e) {
      // The oracle's whole numbers overflowed, so only the plain solve can be judged.
    }
    return judged(trial, Kadapt.solve(problem, options));
  }

  private static StoppedBy judged(RestatedProblem trial, Result result) {
    trial.requireTrue(result, trial.cost);
    return result.stoppedBy();
  }

  private static StoppedBy severalK(RestatedProblem trial) {
    List<Integer> ks = IntStream.rangeClosed(1, trial.k).boxed().toList();
    List<Double> costs = ks.stream().map(k -> trial.optimum(trial.restated.original(), k)).toList();
    Options options = trial.options().withNodeLimit(3000L * trial.k);
    Solutions solutions = Solve.run(trial.restated.problem(), options, ks, Setup.of(options));
    solutions
        .entries()
        .forEach(entry -> trial.requireTrue(entry.result(), costs.get(entry.k() - 1)));
    solutions
        .unlimited()
        .ifPresent(
            bound ->
                assertThat(trial.restated.cost(bound))
                    .as("unlimited")
                    .isLessThanOrEqualTo(trial.cost + trial.sharp(trial.cost)));
    return solutions.last().result().stoppedBy();
  }

  /**
   * Affine policies do no worse than constant ones, and no better than a policy for each scenario.
   * Their optimum does not depend on origins or units.
   */
  private static void affine(RestatedProblem trial) {
    Problem original = trial.restated.original();
    if (trial.kind == Kind.FEW_PLANS || !SlopePatterns.mayGain(original)) {
      return;
    }
    Options options = trial.options().withRecourse(Recourse.AFFINE).withNodeLimit(300);
    double least = trial.optimum(original, new BruteForce(original).wholeScenarios().size());
    Result result = Kadapt.solve(trial.restated.problem(), options);
    trial.requireTrue(result, least, trial.cost);
    Result plain = Kadapt.solve(original, options);
    if (plain.status() == Status.OPTIMAL) {
      trial.requireTrue(result, new ResultJudge(original).sign() * plain.objective().orElseThrow());
    }
  }
}
