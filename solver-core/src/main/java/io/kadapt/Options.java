package io.kadapt;

import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Plan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The settings of a solve. Immutable: each {@code with} returns a copy. */
public final class Options {
  /** Far above any K for which the tree or the subproblem is tractable. */
  private static final int MOST_POLICIES = 1000;

  /**
   * In place of K: the second stage is chosen freely once the scenario is known. A result's plan
   * then has as many policies as attain its objective, or none if no short list does.
   */
  public static final int ANY = Integer.MAX_VALUE;

  private static final int MOST_THREADS = 1024;

  private int k;
  private Recourse recourse = Recourse.CONSTANT;
  private @Nullable Plan start;
  private Duration timeLimit = Duration.ofSeconds(60);
  private OptionalLong nodeLimit = OptionalLong.empty();
  private long seed = 0;
  private int threads = 1;
  private Strategy strategy = Strategy.GUIDED;
  private @Nullable Path model;
  private boolean localSearch = true;
  private Backend backend = Backend.AUTO;
  private double gap = 0;
  private Consumer<Progress> listener = progress -> {};
  private BooleanSupplier cancelled = () -> false;

  private Options(int k) {
    this.k = k;
  }

  /** The defaults, for {@code k} policies: 60 seconds on one thread, with local search. */
  public static Options policies(int k) {
    require(k == ANY || (k >= 1 && k <= MOST_POLICIES), "K must be from 1 to " + MOST_POLICIES, k);
    return new Options(k);
  }

  public Options withPolicies(int count) {
    int checked = policies(count).k;
    return copy(o -> o.k = checked);
  }

  public Options withRecourse(Recourse recourse) {
    return copy(o -> o.recourse = recourse);
  }

  /** A plan to begin from. One that is not robust is repaired or used as a hint, with a note. */
  public Options withStart(Plan plan) {
    return copy(o -> o.start = plan);
  }

  public Options withTimeLimit(Duration limit) {
    require(
        !limit.isNegative() && !limit.isZero(),
        "the time limit must be positive",
        limit.toSeconds() + " s");
    return copy(o -> o.timeLimit = limit);
  }

  /** With a node limit, one thread and a seed, a run that ends in time repeats exactly. */
  public Options withNodeLimit(long limit) {
    require(limit >= 1, "the node limit must be at least 1", limit);
    return copy(o -> o.nodeLimit = OptionalLong.of(limit));
  }

  public Options withSeed(long seed) {
    return copy(o -> o.seed = seed);
  }

  public Options withThreads(int threads) {
    require(
        threads >= 1 && threads <= MOST_THREADS,
        "threads must be from 1 to " + MOST_THREADS,
        threads);
    return copy(o -> o.threads = threads);
  }

  public Options withStrategy(Strategy strategy) {
    return copy(o -> o.strategy = strategy);
  }

  /** The trained model that {@link Strategy#GUIDED} uses in place of the built-in one. */
  public Options withModel(Path folder) {
    return copy(o -> o.model = folder);
  }

  /** Without local search, the solve is the plain K-B&amp;B tree search. */
  public Options withLocalSearch(boolean on) {
    return copy(o -> o.localSearch = on);
  }

  public Options withBackend(Backend backend) {
    return copy(o -> o.backend = backend);
  }

  /** Stops once |objective − bound| ≤ gap × |objective|. */
  public Options withGap(double gap) {
    require(gap >= 0 && Double.isFinite(gap), "the gap must be a fraction of 0 or more", gap);
    return copy(o -> o.gap = gap);
  }

  /**
   * Called a few times a second on the thread that solves. If it throws, the solve ends and throws
   * that.
   */
  public Options withListener(Consumer<Progress> listener) {
    return copy(o -> o.listener = listener);
  }

  /** Polled from any thread. Once it is true, the solve returns the best plan so far. */
  public Options withCancellation(BooleanSupplier cancelled) {
    return copy(o -> o.cancelled = cancelled);
  }

  public int k() {
    return k;
  }

  public Recourse recourse() {
    return recourse;
  }

  public Optional<Plan> start() {
    return Optional.ofNullable(start);
  }

  public Duration timeLimit() {
    return timeLimit;
  }

  public OptionalLong nodeLimit() {
    return nodeLimit;
  }

  public long seed() {
    return seed;
  }

  public int threads() {
    return threads;
  }

  public Strategy strategy() {
    return strategy;
  }

  public Optional<Path> model() {
    return Optional.ofNullable(model);
  }

  public boolean localSearch() {
    return localSearch;
  }

  public Backend backend() {
    return backend;
  }

  public double gap() {
    return gap;
  }

  public Consumer<Progress> listener() {
    return listener;
  }

  public BooleanSupplier cancellation() {
    return cancelled;
  }

  private Options copy(Consumer<Options> change) {
    Options copy = new Options(k);
    copy.recourse = recourse;
    copy.start = start;
    copy.timeLimit = timeLimit;
    copy.nodeLimit = nodeLimit;
    copy.seed = seed;
    copy.threads = threads;
    copy.strategy = strategy;
    copy.model = model;
    copy.localSearch = localSearch;
    copy.backend = backend;
    copy.gap = gap;
    copy.listener = listener;
    copy.cancelled = cancelled;
    change.accept(copy);
    return copy;
  }

  private static void require(boolean holds, String rule, Object value) {
    if (!holds) {
      throw new InvalidInputException(rule + ", but is " + value);
    }
  }
}
