package io.kadapt.internal.milp;

import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** How HiGHS and SCIP behave as guests in a process, and in a method that works in turns. */
class NativeSolversTest {
  static Stream<MilpSolver> libraries() {
    return Stream.of(new HighsSolver(), new ScipSolver());
  }

  /** Several knapsack rows, which need some branching. */
  private static Milp knapsacks() {
    SplittableRandom random = new SplittableRandom(3);
    Milp milp = new Milp();
    for (int j = 0; j < 20; j++) {
      milp.addColumn(0, 1, true, -random.nextInt(50, 100));
    }
    for (int i = 0; i < 4; i++) {
      for (int j = 0; j < 20; j++) {
        milp.addEntry(j, random.nextInt(30, 100));
      }
      milp.endRow(Double.NEGATIVE_INFINITY, 600);
    }
    return milp;
  }

  /** A watcher verifies the points that it hears, which may take the same library. */
  @ParameterizedTest
  @MethodSource("libraries")
  void aSearchSurvivesCallsFromWithinItself(MilpSolver library) {
    double optimum = library.solve(knapsacks(), POSITIVE_INFINITY, Stop.NEVER).objective();
    List<Double> inner = new ArrayList<>();
    Stop calling =
        Stop.NEVER.or(
            () -> {
              if (inner.size() < 6) {
                inner.add(library.solve(knapsacks(), POSITIVE_INFINITY, Stop.NEVER).objective());
              }
              return false;
            });
    assertThat(library.solve(knapsacks(), POSITIVE_INFINITY, calling).objective())
        .isEqualTo(optimum);
    assertThat(inner).containsOnly(optimum);
  }

  @ParameterizedTest
  @MethodSource("libraries")
  void aStopThatBlocksSuspendsTheSearchOnItsOwnThread(MilpSolver library) {
    double optimum = library.solve(knapsacks(), POSITIVE_INFINITY, Stop.NEVER).objective();
    Set<Thread> askers = new HashSet<>();
    AtomicInteger asked = new AtomicInteger();
    Stop turns =
        Stop.NEVER.or(
            () -> {
              askers.add(Thread.currentThread());
              LockSupport.parkNanos(asked.incrementAndGet() < 6 ? 30_000_000 : 0);
              return false;
            });
    MilpResult result = library.solve(knapsacks(), POSITIVE_INFINITY, turns);
    assertThat(result.outcome()).isEqualTo(Outcome.OPTIMAL);
    assertThat(result.objective()).isEqualTo(optimum);
    assertThat(askers).containsExactly(Thread.currentThread());
    assertThat(asked).hasValueGreaterThan(6);
  }

  @ParameterizedTest
  @MethodSource("libraries")
  void aStopThatHoldsOnlyForAMomentIsNoDoubt(MilpSolver library) {
    AtomicInteger asked = new AtomicInteger();
    Stop once = Stop.NEVER.or(() -> asked.incrementAndGet() == 3);
    assertThat(library.solve(knapsacks(), POSITIVE_INFINITY, once).outcome())
        .isEqualTo(Outcome.STOPPED);
  }

  @ParameterizedTest
  @MethodSource("libraries")
  void aWatcherHearsPointsAndValidBounds(MilpSolver library) {
    Milp milp = knapsacks();
    List<Double> objectives = new ArrayList<>();
    List<Double> bounds = new ArrayList<>();
    milp.watch(
        new Milp.Watcher() {
          @Override
          public void point(double[] point) {
            objectives.add(milp.objective(point));
          }

          @Override
          public void bound(double bound) {
            bounds.add(bound);
          }
        });
    milp.startFrom(new double[milp.columns()]);
    MilpResult result = library.solve(milp, POSITIVE_INFINITY, Stop.NEVER);
    assertThat(result.bound()).isCloseTo(result.objective(), within(1e-6));
    assertThat(objectives).contains(result.objective());
    assertThat(bounds).isNotEmpty().allMatch(bound -> bound <= result.objective());
  }

  @ParameterizedTest
  @MethodSource("libraries")
  void whatIsThrownInsideTheSearchReachesTheCaller(MilpSolver library) {
    AtomicInteger asked = new AtomicInteger();
    Stop fails =
        Stop.NEVER.or(
            () -> {
              if (asked.incrementAndGet() == 3) {
                throw new OutOfMemoryError("inside");
              }
              return false;
            });
    assertThatThrownBy(() -> library.solve(knapsacks(), POSITIVE_INFINITY, fails))
        .hasMessage("inside");
  }

  @ParameterizedTest
  @MethodSource("libraries")
  @EnabledOnOs(OS.LINUX)
  void theHostKeepsItsStandardStreams(MilpSolver library) {
    library.solve(knapsacks(), POSITIVE_INFINITY, Stop.NEVER);
    NativeLibrary c = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);
    assertThat(Stream.of("stdout", "stderr"))
        .map(name -> c.getGlobalVariableAddress(name).getPointer(0))
        .map(stream -> c.getFunction("fileno").invokeInt(new Object[] {stream}))
        .containsExactly(1, 2);
  }

  /** Rows in many units, of which the last contradicts a positive combination of the others. */
  private static Milp infeasible(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Milp lp = new Milp();
    double[] sum = new double[30];
    double side = 0;
    Arrays.stream(sum).forEach(zero -> lp.addColumn(0, POSITIVE_INFINITY, false, 1));
    for (int i = 0; i < 40; i++) {
      double unit = Math.pow(10, random.nextInt(-2, 3));
      double weight = random.nextDouble() / unit;
      for (int j = 0; j < sum.length; j++) {
        double entry = random.nextInt(4) == 0 ? unit * random.nextDouble(-1, 3) : 0;
        lp.addEntry(j, entry);
        sum[j] += weight * entry;
      }
      lp.endRow(Double.NEGATIVE_INFINITY, unit);
      side += weight * unit;
    }
    for (int j = 0; j < sum.length; j++) {
      lp.addEntry(j, sum[j]);
    }
    lp.endRow(side + 0.01, POSITIVE_INFINITY);
    return lp;
  }

  @Test
  void anInfeasibleLpIsProvedByARayEvenIfTheLibraryGivesNone() {
    MilpSolver givesUp = (milp, cutoff, stop) -> MilpResult.without(Outcome.DOUBT);
    for (int seed = 0; seed < 20; seed++) {
      Milp lp = infeasible(seed);
      MilpResult useless =
          seed % 2 == 0
              ? MilpResult.refuted(new double[lp.rows()])
              : MilpResult.without(Outcome.DOUBT);
      MilpSolver library =
          (milp, cutoff, stop) ->
              milp.columns() == lp.columns()
                  ? useless
                  : new HighsSolver().solve(milp, cutoff, stop);
      MilpResult result =
          new CheckedSolver(library, givesUp, givesUp).solve(lp, POSITIVE_INFINITY, Stop.NEVER);
      assertThat(result.outcome()).as("seed %d", seed).isEqualTo(Outcome.NONE);
      assertThat(DualRay.refutes(lp, result.multipliers())).isTrue();
    }
  }

  @Test
  void aFeasibleLpHasNoRay() {
    assertThat(DualRay.find(knapsacks().relax(), new HighsSolver(), Stop.NEVER).outcome())
        .isEqualTo(Outcome.DOUBT);
  }
}
