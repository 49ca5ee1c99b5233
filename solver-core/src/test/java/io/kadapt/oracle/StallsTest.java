package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tiny problems in which one step can throw away an optimum that the solver has in hand. */
class StallsTest {
  private static final String BALANCE =
      "second make short left real 0 inf; uncertain demand yield real 0 200; min 8*make %d*short left;"
          + "balance make short -left -demand yield = 0; cap make <= 100";

  private static void requireOptimum(Problem problem, Result result, double optimum) {
    assertThat(result.status()).as("%s", result.notes()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective().orElseThrow()).isCloseTo(optimum, within(2e-3));
    assertThat(Kadapt.check(problem, result.plan().orElseThrow()).objective().orElseThrow())
        .isCloseTo(optimum, within(2e-3));
  }

  private static Options options(int k) {
    return Options.policies(k).withNodeLimit(3000);
  }

  private static Problem balanceOver(int penalty, Risk risk, double[]... days) {
    ScenarioTable.Builder table = ScenarioTable.builder(List.of("demand", "yield"));
    List.of(days).forEach(table::row);
    return Stated.problem(BALANCE.formatted(penalty)).over(new TableSet(table.build(), risk, 0));
  }

  /** The second day needs 99 to be made, and a plane can pass through any three days. */
  @ParameterizedTest
  @EnumSource(names = {"AUTO", "SCIP"})
  void aPenalisedRuleMayBeNegativeBetweenTheDaysOfATable(Backend backend) {
    Problem problem =
        balanceOver(
            700, Risk.WORST, new double[] {105, 20}, new double[] {108, 9}, new double[] {100, 8});
    Options options = options(1).withRecourse(Recourse.AFFINE).withBackend(backend);
    requireOptimum(problem, Kadapt.solve(problem, options), 792);
  }

  /** Past the cap, the shortfall is the net demand less 100, which the other days make negative. */
  @Test
  void aPenalisedRuleMayBeNegativeWhereAnotherPolicyServes() {
    Problem problem =
        balanceOver(
            7000,
            Risk.MEAN,
            new double[] {90, 0},
            new double[] {95, 0},
            new double[] {101, 0},
            new double[] {104, 0});
    double mean = (8 * (90 + 95 + 100 + 100) + 7000 * (1 + 4)) / 4.0;
    requireOptimum(problem, Kadapt.solve(problem, options(2).withRecourse(Recourse.AFFINE)), mean);
  }

  /** Doubles near 4e13 are 0.008 apart, which is far more than the usual tolerance of a row. */
  @ParameterizedTest
  @ValueSource(doubles = {1234567.81, 1234567.83, 1234567.87, 1234567.89})
  void aRuleKeepsAFarBoundOnlyWithinItsRoundOff(double slope) {
    Problem problem =
        Stated.problem(
                "second y real 4e13 4.0001e13; second w real 0 inf; uncertain z real 0 9;"
                    + "min 1e-6*y w -4e7; r 1e-6*y 1e-6*w -%s*z >= %s"
                        .formatted(slope / 1e6, 4e7 - slope / 1e6))
            .over(
                new TableSet(
                    ScenarioTable.builder(List.of("z")).row(1).row(3).build(), Risk.MEAN, 0));
    requireOptimum(
        problem, Kadapt.solve(problem, options(1).withRecourse(Recourse.AFFINE)), slope / 1e6);
  }

  /** The limit gives {@code far} a unit so large that round-off along it would look like a ray. */
  @Test
  void aFreeVariableWithAFarLimitIsNotUnbounded() {
    Problem problem =
        Stated.problem(
            """
            first x real 0 inf; second y spare real 0 inf; second w real 0 9; second far real -inf inf
            uncertain z real -1 0; min 3*x 3*y 7*w -8*far 21*spare 1518918504
            limit far <= 189864813; r -4*z -x -y w >= 7; s -z w -spare <= -2
            """);
    double cost = 7 * 7 + 21 * 9;
    Plan nothing = new Plan(Map.of(), List.of());
    assertThat(Kadapt.checkReplanned(problem, nothing).objective().orElseThrow())
        .isCloseTo(cost, within(1e-3));
    requireOptimum(problem, Kadapt.solve(problem, options(Options.ANY)), cost);
  }

  /** Only the vertex (−1, 3) costs 21. The others cost at most 1, and so rest on its floor. */
  @ParameterizedTest
  @EnumSource(names = {"AUTO", "SCIP"})
  void aScenarioThatIsServedAtTheWorstCostIsNotTheWorstScenario(Backend backend) {
    Problem problem =
        Stated.problem(
            """
            first x int 0 1; second y2 real 0 5; second y3 real -inf inf
            second y4 y6 y7 y1 y5 real 0 inf; uncertain z0 real -1 1; uncertain z1 real 0 3
            min 5*y2 8*y3 -6*y4 1000*y6 3*y7 -14; r0 y3 >= -3; r1 y2 -y1 2*y3 y4 z0 <= 1
            r2 2*y1 -y2 4*z1 2*z0 -y6 <= 6; r3 -10*y3 -4*z1 -2*y7 <= -24; set 2*z0 2*z1 <= 4
            """);
    Result result = Kadapt.solve(problem, options(Options.ANY).withBackend(backend));
    requireOptimum(problem, result, 21);
    Plan replanned = new Plan(result.plan().orElseThrow().firstStage(), List.of());
    for (Map<String, Double> worst :
        List.of(result.worstScenario(), Kadapt.check(problem, replanned).scenario())) {
      assertThat(worst.get("z0")).isCloseTo(-1, within(1e-9));
      assertThat(worst.get("z1")).isCloseTo(3, within(1e-9));
    }
  }
}
