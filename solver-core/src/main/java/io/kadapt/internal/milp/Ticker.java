package io.kadapt.internal.milp;

import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Repeats a short task beside blocking work. Once {@link #close} returns, it never runs again. */
public final class Ticker implements AutoCloseable {
  private static final ScheduledThreadPoolExecutor TIMER = timer();

  private final ScheduledFuture<?> schedule;
  private boolean closed;

  public Ticker(Duration period, Runnable task) {
    long nanos = period.toNanos();
    schedule = TIMER.scheduleWithFixedDelay(() -> tick(task), nanos, nanos, TimeUnit.NANOSECONDS);
  }

  private static ScheduledThreadPoolExecutor timer() {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = new Thread(task, "kadapt-ticker");
              thread.setDaemon(true);
              return thread;
            });
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(1, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }

  private synchronized void tick(Runnable task) {
    if (!closed) {
      task.run();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    schedule.cancel(false);
  }
}
