package io.kadapt.internal.milp;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each way in which a library can be wrong, on a stand-in that is. */
class LyingLibraryTest {
  private static final double OPTIMUM = 74;
  private static final double[] BEST = {0, 6, 0, 1};
  private static final double[] WORSE = {6, 0, 1, 0};
  private static final double[] CUTOFFS = {80, 200, POSITIVE_INFINITY};
  private static final MilpSolver GIVES_UP = always(MilpResult.without(Outcome.DOUBT));
  private static final MilpSolver DENIES = always(MilpResult.without(Outcome.NONE));
  private static final MilpSolver STOPS = always(MilpResult.without(Outcome.STOPPED));

  enum Lie {
    NOTHING_BELOW_THE_CUTOFF(MilpResult.without(Outcome.NONE)),
    NOTHING_WITH_A_FALSE_RAY(MilpResult.refuted(new double[] {1, -1, -1})),
    NOTHING_WITH_A_RAY_OF_NANS(MilpResult.refuted(new double[] {NaN, NaN, NaN})),
    UNBOUNDED(MilpResult.without(Outcome.UNBOUNDED)),
    OPTIMAL_WITHOUT_A_POINT(MilpResult.without(Outcome.OPTIMAL)),
    OPTIMAL_WITHOUT_A_BOUND(106, NEGATIVE_INFINITY, WORSE),
    OPTIMAL_WITH_A_GAP(106, 30, WORSE),
    OPTIMAL_WITH_A_BOUND_OF_NAN(106, NaN, WORSE),
    A_BOUND_ABOVE_ITS_OWN_POINT(106, 150, WORSE),
    AN_OBJECTIVE_THAT_IS_NOT_THE_POINTS(10, 10, WORSE),
    A_POINT_THAT_MISSES_A_ROW(0, 0, 0, 0, 0, 0),
    A_FRACTIONAL_POINT(66, 66, 6, 0, 0.6, 0),
    A_POINT_OUTSIDE_ITS_BOUNDS(-40, -40, 12, -6, 1, -1),
    A_POINT_OF_NANS(74, 74, NaN, NaN, 0, 1),
    A_POINT_THAT_IS_TOO_SHORT(74, 74, 0, 6),
    OPTIMAL_WITH_FALSE_MULTIPLIERS(
        new MilpResult(Outcome.OPTIMAL, 106, WORSE, 106, new double[] {20, 0, 0}));

    @SuppressWarnings("ImmutableEnumChecker") // It only returns a fixed claim.
    private final MilpSolver library;

    Lie(MilpResult claim) {
      library = always(claim);
    }

    Lie(double objective, double bound, double... point) {
      this(new MilpResult(Outcome.OPTIMAL, objective, point, bound, new double[0]));
    }
  }

  private static MilpSolver always(MilpResult claim) {
    return (milp, cutoff, stop) -> claim;
  }

  private static Milp program() {
    return CheckedSolverTest.switched(10);
  }

  private static MilpResult solve(MilpSolver first, MilpSolver second, double cutoff) {
    return new CheckedSolver(first, second, GIVES_UP).solve(program(), cutoff, Stop.NEVER);
  }

