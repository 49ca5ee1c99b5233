package io.kadapt.internal.method;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;

/**
 * The time that a search plans for, of which every method's steps and patience are shares. It is
 * the time limit, within two bounds.
 */
public final class Horizon {
  /** A library's call costs the same however short the limit is, so steps shrink no further. */
  private static final double SHORTEST_NANOS = 3e9;

  /** A generous limit must not delay an easy proof. Beyond this, the horizon is the time so far. */
  private static final double LONGEST_NANOS = 1e10;

  private final Clock clock;
  private final long started;
  private final double planned;

  /** Of a search that begins now. A clock that is not paced may not look at the limit. */
  public Horizon(Clock clock, Stop limit) {
    this.clock = clock;
    started = clock.nanos();
    double left = clock.paced() ? 1e9 * limit.secondsLeft() : LONGEST_NANOS;
    planned = Math.max(SHORTEST_NANOS, Math.min(LONGEST_NANOS, left));
  }

  /** In nanoseconds. */
  public long share(double fraction) {
    return (long) (fraction * Math.max(planned, (double) (clock.nanos() - started)));
  }
}
