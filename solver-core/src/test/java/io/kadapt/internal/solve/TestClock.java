package io.kadapt.internal.solve;

import io.kadapt.internal.method.Priority;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Guidance;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A clock that only the solver's estimates of its own work advance, whatever the machine's speed.
 */
public final class TestClock implements Clock {
  private final AtomicLong nanos = new AtomicLong();

  /** The scheduler and the methods that users get, with the time limit on a new such clock. */
  public static Setup setup() {
    return new Setup(Advice.of(Guidance.LEAST_VIOLATED), MethodTable.ROWS, new TestClock());
  }

  /**
   * With a tree that waits its turn, so that a tiny problem is not over before the others start.
   */
  public static Setup withoutHeadStart(Advice advice) {
    List<MethodTable.Row> rows =
        MethodTable.ROWS.stream()
            .map(
                row ->
                    row.name().equals(MethodTable.TREE)
                        ? row.at(Priority.NONE, Priority.NONE)
                        : row)
            .toList();
    return new Setup(advice, rows, new TestClock());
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