  @ParameterizedTest
  @EnumSource
  void aLieAloneProvesNothing(Lie lie) {
    for (double cutoff : CUTOFFS) {
      for (MilpResult result :
          List.of(solve(lie.library, GIVES_UP, cutoff), solve(GIVES_UP, lie.library, cutoff))) {
        assertThat(result.outcome()).isEqualTo(Outcome.DOUBT);
        assertThat(result.bound()).isLessThanOrEqualTo(OPTIMUM);
        assertThat(result.objective()).isGreaterThanOrEqualTo(OPTIMUM);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void anHonestLibraryOrExactArithmeticFindsTheOptimum(Lie lie) {
    for (double cutoff : CUTOFFS) {
      MilpResult corrected = solve(lie.library, new ScipSolver(), cutoff);
      assertThat(corrected.point()).containsExactly(BEST, within(1e-9));
      assertThat(corrected.bound()).isLessThanOrEqualTo(OPTIMUM + 1e-9);
      MilpResult exact =
          new CheckedSolver(lie.library, GIVES_UP).solve(program(), cutoff, Stop.NEVER);
      assertThat(exact.outcome()).isEqualTo(Outcome.OPTIMAL);
      assertThat(exact.objective()).isCloseTo(OPTIMUM, within(1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aCheckThatRunsOutOfTimeIsAStopAndNoDoubt(Lie lie) {
    MilpResult result = solve(lie.library, STOPS, 80);
    assertThat(result.outcome()).isEqualTo(Outcome.STOPPED);
    assertThat(result.bound()).isLessThanOrEqualTo(OPTIMUM);
    assertThat(
            new CheckedSolver(lie.library, GIVES_UP, STOPS)
                .solve(program(), 80, Stop.NEVER)
                .outcome())
        .isEqualTo(Outcome.STOPPED);
  }

  @Test
  void twoLibrariesConfirmThatNothingIsBelowACutoff() {
    assertThat(solve(new HighsSolver(), new ScipSolver(), 70).outcome()).isEqualTo(Outcome.NONE);
    assertThat(solve(new HighsSolver(), GIVES_UP, 70).outcome()).isEqualTo(Outcome.DOUBT);
  }

  @Test
  void aFaultyPresolveIsLeftOut() {
    MilpSolver faulty =
        (milp, cutoff, stop) ->
            (milp.presolve() ? Lie.OPTIMAL_WITHOUT_A_BOUND.library : new HighsSolver())
                .solve(milp, cutoff, stop);
    assertThat(solve(faulty, new ScipSolver(), 70).outcome()).isEqualTo(Outcome.NONE);
    assertThat(solve(faulty, GIVES_UP, 200).objective()).isCloseTo(OPTIMUM, within(1e-9));
  }

  @Test
  void besideABigMAWeakBoundIsAskedForAgainWithoutPresolve() {
    MilpSolver faulty =
        (milp, cutoff, stop) ->
            milp.presolve()
                ? new MilpResult(Outcome.OPTIMAL, OPTIMUM, BEST, 30, new double[0])
                : new HighsSolver().solve(milp, cutoff, stop);
    MilpResult result =
        new CheckedSolver(faulty, new ScipSolver(), GIVES_UP)
            .solve(CheckedSolverTest.switched(1e7), POSITIVE_INFINITY, Stop.NEVER);
    assertThat(result.outcome()).isEqualTo(Outcome.OPTIMAL);
    assertThat(result.objective()).isCloseTo(OPTIMUM, within(1e-9));
  }

  @Test
  void aRayAndAPointSettleWhetherAProgramIsUnbounded() {
    Milp falling = program();
    falling.addColumn(0, POSITIVE_INFINITY, false, -1);
    Milp empty = falling.copy().setBounds(0, 0, 1).setBounds(1, 0, 1);
    for (Milp milp : List.of(falling, empty, program())) {
      MilpSolver insists =
          (asked, cutoff, stop) ->
              (asked.equals(milp) ? Lie.UNBOUNDED.library : new ScipSolver())
                  .solve(asked, cutoff, stop);
      for (MilpSolver checked :
          List.of(
              new CheckedSolver(DENIES, insists, GIVES_UP),
              new CheckedSolver(insists, DENIES, GIVES_UP))) {
        assertThat(
                checked.solve(milp, POSITIVE_INFINITY, Stop.NEVER).outcome() == Outcome.UNBOUNDED)
            .isEqualTo(milp.equals(falling));
      }
    }
  }

  @Test
  void aFeasibleStartRefutesEvenTwoLibraries() {
    for (MilpSolver liar : List.of(DENIES, always(new MilpResult(Outcome.OPTIMAL, 106, WORSE)))) {
      Milp milp = program();
      milp.startFrom(BEST);
      MilpResult result = new CheckedSolver(liar, liar, GIVES_UP).solve(milp, 200, Stop.NEVER);
      assertThat(result.outcome()).isEqualTo(Outcome.DOUBT);
      assertThat(result.bound()).isEqualTo(NEGATIVE_INFINITY);
    }
  }

  @Test
  void anUnfinishedSearchCannotEndAProofByItsBound() {
    List<Double> heard = new ArrayList<>();
    Milp.Watcher watcher =
        new Milp.Watcher() {
          @Override
          public void point(double[] point) {}

          @Override
          public void bound(double bound) {
            heard.add(bound);
          }
        };
    MilpSolver boasts =
        (milp, cutoff, stop) -> {
          List.of(30.0, 80.0, POSITIVE_INFINITY, NaN).forEach(milp.watcher()::bound);
          return MilpResult.without(Outcome.STOPPED).with(Outcome.STOPPED, 80);
        };
    MilpResult result =
        new CheckedSolver(boasts, GIVES_UP).solve(program().watch(watcher), 80, Stop.NEVER);
    assertThat(result.bound()).isEqualTo(NEGATIVE_INFINITY);
    assertThat(heard).containsExactly(30.0);
  }

  @Test
  void aSearchWithANodeLimitAsksOneLibraryOnce() {
    List<Milp> asked = new ArrayList<>();
    MilpSolver counts =
        (milp, cutoff, stop) -> {
          asked.add(milp);
          return MilpResult.without(Outcome.NONE);
        };
    new CheckedSolver(counts, counts, counts).solve(program().limitNodes(5), 80, Stop.NEVER);
    assertThat(asked).hasSize(1);
  }
}
