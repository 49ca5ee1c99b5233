package io.kadapt.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.internal.Samples;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Lane;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Resumable;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a solve ends, its caller hears why, and no thread stays behind. */
@Timeout(300)
class LifeCycleTest {
  private static final Problem HARD = Samples.budgeting(40, true, 1);
  private static final Options UNTIMED =
      Options.policies(4).withTimeLimit(Duration.ofHours(1)).withThreads(3);

  /** The usual methods, and one that does this once there is a plan. */
  private static Setup with(Options options, Consumer<Board> action) {
    Function<MethodBoard, Method> create =
        board ->
            new Resumable(board) {
              @Override
              protected void run() {
                action.accept(board);
              }
            };
    MethodRow row =
        MethodRow.of("extra", Method.class, create, MethodRow.Reads.NOTHING_MORE, Lane.START)
            .needing(MethodRow.Need.PLAN);
    return plus(row, options);
  }

  private static Setup plus(MethodRow row, Options options) {
    Setup usual = TestClock.setup(options.threads());
    return new Setup(
        usual.advice(),
        Stream.concat(usual.methods().stream(), Stream.of(row)).toList(),
        usual.clock());
  }

  private static List<Thread> solverThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(t -> t.getName().startsWith("kadapt-"))
        .toList();
  }

  @Test
  void fiveHundredSolvesLeaveNoThreadBehind() throws InterruptedException {
    Set<Thread> before = Set.copyOf(solverThreads());
    for (int i = 0; i < 500; i++) {
      Problem problem = i % 50 == 0 ? HARD : Samples.budgeting(4, true, i);
      Options options = UNTIMED.withPolicies(2).withThreads(1 + i % 3);
      AtomicBoolean cancelled = new AtomicBoolean();
      if (i % 5 == 0) {
        Result result =
            Solve.run(
                problem,
                options.withCancellation(cancelled::get),
                with(options, board -> cancelled.set(true)));
        assertThat(result.plan()).isPresent();
      } else if (i % 5 == 1) {
        Setup broken = plus(throwing(), options);
        assertThatThrownBy(() -> Solve.run(HARD, options.withPolicies(6), broken))
            .hasMessage("broken");
      } else {
        assertThat(Solve.run(problem, options, TestClock.setup(options.threads())).status())
            .isEqualTo(Status.OPTIMAL);
      }
    }
    for (Thread thread : solverThreads()) {
      // A library that was slow to notice its end winds up by itself.
      thread.join(before.contains(thread) ? 1 : 5000);
    }
    assertThat(solverThreads()).isSubsetOf(before);
  }

  private static MethodRow throwing() {
    Method method =
        slice -> {
          throw new IllegalStateException("broken");
        };
    return MethodRow.of(
        "broken", Method.class, board -> method, MethodRow.Reads.NOTHING_MORE, Lane.START);
  }

  @Test
  void anInterruptEndsEverySearchThreadAndStaysSet() {
    Thread caller = Thread.currentThread();
    for (int i = 0; i < 10; i++) {
      Result result =
          Solve.run(HARD, UNTIMED.withSeed(i), with(UNTIMED, board -> caller.interrupt()));
      assertThat(Thread.interrupted()).isTrue();
      assertThat(result.stoppedBy()).isEqualTo(StoppedBy.CANCELLED);
      assertThat(result.plan()).isPresent();
    }
  }

  @Test
  void cancellingAListOfKGivesThePlanSoFarForEach() {
    AtomicBoolean cancelled = new AtomicBoolean();
    Solutions solutions =
        Solve.run(
            HARD,
            UNTIMED.withCancellation(cancelled::get),
            List.of(1, 2, 3),
            with(UNTIMED, board -> cancelled.set(true)));
    assertThat(solutions.entries())
        .allSatisfy(
            entry -> assertThat(entry.result().plan().orElseThrow().policies()).hasSize(entry.k()));
    assertThat(solutions.last().result().notes()).contains("All 3 policies are the same.");
  }

  @Test
  void aListenersExceptionEndsTheSolveAndReachesTheCaller() {
    Options options =
        UNTIMED.withListener(
            progress -> {
              throw new IllegalStateException("from the listener");
            });
    assertThatThrownBy(() -> Kadapt.solve(HARD, options)).hasMessage("from the listener");
  }

  @Test
  void anErrorOnAMethodsThreadReachesTheCallerAsItIs() {
    Setup exhausted =
        with(
            UNTIMED,
            board -> {
              throw new OutOfMemoryError("no room");
            });
    assertThatThrownBy(() -> Solve.run(HARD, UNTIMED, exhausted))
        .isInstanceOf(OutOfMemoryError.class);
  }

  @Test
  void aTimeLimitOnTheTestsClockEndsSeveralThreads() {
    Setup setup = TestClock.setup();
    Options brief = UNTIMED.withTimeLimit(Duration.ofMillis(200));
    Plan start = Solve.run(HARD, brief.withThreads(1), TestClock.setup()).plan().orElseThrow();
    Result result = Solve.run(HARD, brief.withStart(start), setup);
    assertThat(result.stoppedBy()).isEqualTo(StoppedBy.TIME_LIMIT);
    assertThat(result.plan()).isPresent();
    assertThat(result.seconds()).isEqualTo(setup.clock().nanos() / 1e9);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5, Options.ANY})
  void aBoundThatAPlanBeatsIsDroppedWhateverItsScope(int policies) {
    Problem problem = Samples.budgeting(20, true, 1);
    Options options = UNTIMED.withThreads(1).withTimeLimit(Duration.ofMillis(400));
    Setup lying = with(options, board -> board.prove(policies, board.incumbent().objective() + 1));
    Solutions solutions = Solve.run(problem, options, List.of(2, 3), lying);
    assertThat(solutions.unlimited()).isEmpty();
    for (Solutions.Entry entry : solutions.entries()) {
      assertThat(entry.result().status()).isEqualTo(Status.FEASIBLE);
      assertThat(entry.result().bound()).isEmpty();
      assertThat(entry.result().notes()).anyMatch(note -> note.contains("beat a bound"));
    }
  }
}
