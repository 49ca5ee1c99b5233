package io.kadapt.internal.cluster;

import io.kadapt.internal.milp.Stop;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.spark.TaskKilledException;

/** Runs work on a second thread, so that even work that ignores its stop can be left behind. */
final class Watchdog {
  private static final long POLL_MILLIS = 100;

  /** Threads are reused, and with them whatever a solver keeps for each thread. */
  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "kadapt-work");
            thread.setDaemon(true);
            return thread;
          });

  static final class HangException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    HangException(Duration limit) {
      super(
          "no result after %s s; if it is only slow, raise taskTimeout"
              .formatted(limit.toMillis() / 1000.0));
    }
  }

  /** An error, such as a full heap, that Spark would end the executor for. */
  static final class CrashException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CrashException(Throwable error) {
      super(error);
    }

    Throwable error() {
      return Objects.requireNonNull(getCause());
    }
  }

  private Watchdog() {}

  /**
   * The stop is reached only after this has thrown, so work that it cut short is never used. The
   * limit counts from when the work is no longer {@code waiting}.
   */
  static <T> T run(
      Duration limit, BooleanSupplier waiting, BooleanSupplier killed, Function<Stop, T> work) {
    AtomicBoolean abandoned = new AtomicBoolean();
    Stop deadline = Stop.after(limit);
    Future<T> result = THREADS.submit(() -> work.apply(Stop.NEVER.or(abandoned::get)));
    try {
      while (!killed.getAsBoolean()) {
        try {
          return result.get(Math.min(POLL_MILLIS, limit.toMillis()), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
          if (waiting.getAsBoolean()) {
            deadline = Stop.after(limit);
          } else if (deadline.reached()) {
            throw new HangException(limit);
          }
        }
      }
      throw new TaskKilledException("killed by Spark");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TaskKilledException("interrupted");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new CrashException(Objects.requireNonNullElse(e.getCause(), e));
    } finally {
      abandoned.set(true);
      result.cancel(true);
    }
  }
}
