package io.kadapt.internal.benchmark;

import static io.kadapt.internal.benchmark.Bench.fixed;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.internal.benchmark.MethodTables.Family;
import io.kadapt.internal.solve.MethodReport;
import io.kadapt.internal.solve.MethodRow;
import io.kadapt.internal.solve.MethodTable;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What each method earns and what it costs, from solves without it on generated families. */
public record Ablation(Bench bench) {
  private static final Set<String> ALWAYS =
      MethodTable.ROWS.stream()
          .filter(MethodTable.ESSENTIAL)
          .map(MethodRow::name)
          .collect(Collectors.toSet());

  private static final String NOISE = "none, but another seed";

  /**
   * A solve with a method beside one without it. Positive figures speak for the method.
   *
   * @param time the method's share of the solve, in percent
   * @param objective in percent
   * @param gap in points
   */
  private record Effect(String family, double time, double objective, double gap, int proofs) {}

  /** A solve that lacks one method. */
  private record Trial(long seed, String method) {}

  public void print() {
    Duration limit = bench.timeLimit().orElse(Duration.ofSeconds(3));
    bench.warmUp(Bench.budgeting(20), Options.policies(2).withTimeLimit(limit));
    Stream<Family> published =
        Stream.of(
            new Family("budgeting, N = 14", Bench.budgeting(14)::problem, 2),
            new Family("budgeting, N = 22", Bench.budgeting(22)::problem, 2),
            new Family("budgeting, N = 50", Bench.budgeting(50)::problem, 5),
            new Family("sphere", Bench.sphere(30)::problem, 3));
    List<Long> seeds = bench.seeds(3);
    Map<String, List<Effect>> effects = new LinkedHashMap<>();
    Stream.of(MethodTables.grid(), MethodTables.textbook(), published, SampledTables.families())
        .flatMap(families -> families)
        .filter(family -> bench.match().matcher(family.name()).find())
        .forEach(family -> ablate(family, seeds, limit, effects));
    bench.table(
        "What each method earns and costs: %d seeds a family, %s a solve"
            .formatted(seeds.size(), Bench.seconds(limit)),
        "method",
        "families",
        "its time %",
        "mean gain %",
        "earns most %",
        "on",
        "costs most %",
        "on",
        "mean gain in the gap, points",
        "proofs gained");
    effects.forEach(this::row);
  }

  private void row(String method, List<Effect> effects) {
    Map<String, Double> byFamily =
        effects.stream()
            .collect(
                Collectors.groupingBy(
                    Effect::family,
                    LinkedHashMap::new,
                    Collectors.averagingDouble(Effect::objective)));
    Comparator<String> byGain = Comparator.comparing(byFamily::get);
    String best = Collections.max(byFamily.keySet(), byGain);
    String worst = Collections.min(byFamily.keySet(), byGain);
    double earned = Math.max(0, byFamily.getOrDefault(best, 0.0));
    double cost = Math.max(0, -byFamily.getOrDefault(worst, 0.0));
    bench.row(
        method,
        byFamily.size(),
        fixed(mean(effects, Effect::time), 0),
        fixed(mean(effects, Effect::objective), 2),
        fixed(earned, 2),
        earned > 0 ? best : "",
        fixed(cost, 2),
        cost > 0 ? worst : "",
        fixed(mean(effects, Effect::gap), 2),
        effects.stream().mapToInt(Effect::proofs).sum());
  }

  private static double mean(List<Effect> effects, ToDoubleFunction<Effect> figure) {
    return effects.stream().mapToDouble(figure).average().orElseThrow();
  }

  /**
   * Each seed draws an instance. The other methods keep their random numbers when one is left out.
   */
  private void ablate(
      Family family, List<Long> seeds, Duration limit, Map<String, List<Effect>> effects) {
    Options options = Options.policies(family.k()).withTimeLimit(limit);
    Setup all = Setup.of(options);
    Map<Long, Solutions> wholes = new ConcurrentHashMap<>();
    List<Trial> trials = new ArrayList<>();
    bench.solveAll(
        seeds,
        seed -> {
          Solutions whole =
              Solve.run(family.problem().apply(seed), options, List.of(family.k()), all);
          wholes.put(seed, whole);
          return whole.last().result();
        },
        (seed, result) -> {
          trials.add(new Trial(seed, NOISE));
          Objects.requireNonNull(wholes.get(seed)).methods().stream()
              .filter(method -> method.seconds() > 0 && !ALWAYS.contains(method.name()))
              .forEach(method -> trials.add(new Trial(seed, method.name())));
        });
    bench.solveAll(
        trials,
        trial ->
            Bench.solve(
                family.problem().apply(trial.seed()),
                trial.method().equals(NOISE) ? options.withSeed(options.seed() + 1) : options,
                all.keeping(row -> !row.name().equals(trial.method()))),
        (trial, without) ->
            effects
                .computeIfAbsent(trial.method(), key -> new ArrayList<>())
                .add(
                    effect(
                        family, trial, Objects.requireNonNull(wholes.get(trial.seed())), without)));
  }

  private static Effect effect(Family family, Trial trial, Solutions whole, Result without) {
    Problem problem = family.problem().apply(trial.seed());
    Result with = whole.last().result();
    double seconds =
        whole.methods().stream()
            .filter(method -> method.name().equals(trial.method()))
            .mapToDouble(MethodReport::seconds)
            .sum();
    return new Effect(
        family.name(),
        100 * seconds / with.seconds(),
        with.plan().isPresent()
            ? MethodTables.behind(problem, without, with)
            : -MethodTables.behind(problem, with, without),
        100 * (Bench.gap(without) - Bench.gap(with)),
        Boolean.compare(with.status() == Status.OPTIMAL, without.status() == Status.OPTIMAL));
  }
}
