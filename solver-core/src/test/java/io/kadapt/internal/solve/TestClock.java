package io.kadapt.internal.solve;

import io.kadapt.internal.method.Lane;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Guidance;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A clock that only the solver's estimates of its own work advance, whatever the machine's speed.
 * It promises progress only on one thread: of several, one that waits can use up the whole limit
 * before another has had the processor.
 */
public final class TestClock implements Clock {
  private final AtomicLong nanos = new AtomicLong();

  /** The scheduler and the methods that users get, with the time limit on a new such clock. */
  public static Setup setup() {
    return setup(1);
  }

  /** For a solve that must get somewhere on so many threads. Several go by the wall clock. */
  public static Setup setup(int threads) {
    return new Setup(Advice.of(Guidance.LEAST_VIOLATED), MethodTable.ROWS, suiting(threads));
  }

  private static Clock suiting(int threads) {
    return threads == 1 ? new TestClock() : Clock.WALL;
  }

  /**
   * With a tree that waits its turn, so that a tiny problem is not over before the others start.
   */
  public static Setup withoutHeadStart(Advice advice, int threads) {
    List<MethodRow> rows =
        MethodTable.ROWS.stream()
            .map(row -> row.type() == TreeMethod.class ? row.in(Lane.PROVE) : row)
            .toList();
    return new Setup(advice, rows, suiting(threads));
  }

  @Override
  public long nanos() {
    return nanos.get();
  }

  @Override
  public void charge(long estimatedNanos) {
    nanos.addAndGet(estimatedNanos);
  }
}
