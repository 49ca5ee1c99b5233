package io.kadapt.internal.jobs;

import io.kadapt.internal.milp.Stop;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntSupplier;

/** The core time that a sweep has used: its cores for as long as it has held them. */
final class CoreBudget {
  private final IntSupplier cores;
  private final double seconds;
  private long read = System.nanoTime();
  private double spent;

  /** The number of cores may change as executors come and go. */
  CoreBudget(Optional<Duration> limit, IntSupplier cores) {
    this.cores = cores;
    seconds = limit.map(time -> time.toMillis() / 1000.0).orElse(Double.POSITIVE_INFINITY);
  }

  boolean limited() {
    return Double.isFinite(seconds);
  }

  /** In seconds. */
  synchronized double spent() {
    long now = System.nanoTime();
    spent += cores.getAsInt() * (now - read) / 1e9;
    read = now;
    return spent;
  }

  /** The seconds until this share of the budget is spent. */
  double left(double share) {
    return share * seconds - spent();
  }

  Stop until(double share) {
    return Stop.NEVER.or(() -> limited() && left(share) <= 0);
  }
}
