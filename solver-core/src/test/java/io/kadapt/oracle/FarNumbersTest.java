package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.WorstCase;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.formulation.SlopePatterns;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parameters, variables and costs that lie far from zero, relative to their ranges. */
class FarNumbersTest {
  private static final Options AFFINE = Options.policies(1).withRecourse(Recourse.AFFINE);

  private static void requireOptimum(Result result, double optimum) {
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective().orElseThrow()).isCloseTo(optimum, within(3e-6 * optimum));
    assertThat(result.bound().orElseThrow()).isBetween(optimum * (1 - 3e-6), optimum * (1 + 3e-7));
  }

  @Test
  void aPlanThatFailsInACornerOfAFarBoxIsNotRobust() {
    Problem problem =
        Stated.problem(
            "second y real 0 inf; second w int 0 1; uncertain p q real 2e7 20000500; min 3*y 900*w; r 1.3*p 2.1*q -y -60*w <= 0");
    Plan plan =
        new Plan(Map.of(), List.of(Map.of("y", 68000700.0), Map.of("y", 68000200.0, "w", 1.0)));
    WorstCase worst = Kadapt.check(problem, plan);
    assertThat(worst.robust()).isFalse();
    assertThat(worst.scenario()).isEqualTo(Map.of("p", 20000500.0, "q", 20000500.0));
  }

  /** Two ways at 0.25 + p and 0.25 + 3q: the worst case is where they meet, at p = 3/4. */
  @ParameterizedTest
  @ValueSource(strings = {"-1e9", "-1e9*one"})
  void aBaselineInEveryCostHidesNothing(String cancelling) {
    Problem problem =
        Stated.problem(
            "second a b c int 0 1; first one real 0 inf; uncertain p q real 0 1; set p q <= 1; pick a b c = 1; fix one = 1;"
                + "min 1000000000.25*a 1000000000.25*b 1000000001.125*c p*a 3*q*b "
                + cancelling);
    requireOptimum(Kadapt.solve(problem, Options.policies(2)), 1);
  }

  @Test
  void farVariablesWithoutBoundsAreCentredOnTheFirstAnswer() {
    Problem problem =
        Stated.problem(
            "first x y real -inf inf; uncertain p real 0 1; min 2*x y -3e8; r x y -p >= 2e8; s x -y -0.5*p >= 0");
    requireOptimum(Kadapt.solve(problem, Options.policies(1)), 1.75);
  }

  /** Each policy meets the row in one scenario only, and misses it by 5e-5 in the other. */
  @Test
  void variablesWithoutBoundsArePlacedByTheConstantsOfTheirRows() {
    Problem problem =
        Stated.problem(
            "second x y real -inf inf; uncertain p int 0 1; min p; r 1e-5*p*x -1e-5*y -10*p = -30; s x -y = -1999995; t x <= 1000009");
    Map<String, Double> policy = Map.of("x", 1000005.0, "y", 3000000.0);
    assertThat(Kadapt.check(problem, new Plan(Map.of(), List.of(policy))).robust()).isFalse();
  }

  @Test
  void aColumnInNoRowKeepsItsCostBesideALargeOne() {
    Problem problem = Stated.problem("first x real 0 inf; first y real 0 2e4; max 8e4*x -8e9*y");
    assertThat(Kadapt.solve(problem, Options.policies(1)).status()).isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void affineRulesFollowAFarParameter() {
    Problem problem =
        Stated.problem(
            "second y real 1e6 1000004; second w real 0 inf; uncertain p real 5e8 500000006; min y 3*w -1e6; r y w -p = -499000000");
    Result result = Kadapt.solve(problem, AFFINE);
    requireOptimum(result, 10);
    assertThat(
            Kadapt.choose(problem, result.plan().orElseThrow(), Map.of("p", 500000006.0))
                .objective()
                .orElseThrow())
        .isCloseTo(10, within(1e-5));
  }

  @Test
  void boundsAndTheSetAreJudgedInTheUsersUnits() {
    Problem problem =
        Stated.problem(
            "first x real 0 8e6; second y real 0 1; uncertain p real 3e6 3000001; max x y; r y p <= 3000002");
    assertThat(Kadapt.check(problem, new Plan(Map.of("x", 8000002.0), List.of(Map.of()))).faults())
        .singleElement()
        .asString()
        .contains("'x' is 8000002");
    Plan plan = new Plan(Map.of("x", 8000000.0000005), List.of(Map.of()));
    assertThat(Kadapt.check(problem, plan).objective()).hasValue(8e6);
    assertThat(Kadapt.choose(problem, plan, Map.of("p", 2999999.5)).insideSet()).isFalse();
    assertThat(Kadapt.choose(problem, plan, Map.of("p", 3000000.5)).insideSet()).isTrue();
  }

  @Test
  void aParameterWithEqualBoundsIsANumber() {
    Problem problem =
        Stated.problem(
            "second make real 0 inf; uncertain rate real 0.5 0.5; uncertain need real 3 7; min make; meet rate*make -need = 0");
    Result result = Kadapt.solve(problem, AFFINE);
    requireOptimum(result, 14);
    assertThat(Kadapt.choose(problem, result.plan().orElseThrow(), Map.of("need", 4.0)).objective())
        .hasValue(8);
  }

  @Test
  void rulesThatAreZeroOnAFlatSetAreLeftOut() {
    Problem problem =
        Stated.problem(
            "first open0 open1 int 0 1; second a0 a1 b0 b1 real 0 inf; uncertain p q real 2 4; set p q = 6;"
                + "min 5*open0 50*open1 a0 a1 2*b0 2*b1; c0 a0 a1 -9*open0 <= 0; c1 b0 b1 -9*open1 <= 0; r a0 b0 -p >= 0; s a1 b1 -q >= 0");
    Formulation lifted =
        Formulation.of(problem, Stop.NEVER)
            .suiting(
                new Plan(
                    Map.of(), List.of(Map.of()), List.of(Map.of("b0", Map.of("p", 1.0, "q", 1.0)))),
                Stop.NEVER);
    Plan noisy =
        new Plan(
            Map.of("open0", 1.0),
            List.of(Map.of("a0", 3.9999999999999, "a1", 4.0, "b0", -1.5, "b1", 3.1e-13)),
            List.of(Map.of("b0", Map.of("p", 0.25, "q", 0.25))));
    assertThat(lifted.plan(lifted.cleaned(lifted.points(noisy), Stop.NEVER)))
        .isEqualTo(
            new Plan(
                Map.of("open0", 1.0), List.of(Map.of("a0", 4.0, "a1", 4.0)), List.of(Map.of())));
    Plan solved = Kadapt.solve(problem, AFFINE).plan().orElseThrow();
    assertThat(solved.slopes().get(0)).doesNotContainKeys("b0", "b1");
    assertThat(solved.policies().get(0)).doesNotContainKeys("b0", "b1");
  }

  /** Stock passes each period's slopes on to every other. */
  @Test
  void aLongHorizonStartsWithFewSlopesAndNeverHasTooMany() {
    StringBuilder text = new StringBuilder("second stockBefore real 0 0;");
    StringBuilder cost = new StringBuilder("min");
    String before = "stockBefore";
    for (int t = 0; t < 600; t++) {
      text.append(
          "second buy%d stock%d real 0 inf; uncertain p%d real 0 1; r%d buy%d %s -stock%d -4*p%d = 9;"
              .formatted(t, t, t, t, t, before, t, t));
      cost.append(" %d*buy%d stock%d".formatted(2 + t % 4, t, t));
      before = "stock" + t;
    }
    Problem problem = Stated.problem(text.append(cost).toString());
    List<Long> sizes =
        SlopePatterns.rising(problem, Stop.NEVER).stream().map(SlopePatterns::size).toList();
    assertThat(sizes).isSorted().allMatch(size -> size <= 200_000);
    assertThat(sizes.get(0)).isLessThan(2000);
    Result cancelled = Kadapt.solve(problem, AFFINE.withCancellation(() -> true));
    assertThat(cancelled.stoppedBy()).isEqualTo(StoppedBy.CANCELLED);
  }
}
