package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.StoppedBy;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The time, the nodes and the cancellation of one solve, which all its searches share. */
final class Limits {
  /** How long after the end of the solve its last checks may go on. */
  private static final Duration GRACE = Duration.ofMillis(400);

  final LongAdder nodes = new LongAdder();
  final Stop stop;
  private final Options options;
  private final Clock clock;
  private final long started;
  private final Thread caller = Thread.currentThread();
  private volatile boolean cancelled;
  private @Nullable Stop grace;

  Limits(Options options, Clock clock) {
    this.options = options;
    this.clock = clock;
    started = clock.nanos();
    stop = Stop.never(clock::nanos).within(options.timeLimit()).or(this::cancelled);
  }

  /** Once seen, a cancellation holds, even if its cause is cleared. */
  private boolean cancelled() {
    if (!cancelled && (options.cancellation().getAsBoolean() || caller.isInterrupted())) {
      cancel();
    }
    return cancelled;
  }

  void cancel() {
    cancelled = true;
  }

  double seconds() {
    return (clock.nanos() - started) / 1e9;
  }

  /** What has ended the solve, if anything has. */
  Optional<StoppedBy> ended() {
    if (cancelled()) {
      return Optional.of(StoppedBy.CANCELLED);
    }
    if (nodes.sum() >= options.nodeLimit().orElse(Long.MAX_VALUE)) {
      return Optional.of(StoppedBy.NODE_LIMIT);
    }
    return stop.reached() ? Optional.of(StoppedBy.TIME_LIMIT) : Optional.empty();
  }

  /** A part of the solve: where it ends in time, and in nodes. */
  record Share(Stop stop, long lastNode) {}

  Share whole() {
    return new Share(stop, options.nodeLimit().orElse(Long.MAX_VALUE));
  }

  /** This fraction of what is left of a share. */
  Share part(Share share, double fraction) {
    if (fraction >= 1) {
      return share;
    }
    long used = nodes.sum();
    return new Share(
        share.stop().within(Duration.ofNanos((long) (1e9 * fraction * share.stop().secondsLeft()))),
        used + Math.max(1, (long) (fraction * (double) (share.lastNode() - used))));
  }

  boolean spent(Share share) {
    return share.stop().reached() || nodes.sum() >= share.lastNode();
  }

  /** For the checks without which there is no result. It comes a moment after the end. */
  Stop grace() {
    return Stop.NEVER.or(this::graceIsOver);
  }

  private synchronized boolean graceIsOver() {
    if (grace == null && stop.reached()) {
      grace = cancelled ? Stop.after(GRACE) : stop.extended(GRACE);
    }
    return grace != null && grace.reached();
  }
}
