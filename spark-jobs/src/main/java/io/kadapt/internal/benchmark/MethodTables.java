package io.kadapt.internal.benchmark;

import static io.kadapt.internal.benchmark.Bench.fixed;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.solve.MethodTable;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the methods earn on generated families: beside the plain alternatives, and each by its
 * absence.
 */
public final class MethodTables {
  /** The tree is the paper's system, and the other only builds what the rest need. */
  private static final Set<String> ALWAYS = Set.of(MethodTable.TREE, "one-policy program");

  private record Family(String name, LongFunction<Problem> problem, int k) {}

  private record Run(Problem problem, Options options, Setup setup) {}

  private final Bench bench;

  public MethodTables(Bench bench) {
    this.bench = bench;
  }

  private static Stream<Family> grid() {
    return GridFamily.all().stream()
        .map(family -> new Family(family.name(), family::problem, GridFamily.K));
  }

  private static Stream<Family> textbook() {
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
  private static double behind(Problem problem, Result result, Result other) {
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
            all.keeping(Set.of("one-policy program", "one policy", "static policy")::contains),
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

  /**
   * What one family loses without one method: in percent of the objective, in points of the gap,
   * and in proofs.
   */
  private record Loss(String family, double objective, double gap, int proofs) {}

  public void ablation() {
    Stream<Family> published =
        Stream.of(
            new Family("budgeting, N = 14", Bench.budgeting(14)::problem, 2),
            new Family("budgeting, N = 22", Bench.budgeting(22)::problem, 2),
            new Family("budgeting, N = 50", Bench.budgeting(50)::problem, 5),
            new Family("sphere", Bench.sphere(30)::problem, 3));
    Duration limit = bench.timeLimit().orElse(Duration.ofSeconds(3));
    bench.warmUp(Bench.budgeting(20), Options.policies(2).withTimeLimit(limit));
    Map<String, List<Loss>> losses = new LinkedHashMap<>();
    for (Family family : wanted(Stream.of(grid(), textbook(), published).flatMap(s -> s))) {
      Map<String, List<Loss>> own = new LinkedHashMap<>();
      bench.seeds(1).forEach(seed -> ablate(family, seed, limit, own));
      own.forEach(
          (method, list) ->
              losses
                  .computeIfAbsent(method, key -> new ArrayList<>())
                  .add(
                      new Loss(
                          family.name(),
                          list.stream().mapToDouble(Loss::objective).average().orElseThrow(),
                          list.stream().mapToDouble(Loss::gap).average().orElseThrow(),
                          list.stream().mapToInt(Loss::proofs).sum())));
    }
    bench.table(
        "The largest loss without each method, " + Bench.seconds(limit) + " a solve",
        "without",
        "families",
        "objective %",
        "on",
        "gap, points",
        "on",
        "proofs lost");
    losses.forEach(
        (method, list) -> {
          Loss objective = Collections.max(list, Comparator.comparingDouble(Loss::objective));
          Loss gap = Collections.max(list, Comparator.comparingDouble(Loss::gap));
          bench.row(
              method,
              list.size(),
              fixed(objective.objective(), 2),
              objective.family(),
              fixed(gap.gap(), 2),
              gap.family(),
              list.stream().mapToInt(Loss::proofs).sum());
        });
  }

  /** Two solves with every method show the noise. A loss counts against the worse of them. */
  private void ablate(Family family, long seed, Duration limit, Map<String, List<Loss>> losses) {
    Problem problem = family.problem().apply(seed);
    Options options = Options.policies(family.k()).withTimeLimit(limit);
    Setup all = Setup.of(options);
    List<Result> whole = new ArrayList<>();
    Set<String> names = new ConcurrentSkipListSet<>();
    bench.solveAll(
        List.of(options, options.withSeed(1)),
        own -> {
          Solutions solutions = Solve.run(problem, own, List.of(family.k()), all);
          solutions.methods().stream()
              .filter(m -> m.seconds() > 0)
              .forEach(m -> names.add(m.name()));
          return solutions.last().result();
        },
        (own, result) -> whole.add(result));
    List<String> methods = names.stream().filter(name -> !ALWAYS.contains(name)).toList();
    List<Result> results =
        solve(
            methods.stream()
                .map(name -> new Run(problem, options, all.keeping(other -> !other.equals(name))))
                .toList());
    BiConsumer<String, Loss> note =
        (name, loss) -> losses.computeIfAbsent(name, key -> new ArrayList<>()).add(loss);
    int worse = behind(problem, whole.get(0), whole.get(1)) > 0 ? 0 : 1;
    note.accept(
        "nothing (another seed)",
        loss(family, problem, whole.get(worse), List.of(whole.get(1 - worse))));
    IntStream.range(0, methods.size())
        .forEach(i -> note.accept(methods.get(i), loss(family, problem, results.get(i), whole)));
  }

  private static Loss loss(Family family, Problem problem, Result result, List<Result> others) {
    boolean proved = others.stream().allMatch(other -> other.status() == Status.OPTIMAL);
    return new Loss(
        family.name(),
        others.stream().mapToDouble(other -> behind(problem, result, other)).min().orElseThrow(),
        100 * (Bench.gap(result) - others.stream().mapToDouble(Bench::gap).max().orElseThrow()),
        proved && result.status() != Status.OPTIMAL ? 1 : 0);
  }
}
