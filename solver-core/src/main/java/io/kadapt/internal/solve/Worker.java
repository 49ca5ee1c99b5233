package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Scheduler;
import io.kadapt.internal.method.Subsearch;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread's part in a search: a scheduler, with the rows of the table that fall to it. */
final class Worker implements Subsearch {
  /** Without the paper's tree, this much counted work stands for one node. */
  private static final long NODE_NANOS = 1_000_000;

  private final Search search;
  private final Scheduler scheduler = new Scheduler();
  private final MethodBoard board;

  Worker(Search search, int thread, SplittableRandom random) {
    this.search = search;
    board = new MethodBoard(search, thread, random);
    int threads = search.options.threads();
    int dealt = 0;
    LearnedPriorities priorities = new LearnedPriorities(search);
    for (MethodTable.Row row : search.methods) {
      // Every thread meets the same rows in the same order, so they agree on whose each one is.
      if (row.onEachThread() || dealt++ % threads == threads - 1 - thread) {
        MethodBoard own = new MethodBoard(search, thread, random.split());
        search.contributions.add(
            new Search.Credited(
                row.name(), LearnedPriorities.key(row, search), own.contribution()));
        scheduler.add(
            new Deferred(() -> row.create().apply(own)),
            own.contribution(),
            () -> row.needs().stream().allMatch(need -> need.met(own)),
            outlook -> priorities.of(row, outlook, scheduler.seconds()));
      }
    }
  }

  /** Until the search is over or a limit ends it. */
  void run(Stop stop) {
    boolean limited = search.options.nodeLimit().isPresent();
    Clock clock = limited ? Clock.counting() : search.setup.clock();
    Stop until = stop.or(search::over);
    long[] counted = {0};
    scheduler.run(
        clock,
        until,
        () -> {
          if (limited && (search.k() == Options.ANY || search.model.set().table().isPresent())) {
            long nodes = clock.nanos() / NODE_NANOS;
            search.count(nodes - counted[0]);
            counted[0] = nodes;
          }
          return search.goesOn(until);
        });
  }

  @Override
  public Board board() {
    return board;
  }

  @Override
  public long turn(Slice slice) {
    return scheduler.turn(slice.clock(), slice.limit().or(search::over));
  }

  @Override
  public long sharedNanos() {
    return scheduler.sharedNanos();
  }

  @Override
  public boolean over() {
    return search.over() || scheduler.done();
  }

  @Override
  public void close() {
    try {
      scheduler.close();
    } finally {
      if (search.nested) {
        search.close();
      }
    }
  }

  /**
   * A method that is made at its first turn, so that it delays none before it, and finds what it
   * needs.
   */
  private static final class Deferred implements Method {
    private final Supplier<Method> create;
    private @Nullable Method method;

    Deferred(Supplier<Method> create) {
      this.create = create;
    }

    @Override
    public void work(Slice slice) {
      if (method == null) {
        method = create.get();
      }
      if (!method.idle() && !method.done()) {
        method.work(slice);
      }
    }

    @Override
    public boolean done() {
      return method != null && method.done();
    }

    @Override
    public boolean idle() {
      return method != null && method.idle();
    }

    /** Until it has had a turn, it has had no chance to show otherwise. */
    @Override
    public Outlook outlook() {
      return method == null ? Outlook.GOOD : method.outlook();
    }

    @Override
    public void close() {
      if (method != null) {
        method.close();
      }
    }
  }
}
