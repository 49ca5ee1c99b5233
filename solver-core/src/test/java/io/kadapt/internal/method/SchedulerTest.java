package io.kadapt.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private final Clock clock = Clock.counting();
  private boolean bounded = true;
  private final Scheduler scheduler = new Scheduler(new Horizon(clock, Stop.NEVER), () -> bounded);

  private static Scheduler.Claim claim(double prior, Lane... lanes) {
    return new Scheduler.Claim(Set.of(lanes), 1, prior, () -> true);
  }

  /** It uses each turn in full. */
  private final class Counting implements Method {
    private final Contribution contribution = new Contribution();
    private final int most;

    /** The share of the objective that each turn saves. */
    double saving;

    int turns;
    long nanos;
    boolean closed;

    Counting(double saving, Lane... lanes) {
      this(saving, -1, claim(0, lanes));
    }

    Counting(double saving, int most, Scheduler.Claim claim) {
      this.saving = saving;
      this.most = most;
      scheduler.add(this, contribution, claim);
    }

    @Override
    public void work(Slice slice) {
      turns++;
      while (!slice.over()) {
        slice.charge(1_000_000);
        nanos += 1_000_000;
      }
      contribution.notePlan(1 + saving, 1, 1);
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

  /** Runs for so many more seconds, and returns each method's share of them. */
  private double[] shares(double seconds, Counting... methods) {
    Arrays.stream(methods).forEach(method -> method.nanos = 0);
    long start = clock.nanos();
    scheduler.run(clock, Stop.NEVER, () -> clock.nanos() - start < 1e9 * seconds);
    return Arrays.stream(methods)
        .mapToDouble(m -> m.nanos / (double) (clock.nanos() - start))
        .toArray();
  }

  @Test
  void withoutGainsTheSharesAreFair() {
    assertThat(
            shares(
                10,
                new Counting(0, Lane.PLAIN),
                new Counting(0, Lane.IMPROVE),
                new Counting(0, Lane.IMPROVE),
                new Counting(0, Lane.PROVE)))
        .containsExactly(new double[] {0.25, 0.28, 0.28, 0.19}, within(0.02));
  }

  @Test
  void timeGoesToWhatPaysButThePlainFormulationKeepsItsShareAndNoMethodStarves() {
    assertThat(
            shares(
                10,
                new Counting(0, Lane.PLAIN),
                new Counting(0.01, Lane.IMPROVE),
                new Counting(0, Lane.IMPROVE),
                new Counting(0, Lane.PROVE)))
        .containsExactly(new double[] {0.25, 0.62, 0.08, 0.05}, within(0.02));
  }

  @Test
  void aMethodThatHasStalledLosesItsTimeToOneThatGainsLess() {
    Counting early = new Counting(0.01, Lane.IMPROVE);
    Counting late = new Counting(0, Lane.IMPROVE);
    shares(2);
    early.saving = 0;
    late.saving = 0.001;
    shares(4);
    assertThat(shares(4, late)[0]).isGreaterThan(0.7);
  }

  @Test
  void aPriorLeadsUntilAnotherMethodGains() {
    Counting trusted = new Counting(0, -1, claim(5, Lane.IMPROVE));
    Counting other = new Counting(0, Lane.IMPROVE);
    assertThat(shares(2, trusted)[0]).isGreaterThan(0.8);
    other.saving = 0.002;
    shares(3);
    assertThat(shares(3, other)[0]).isGreaterThan(0.7);
  }

  @Test
  void aMethodThatStartsHasEveryTurnUntilItIsDone() {
    Counting paying = new Counting(0.01, Lane.IMPROVE);
    Counting first = new Counting(0, 5, claim(0, Lane.START));
    scheduler.run(clock, Stop.NEVER, () -> !first.done());
    assertThat(paying.turns).isZero();
  }

  @Test
  void aStartLastsWhileItGainsAndForAPartOfTheHorizonAfterThat() {
    Counting endless = new Counting(0.01, Lane.START);
    Counting other = new Counting(0, Lane.IMPROVE);
    assertThat(shares(3, other)[0]).isZero();
    endless.saving = 0;
    assertThat(shares(1, other)[0]).isZero();
    assertThat(shares(1, other)[0]).isPositive();
  }

  @Test
  void theGuaranteedShareGoesToTheFirstPlainMethodThatHasWork() {
    Counting first = new Counting(0, 20, claim(0, Lane.PLAIN));
    Counting second = new Counting(0, Lane.PLAIN);
    new Counting(0, Lane.IMPROVE);
    new Counting(0, Lane.PROVE);
    scheduler.run(clock, Stop.NEVER, () -> !first.done());
    assertThat(second.turns).isZero();
    assertThat(shares(10, second)[0]).isCloseTo(0.25, within(0.02));
  }

  @Test
  void untilThereIsABoundProvingHasHalfTheFairShare() {
    bounded = false;
    Counting proving = new Counting(0, Lane.PROVE);
    new Counting(0, Lane.PLAIN);
    new Counting(0.01, Lane.IMPROVE);
    assertThat(shares(10, proving)[0]).isCloseTo(0.1, within(0.02));
  }

  @Test
  void theHorizonFollowsTheLimitWithinItsBoundsAndThenTheTimeSoFar() {
    long[] now = {0};
    Clock paced = () -> now[0];
    Stop never = Stop.never(paced::nanos);
    assertThat(new Horizon(paced, never.within(Duration.ofSeconds(6))).share(0.5))
        .isEqualTo(3_000_000_000L);
    Horizon generous = new Horizon(paced, never.within(Duration.ofHours(1)));
    assertThat(generous.share(0.1)).isEqualTo(1_000_000_000L);
    now[0] = 100_000_000_000L;
    assertThat(generous.share(0.1)).isEqualTo(10_000_000_000L);
  }

  @Test
  void everyMethodIsClosedEvenIfOneThrows() {
    Counting before = new Counting(0, Lane.IMPROVE);
    Method broken =
        new Method() {
          @Override
          public void work(Slice slice) {}

          @Override
          public void close() {
            throw new IllegalStateException("broken");
          }
        };
    scheduler.add(broken, new Contribution(), claim(0, Lane.IMPROVE));
    Counting after = new Counting(0, Lane.IMPROVE);
    assertThatThrownBy(scheduler::close).hasMessage("broken");
    assertThat(List.of(before.closed, after.closed)).containsOnly(true);
  }

  @Test
  void itEndsOnceEveryMethodIsDone() {
    List<Counting> methods =
        List.of(
            new Counting(0.01, 3, claim(0, Lane.IMPROVE)),
            new Counting(0, 7, claim(0, Lane.PROVE)));
    scheduler.run(clock, Stop.NEVER, () -> true);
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
