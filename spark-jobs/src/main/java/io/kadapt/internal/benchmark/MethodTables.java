package io.kadapt.internal.benchmark;

import static io.kadapt.internal.benchmark.Bench.fixed;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.solve.Setup;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** The default solve beside the plain alternatives, on generated families. */
public final class MethodTables {

  record Family(String name, LongFunction<Problem> problem, int k) {}

  private record Run(Problem problem, Options options, Setup setup) {}

  private final Bench bench;

  public MethodTables(Bench bench) {
    this.bench = bench;
  }

  static Stream<Family> grid() {
    return GridFamily.all().stream()
        .map(family -> new Family(family.name(), family::problem, GridFamily.K));
  }

  static Stream<Family> textbook() {
    return Arrays.stream(Textbook.Kind.values())
        .map(
            kind ->
                new Family(
                    SolutionJson.label(kind), seed -> kind.problem(kind.size, seed), kind.k));
  }

  private List<Family> wanted(Stream<Family> families) {
    return families.filter(family -> bench.match().matcher(family.name()).find()).toList();
  }

  private List<Result> solve(List<Run> runs) {
    List<Result> results = new ArrayList<>();
    bench.solveAll(
        runs,
        run -> Bench.solve(run.problem(), run.options(), run.setup()),
        (run, result) -> results.add(result));
    return results;
  }

  private static double objective(Result result) {
    return result.objective().orElse(Double.NaN);
  }

  /** How far a result is behind another, in percent; 100 if only the other has a plan. */
  static double behind(Problem problem, Result result, Result other) {
    if (result.plan().isEmpty() || other.plan().isEmpty()) {
      return other.plan().isPresent() ? 100 : 0;
    }
    double size = Math.max(Math.abs(objective(result)), Math.abs(objective(other)));
    return size == 0 ? 0 : 100 * Bench.lead(problem, objective(other), objective(result)) / size;
  }

  public void alternatives() {
    Options options = bench.options(GridFamily.K, Duration.ofSeconds(10));
    Setup all = Setup.of(options);
    List<Setup> setups =
        List.of(
            all,
            all.keeping(
                row ->
                    Set.of("one-policy program", "one policy", "static policy")
                        .contains(row.name())),
            all.only(Set.of("relax and round")),
            all.only(
                Set.of(
                    "one-policy program",
                    "relaxation",
                    "branch and price",
                    "scenario generation")));
    bench.table(
        "The grid, K = " + GridFamily.K + ", " + Bench.seconds(options.timeLimit()) + " each",
        "family",
        "seed",
        "default",
        "its gap %",
        "one policy",
        "relax and round",
        "unlimited and thinned",
        "behind the best %");
    for (Family family : wanted(grid())) {
      for (long seed : bench.seeds(1)) {
        Problem problem = family.problem().apply(seed);
        List<Result> results =
            solve(setups.stream().map(setup -> new Run(problem, options, setup)).toList());
        Result own = results.get(0);
        bench.row(
            family.name(),
            seed,
            fixed(objective(own), 1),
            fixed(100 * Bench.gap(own), 1),
            fixed(objective(results.get(1)), 1),
            fixed(objective(results.get(2)), 1),
            fixed(objective(results.get(3)), 1),
            fixed(
                results.stream()
                    .skip(1)
                    .filter(other -> other.plan().isPresent())
                    .mapToDouble(other -> behind(problem, own, other))
                    .max()
                    .orElse(Double.NaN),
                2));
      }
    }
  }

  /** K = 4 against K = 1 in half of the time. */
  public void onePolicy() {
    Options one = bench.options(1, Duration.ofSeconds(10));
    Options four = one.withPolicies(4).withTimeLimit(one.timeLimit().multipliedBy(2));
    bench.table(
        "K = 4 in " + Bench.seconds(four.timeLimit()) + ", and K = 1 in half of that",
        "family",
        "K = 1",
        "K = 4",
        "behind %");
    List<Family> families = wanted(Stream.concat(grid(), textbook()));
    List<Run> runs = new ArrayList<>();
    families.forEach(
        f ->
            Stream.of(four, one)
                .forEach(
                    o ->
                        runs.add(
                            new Run(f.problem().apply(bench.seeds(1).get(0)), o, Setup.of(o)))));
    List<Result> results = solve(runs);
    for (int i = 0; i < runs.size(); i += 2) {
      bench.row(
          families.get(i / 2).name(),
          fixed(objective(results.get(i + 1)), 1),
          fixed(objective(results.get(i)), 1),
          fixed(behind(runs.get(i).problem(), results.get(i), results.get(i + 1)), 2));
    }
  }
}
