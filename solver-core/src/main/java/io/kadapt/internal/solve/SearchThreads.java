package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.internal.method.Threads;
import io.kadapt.internal.milp.Stop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one search. The caller's own thread only waits for them and reports progress, so
 * an interrupt cannot get lost in a library, and a listener's exception reaches the caller.
 */
final class SearchThreads implements AutoCloseable {
  private final Search search;
  private final List<Thread> threads = new ArrayList<>();
  private final CountDownLatch running;
  private volatile @Nullable Throwable failure;

  SearchThreads(Search search) {
    this.search = search;
    running = new CountDownLatch(search.options.threads());
  }

  void start(Stop stop) {
    SplittableRandom seeds = new SplittableRandom(search.options.seed());
    for (int i = 0; i < search.options.threads(); i++) {
      int index = i;
      SplittableRandom random = seeds.split();
      Thread thread = new Thread(() -> work(index, random, stop), "kadapt-search");
      threads.add(thread);
      thread.start();
    }
  }

  private void work(int thread, SplittableRandom seed, Stop stop) {
    try {

      if (search.options.localSearch()
          || search.k() == Options.ANY
          || search.model.set().table().isPresent()) {
        Worker.run(search, thread, stop);
      } else {
        // Split again on this thread, so that no two generators share a cache line.
        MethodBoard board = new MethodBoard(search, thread, seed.split());
        search.contributions.add(
            new Search.Credited(
                MethodTable.TREE.name(), MethodTable.TREE.name(), false, board.contribution()));
        long started = System.nanoTime();
        new TreeMethod(board).runAlone(stop.or(search::over));
        board.contribution().endTurn(System.nanoTime() - started);
      }
    } catch (RuntimeException | Error e) {
      // Nothing here may allocate: the heap may be what has failed.
      failure = failure == null ? e : failure;
      search.finish();
    } finally {
      running.countDown();
    }
  }

  /** Returns whether they have all ended. */
  boolean await(Duration patience) throws InterruptedException {
    return running.await(patience.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Ends the search if need be, and throws what any of its threads threw. */
  @Override
  public void close() {
    if (running.getCount() > 0) {
      search.finish();
    }
    threads.forEach(Threads::join);
    Threads.rethrow(failure);
  }
}
