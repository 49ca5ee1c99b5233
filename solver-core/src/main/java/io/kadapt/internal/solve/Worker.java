package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Horizon;
import io.kadapt.internal.method.Lane;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Scheduler;
import io.kadapt.internal.method.Subsearch;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread's part in a search: a scheduler, with the rows of the table that fall to it. */
final class Worker implements Subsearch {
  /** Without the paper's tree, this much counted work stands for one node. */
  private static final long NODE_NANOS = 1_000_000;

  private final Search search;
  private final Scheduler scheduler;
  private final MethodBoard board;

  Worker(Search search, int thread, long seed, Horizon horizon) {
    this.search = search;
    scheduler =
        new Scheduler(horizon, () -> search.nested || search.proved() > Double.NEGATIVE_INFINITY);
    board = new MethodBoard(search, thread, new SplittableRandom(seed), horizon);
    int threads = search.options.threads();
    // What paid most on a trained model's instances starts too.
    Optional<String> proven =
        search.priors.best(
            search.methods.stream()
                .filter(row -> !row.lanes().containsKey(Lane.START))
                .map(MethodRow::name)
                .toList(),
            search.subproblem);
    int dealt = 0;
    for (MethodRow row : search.methods) {
      // Every thread meets the same rows in the same order, so they agree on whose each one is.
      if (row.onEachThread() || dealt++ % threads == threads - 1 - thread) {
        SplittableRandom random = random(seed, row.name(), row.onEachThread() ? thread : 0);
        MethodBoard own = new MethodBoard(search, thread, random, horizon);
        search.contributions.add(
            new Search.Credited(
                row.name(),
                Priors.key(row.name(), search.subproblem),
                search.nested,
                own.contribution()));
        Set<Lane> lanes = new HashSet<>(row.lanes().keySet());
        proven.filter(row.name()::equals).ifPresent(name -> lanes.add(Lane.START));
        scheduler.add(
            new Deferred(() -> row.create().apply(own)),
            own.contribution(),
            new Scheduler.Claim(
                lanes,
                row.onEachThread() ? 1 : threads,
                search.priors.of(row.name(), search.subproblem),
                () -> row.needs().stream().allMatch(need -> need.met(own))));
      }
    }
  }

  /** It depends on the method's name and not on its place, so that a new row changes no other. */
  static SplittableRandom random(long seed, String method, int copy) {
    long mixed = new SplittableRandom(seed).nextLong() ^ ((long) method.hashCode() << 32 | copy);
    return new SplittableRandom(mixed).split();
  }

  /** Runs one thread of an outermost search, until that is over or a limit ends it. */
  static void run(Search search, int thread, Stop stop) {
    Clock clock = search.options.nodeLimit().isPresent() ? Clock.counting() : search.setup.clock();
    try (Worker worker =
        new Worker(search, thread, search.options.seed(), new Horizon(clock, stop))) {
      worker.run(clock, stop);
    }
  }

  private void run(Clock clock, Stop stop) {
    boolean limited = search.options.nodeLimit().isPresent();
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

    @Override
    public void close() {
      if (method != null) {
        method.close();
      }
    }
  }
}
