package io.kadapt.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import io.kadapt.model.Problem;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private final Scheduler scheduler = new Scheduler();

  private final class Counting implements Method {
    private final Contribution contribution = new Contribution();
    private final boolean pays;
    private final int most;
    int turns;
    boolean closed;

    Counting(boolean pays, int most) {
      this(pays, most, Priority.NONE);
    }

    Counting(boolean pays, int most, Priority priority) {
      this.pays = pays;
      this.most = most;
      scheduler.add(this, contribution, () -> true, outlook -> priority);
    }

    @Override
    public void work(Slice slice) {
      turns++;
      if (pays) {
        contribution.notePlan(2, 1, 1);
      }
    }

    @Override
    public boolean done() {
      return turns == most;
    }

    @Override
    public void close() {
      closed = true;
    }
  }

  @Test
  void timeGoesToWhatPaysButNoMethodStarves() {
    Counting idle = new Counting(false, -1);
    Counting paying = new Counting(true, -1);
    scheduler.run(Clock.counting(), Stop.NEVER, () -> idle.turns + paying.turns < 300);

    assertThat(idle.turns).isBetween(5, 30);
  }

  @Test
  void aMethodThatIsOwedHalfGetsItWhateverTheOthersClaim() {
    Counting dominant = new Counting(true, -1, Priority.DOMINANT);
    Counting half = new Counting(false, -1, Priority.HALF);
    scheduler.run(Clock.counting(), Stop.NEVER, () -> dominant.turns + half.turns < 100);
    assertThat(half.turns).isBetween(49, 52);
  }

  @Test
  void aMethodThatComesFirstHasEveryTurnUntilItIsDone() {
    Counting dominant = new Counting(true, -1, Priority.DOMINANT);
    Counting first = new Counting(false, 5, Priority.FIRST);
    scheduler.run(Clock.counting(), Stop.NEVER, () -> !first.done());
    assertThat(dominant.turns).isZero();
  }

  @Test
  void everyMethodIsClosedEvenIfOneThrows() {
    Counting before = new Counting(false, -1);
    Method broken =
        new Method() {
          @Override
          public void work(Slice slice) {}

          @Override
          public void close() {
            throw new IllegalStateException("broken");
          }
        };
    scheduler.add(broken, new Contribution(), () -> true, outlook -> Priority.NONE);
    Counting after = new Counting(false, -1);
    assertThatThrownBy(scheduler::close).hasMessage("broken");
    assertThat(List.of(before.closed, after.closed)).containsOnly(true);
  }

  @Test
  void itEndsOnceEveryMethodIsDone() {
    List<Counting> methods = List.of(new Counting(true, 3), new Counting(false, 7));
    scheduler.run(Clock.counting(), Stop.NEVER, () -> true);
    assertThat(methods).map(method -> method.turns).containsExactly(3, 7);
  }

  private static Resumable running(Consumer<Stop> body) {
    return new Resumable(new LoneBoard(Problem.builder().build(), 1)) {

      @Override
      protected void run() {
        body.accept(stop());
      }
    };
  }

  @Test
  void aResumableMethodGoesOnWhereItsTurnEndedAndWindsUpWhenClosed() {
    AtomicInteger polls = new AtomicInteger();
    Resumable method =
        running(
            stop -> {
              while (!stop.reached()) {
                polls.incrementAndGet();
              }
            });
    method.work(new Slice(1_000_000, Clock.counting(), Stop.NEVER));
    int first = polls.get();
    method.work(new Slice(1_000_000, Clock.counting(), Stop.NEVER));

    assertThat(first).isPositive();
    assertThat(polls.get()).isBetween(2 * first, 2 * first + 1);
    assertThat(method.done()).isFalse();
    method.close();
    assertThat(method.done()).isTrue();
  }

  @Test
  void aFailureOnAMethodsThreadReachesTheCaller() {
    Resumable method =
        running(
            stop -> {
              throw new IllegalStateException("broken");
            });
    assertThatThrownBy(() -> method.work(new Slice(1, Clock.counting(), Stop.NEVER)))
        .hasMessage("broken");
  }
}
