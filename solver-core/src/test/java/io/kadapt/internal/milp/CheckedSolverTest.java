package io.kadapt.internal.milp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** Libraries that are wrong on purpose, and the real ones where exact arithmetic cannot step in. */
class CheckedSolverTest {
  private static final double NO_CUTOFF = Double.POSITIVE_INFINITY;
  private static final MilpSolver GIVES_UP =
      (milp, cutoff, stop) -> MilpResult.without(Outcome.DOUBT);

  /** Six units must pass one of two switches: the optimum is 74. */
  static Milp switched(double bigM) {
    Milp milp = new Milp();
    milp.addEntry(milp.addColumn(0, Double.POSITIVE_INFINITY, false, 1), 1);
    milp.addEntry(milp.addColumn(0, Double.POSITIVE_INFINITY, false, 9), 1);
    milp.endRow(6, Double.POSITIVE_INFINITY);
    for (int j = 0; j < 2; j++) {
      milp.addEntry(j, 1);
      milp.addEntry(milp.addColumn(0, 1, true, j == 0 ? 100 : 20), -bigM);
      milp.endRow(Double.NEGATIVE_INFINITY, 0);
    }
    return milp;
  }

  private static MilpResult solve(Milp milp, MilpSolver first, MilpSolver second) {
    return new CheckedSolver(first, second, GIVES_UP).solve(milp, NO_CUTOFF, Stop.NEVER);
  }

  private static MilpSolver claiming(double... point) {
    return (milp, cutoff, stop) -> new MilpResult(Outcome.OPTIMAL, milp.objective(point), point);
  }

  @Test
  void oneLibrarysInfeasibleIsNotBelieved() {
    MilpSolver denies = (milp, cutoff, stop) -> MilpResult.without(Outcome.NONE);
    assertThat(solve(switched(10), denies, new HighsSolver()).objective())
        .isCloseTo(74, within(1e-9));
    assertThat(solve(switched(10), denies, GIVES_UP).outcome()).isEqualTo(Outcome.DOUBT);
  }

  @Test
  void besideABigMOneLibrarysOptimalIsNotBelieved() {
    assertThat(solve(switched(1e7), claiming(6, 0, 1, 0), new HighsSolver()).objective())
        .isCloseTo(74, within(1e-9));
    assertThat(
            new CheckedSolver(claiming(6, 0, 1, 0), GIVES_UP)
                .solve(switched(1e7), NO_CUTOFF, Stop.NEVER)
                .objective())
        .isCloseTo(74, within(1e-9));
  }

  @Test
  void anLpsMultipliersMustProveItsBound() {
    Milp lp = switched(10).relax();
    MilpSolver lies =
        (milp, cutoff, stop) ->
            new MilpResult(
                Outcome.OPTIMAL, 66, new double[] {6, 0, 0.6, 0}, 66, new double[] {11, -10, -2});
    lp.setCost(1, 1);
    assertThat(solve(lp, lies, GIVES_UP).outcome()).isEqualTo(Outcome.DOUBT);
    assertThat(solve(lp, new HighsSolver(), GIVES_UP).objective()).isCloseTo(18, within(1e-9));
  }

  @Test
  void aTrickleThroughAHugeBigMIsBranchedAwayButProvesNothing() {
    MilpResult result = solve(switched(1e12), new ScipSolver(), new HighsSolver());
    assertThat(result.objective()).isCloseTo(74, within(1e-6));
    assertThat(result.outcome()).isEqualTo(Outcome.DOUBT);
    assertThat(result.bound()).isEqualTo(Double.NEGATIVE_INFINITY);
  }

  @Test
  void aPointThatMissesARowIsMended() {
    Milp milp = switched(10);
    double[] mended =
        Polish.mended(milp, new double[] {0, 6 - 1e-7, 0, 1}, new HighsSolver(), Stop.NEVER);
    assertThat(mended).containsExactly(new double[] {0, 6, 0, 1}, within(1e-12));
  }
}
