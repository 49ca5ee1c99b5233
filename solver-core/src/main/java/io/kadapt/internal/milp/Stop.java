package io.kadapt.internal.milp;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** When long work must end: at a deadline, or once it is cancelled. Safe on any thread. */
public final class Stop {
  /** A century: far enough to mean never, and near enough that nanoseconds do not overflow. */
  private static final Duration FOREVER = Duration.ofDays(36_500);

  public static final Stop NEVER = never(System::nanoTime);

  private final LongSupplier clock;
  private final long deadline;
  private final BooleanSupplier cancelled;

  /** Limits that are derived from this one go by {@code clock}, in nanoseconds. */
  public static Stop never(LongSupplier clock) {
    return new Stop(clock, clock.getAsLong() + FOREVER.toNanos(), () -> false);
  }

  private Stop(LongSupplier clock, long deadline, BooleanSupplier cancelled) {
    this.clock = clock;
    this.deadline = deadline;
    this.cancelled = cancelled;
  }

  public static Stop after(Duration limit) {
    return NEVER.within(limit);
  }

  /** This stop, or {@code limit} from now if that is sooner. */
  public Stop within(Duration limit) {
    if (limit.compareTo(FOREVER) >= 0) {
      return this;
    }
    long end = clock.getAsLong() + limit.toNanos();
    return end - deadline < 0 ? new Stop(clock, end, cancelled) : this;
  }

  /** This stop, or sooner once {@code condition} holds. */
  public Stop or(BooleanSupplier condition) {
    return new Stop(clock, deadline, () -> cancelled.getAsBoolean() || condition.getAsBoolean());
  }

  public boolean reached() {
    return clock.getAsLong() - deadline >= 0 || cancelled.getAsBoolean();
  }

  public double secondsLeft() {
    return Math.max(0, (deadline - clock.getAsLong()) / 1e9);
  }

  /** This much after the deadline, whether or not it is cancelled. */
  public Stop extended(Duration more) {
    return new Stop(clock, deadline + more.toNanos(), () -> false);
  }
}
