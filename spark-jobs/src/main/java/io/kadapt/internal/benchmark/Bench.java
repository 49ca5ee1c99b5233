package io.kadapt.internal.benchmark;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.Strategy;
import io.kadapt.WorstCase;
import io.kadapt.internal.family.Family;
import io.kadapt.internal.family.Recipe;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * What every table of the benchmark shares: its settings, its output, and solves that are checked.
 *
 * @param timeLimit replaces each table's own
 * @param instances replaces each table's own count of generated instances
 * @param match picks the rows of a reference table
 * @param jobs rows of a reference table that are solved at once, one thread each
 */
public record Bench(
    PrintWriter out, Optional<Duration> timeLimit, OptionalInt instances, Pattern match, int jobs) {

  /**
   * Generated instances start at this seed. Tuning sets another, so as to leave those that are
   * reported alone.
   */
  private static final long FIRST_SEED = Long.getLong("kadapt.benchmark.firstSeed", 1);

  static Recipe budgeting(int size) {
    return Recipe.of(Family.CAPITAL_BUDGETING, size);
  }

  static Recipe sphere(int size) {
    return Recipe.of(Family.SHORTEST_PATH_SPHERE, size);
  }

  /** The tree of the paper: random dives, and no local search. */
  static Options plain(Options options) {
    return options.withLocalSearch(false).withStrategy(Strategy.RANDOM);
  }

  /** How much better {@code objective} is than {@code baseline}, in the problem's own units. */
  static double lead(Problem problem, double objective, double baseline) {
    return problem.sense() == Sense.MAXIMISE ? objective - baseline : baseline - objective;
  }

  /**
   * Between objective and bound, as a share of the larger in size; at most 1, which it is without
   * either.
   */
  static double gap(Result result) {
    double objective = result.objective().orElse(Double.NaN);
    double bound = result.bound().orElse(Double.NaN);
    double gap = Math.abs(objective - bound) / Math.max(Math.abs(objective), Math.abs(bound));
    return result.status() == Status.OPTIMAL ? 0 : gap < 1 ? gap : 1;
  }

  /** Fails if the plan's worst case, computed afresh, is not the objective that was reported. */
  static Result solve(Problem problem, Options options) {
    return solve(problem, options, Advice.of(options));
  }

  static Result solve(Problem problem, Options options, Advice advice) {
    return solve(problem, options, Setup.of(advice));
  }

  static Result solve(Problem problem, Options options, Setup setup) {
    Result result = Solve.run(problem, options, setup);
    if (result.plan().isPresent()) {
      WorstCase worst = Kadapt.check(problem, result.plan().get());
      double reported = result.objective().orElseThrow();
      if (!(Math.abs(worst.objective().orElse(Double.NaN) - reported)
          <= 1e-6 * Math.max(1, Math.abs(reported)))) {
        throw new IllegalStateException("solve reported " + reported + ", but check says " + worst);
      }
    }
    return result;
  }

  Options options(int k, Duration usualLimit) {
    return Options.policies(k).withTimeLimit(timeLimit.orElse(usualLimit));
  }

  List<Long> seeds(int usualCount) {
    return LongStream.range(0, instances.orElse(usualCount)).mapToObj(i -> FIRST_SEED + i).toList();
  }

  List<Problem> draw(Recipe recipe, int usualCount) {
    return seeds(usualCount).stream().map(recipe::problem).toList();
  }

  /** Lets the JIT compile, and a library load, on an instance that is not measured. */
  void warmUp(Recipe recipe, Options options) {
    Duration limit =
        options.timeLimit().compareTo(Duration.ofSeconds(3)) < 0
            ? options.timeLimit()
            : Duration.ofSeconds(3);
    solve(recipe.problem(FIRST_SEED - 1), options.withTimeLimit(limit));
  }

  /** Solves {@link #jobs} items at once, and reports them in order as they finish. */
  <T> void solveAll(List<T> items, Function<T, Result> solver, BiConsumer<T, Result> report) {
    ExecutorService pool = Executors.newFixedThreadPool(jobs);
    try {
      List<CompletableFuture<Result>> results =
          items.stream()
              .map(item -> CompletableFuture.supplyAsync(() -> solver.apply(item), pool))
              .toList();
      for (int i = 0; i < items.size(); i++) {
        report.accept(items.get(i), results.get(i).join());
      }
    } finally {
      pool.shutdownNow();
    }
  }

  /** Starts a Markdown table. */
  void table(String title, String... columns) {
    out.printf("%n## %s%n%n", title);
    row((Object[]) columns);
    out.println("|" + "---|".repeat(columns.length));
  }

  void row(Object... cells) {
    StringBuilder line = new StringBuilder("|");
    for (Object cell : cells) {
      line.append(' ').append(cell).append(" |");
    }
    out.println(line);
  }

  static String fixed(double value, int decimals) {
    return Double.isNaN(value) ? "none" : String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  static String seconds(Duration duration) {
    return duration.toMillis() / 1000.0 + " s";
  }
}
