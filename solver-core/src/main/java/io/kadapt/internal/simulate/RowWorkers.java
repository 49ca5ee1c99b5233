package io.kadapt.internal.simulate;

import io.kadapt.Options;
import io.kadapt.internal.milp.LibraryUse;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Solves a program for each row of a table, on several threads with a solver each. */
final class RowWorkers {
  interface Job<T> {
    T solve(int row, MilpSolver solver, Stop stop);
  }

  private final Options options;
  private final IntConsumer progress;
  private final Stop cancelled;
  private final AtomicInteger next = new AtomicInteger();
  private volatile boolean failed;
  private int done;

  /** The time limit is for each row. {@code progress} is never called from two threads at once. */
  RowWorkers(Options options, IntConsumer progress) {
    this.options = options;
    this.progress = progress;
    cancelled =
        Stop.NEVER
            .or(options.cancellation())
            .or(Thread.currentThread()::isInterrupted)
            .or(() -> failed);
  }

  /** Throws {@link CancellationException} if it is cancelled, or this thread is interrupted. */
  <T> List<T> map(int rows, Job<T> job) {
    AtomicReferenceArray<T> results = new AtomicReferenceArray<>(rows);
    int threads = Math.max(1, Math.min(rows, options.threads()));
    try (LibraryUse unused = LibraryUse.bySearches(threads)) {
      // This thread works too: one that only waited would lose sight of its own interruption.
      CompletableFuture<?>[] others =
          IntStream.range(1, threads)
              .mapToObj(
                  t ->
                      CompletableFuture.runAsync(
                          () -> work(job, results), task -> new Thread(task, "replan").start()))
              .toArray(CompletableFuture<?>[]::new);
      try {
        work(job, results);
      } finally {
        CompletableFuture.allOf(others).join();
      }
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
    if (cancelled.reached()) {
      throw new CancellationException("replanning was cancelled");
    }
    return IntStream.range(0, rows).mapToObj(results::get).toList();
  }

  private <T> void work(Job<T> job, AtomicReferenceArray<T> results) {
    try {
      MilpSolver solver = Simulator.solver(options.backend());
      for (int row = next.getAndIncrement();
          row < results.length() && !cancelled.reached();
          row = next.getAndIncrement()) {
        results.set(row, job.solve(row, solver, cancelled.within(options.timeLimit())));
        count();
      }
    } catch (RuntimeException | Error e) {
      failed = true;
      throw e;
    }
  }

  private synchronized void count() {
    progress.accept(++done);
  }
}
