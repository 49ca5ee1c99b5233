package io.kadapt.internal.milp;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one solve or task has of the libraries: its share of the cores, its Gurobi seats, and a
 * record of which libraries it has called. It holds on the thread that opens it, and on the threads
 * that this one starts. Closing the outermost gives the seats back.
 */
public final class LibraryUse implements AutoCloseable {
  private static final InheritableThreadLocal<@Nullable LibraryUse> CURRENT =
      new InheritableThreadLocal<>();

  private final @Nullable LibraryUse outer;
  private final int cores;
  private final Seats seats;
  private final Consumer<String> waiting;
  private final Set<String> called = new ConcurrentSkipListSet<>();
  private volatile @Nullable String fallback;
  private volatile @Nullable String waited;
  private volatile boolean closed;

  LibraryUse(@Nullable LibraryUse outer, int cores, Seats seats, Consumer<String> waiting) {
    this.outer = outer;
    this.cores = Math.max(1, cores);
    this.seats = seats;
    this.waiting = waiting;
    CURRENT.set(this);
  }

  /**
   * For a task or a command that has so many cores.
   *
   * @param waiting is told the reason when a wait for a Gurobi seat begins
   */
  public static LibraryUse withCores(int cores, Consumer<String> waiting) {
    return new LibraryUse(null, cores, new Seats(GurobiSolver::openSeat), waiting);
  }

  private static LibraryUse alone() {
    return withCores(1, reason -> {});
  }

  /** For so many searches at once, which divide the cores of the task that they are in, if any. */
  public static LibraryUse bySearches(int searches) {
    LibraryUse task = current();
    return task == null
        ? alone()
        : new LibraryUse(task, task.cores / searches, task.seats, task.waiting);
  }

  /** A pooled thread may have inherited a use that has since ended. */
  private static @Nullable LibraryUse current() {
    LibraryUse use = CURRENT.get();
    while (use != null && use.closed) {
      use = use.outer;
    }
    return use;
  }

  /** Runs {@code work} in the current use, or in one of its own if there is none. */
  static <T> T within(Function<LibraryUse, T> work) {
    LibraryUse use = current();
    if (use != null) {
      return work.apply(use);
    }
    try (LibraryUse own = alone()) {
      return work.apply(own);
    }
  }

  static void noteCall(String library) {
    for (LibraryUse use = current(); use != null; use = use.outer) {
      use.called.add(library);
    }
  }

  static void noteFallback(String library, String reason) {
    for (LibraryUse use = current(); use != null; use = use.outer) {
      use.fallback = library + " stood in for Gurobi: " + reason;
    }
  }

  /**
   * Waits for a Gurobi seat, which is then kept until the outermost use is closed. It is false if
   * {@code stop} comes first, and throws if there is no licence.
   */
  public boolean awaitSeat(Stop stop) {
    long start = System.nanoTime();
    AtomicBoolean delayed = new AtomicBoolean();
    boolean seated = seats.await(stop, waiting.andThen(reason -> delayed.set(true)));
    if (delayed.get()) {
      double seconds = (System.nanoTime() - start) / 1e9;
      waited = String.format(Locale.ROOT, "%.1f s went on waiting for a Gurobi seat.", seconds);
    }
    return seated;
  }

  /** The threads for one call of Gurobi, which left alone would take all that there are. */
  int cores() {
    return cores;
  }

  Seats seats() {
    return seats;
  }

  /** The names of the libraries that have solved something so far, in order. */
  public List<String> called() {
    return List.copyOf(called);
  }

  /** What the user should know of a Gurobi that had to be waited for, or to be replaced. */
  public List<String> notes() {
    return Stream.of(waited, fallback).filter(Objects::nonNull).toList();
  }

  @Override
  public void close() {
    closed = true;
    CURRENT.set(outer);
    if (outer == null) {
      seats.close();
    }
  }
}
