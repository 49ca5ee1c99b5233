package io.kadapt.internal.search;

import io.kadapt.internal.milp.Stop;

/** A stretch of one method's time. */
public final class Slice {
  private final long nanos;
  private final Clock clock;
  private final Stop stop;
  private final Stop limit;
  private final long started;
  private final double secondsAtStart;

  /** {@code limit} is the end of the whole search. */
  public Slice(long nanos, Clock clock, Stop limit) {
    this.nanos = Math.max(1, nanos);
    this.clock = clock;
    this.limit = limit;
    started = clock.nanos();
    secondsAtStart = secondsLeft();
    stop = clock.paced() ? limit.or(() -> nanosSpent() >= this.nanos) : limit;
  }

  /** A slice that starts now and is this fraction as long. */
  public Slice part(double fraction) {
    return new Slice((long) (nanos * fraction), clock, limit);
  }

  public long length() {
    return nanos;
  }

  public Clock clock() {
    return clock;
  }

  /** Of the whole search; +∞ where the clock is not paced. */
  public double secondsLeft() {
    return clock.paced() ? limit.secondsLeft() : Double.POSITIVE_INFINITY;
  }

  /** For solver calls: the end of the slice on a paced clock, and otherwise that of the search. */
  public Stop stop() {
    return stop;
  }

  /** {@link #stop}, or this much more time. */
  public Stop atMost(long moreNanos) {
    long end = nanosSpent() + moreNanos;
    return stop.or(() -> nanosSpent() > end);
  }

  /** For work that is lost unless it is finished: the end of the search. */
  public Stop limit() {
    return limit;
  }

  public void charge(long estimatedNanos) {
    clock.charge(estimatedNanos);
  }

  public long nanosSpent() {
    return clock.nanos() - started;
  }

  /** The fraction that is used up: of the slice or, if that is more, of the time that was left. */
  public double spent() {
    double own = (double) nanosSpent() / nanos;
    return clock.paced() && secondsAtStart > 0
        ? Math.max(own, 1 - secondsLeft() / secondsAtStart)
        : own;
  }

  public boolean over() {
    return limit.reached() || nanosSpent() >= nanos;
  }
}
