package io.kadapt.internal.benchmark;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.benchmark.DaySeries.Change;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.jobs.TrainedModel;
import io.kadapt.internal.report.Comparison;
import io.kadapt.internal.report.Contender;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a model from {@code learn} does for the default solve, on days that it has not seen.
 *
 * @param work keeps the instances and the models from one run to the next
 * @param kadapt runs a command line
 */
public record LearningTables(Bench bench, Path work, Consumer<List<String>> kadapt) {
  private static final Duration SHORT = Duration.ofSeconds(3);
  private static final Duration LONG = Duration.ofSeconds(10);
  private static final Duration LEARNING = Duration.ofMinutes(4);
  private static final Duration BRIEF = Duration.ofSeconds(1);

  /** Within this share, a plan matches another. */
  private static final double MATCH = 1e-3;

  private static final Setup BUILT_IN = Setup.of(TrainedModel.shipped().advice());

  public void realDays() {
    againstMoreTime("Days whose members come and go", Change.MEMBERS, 20);
  }

  public void drifting() {
    againstMoreTime("Days whose costs drift", Change.COSTS, 12);
  }

  /** A time limit replaces the short one, and scales the long one and that of learn with it. */
  private void againstMoreTime(String title, Change change, int usualDays) {
    Duration limit = bench.timeLimit().orElse(SHORT);
    Duration longer = LONG.multipliedBy(limit.toMillis()).dividedBy(SHORT.toMillis());
    Duration learning = LEARNING.multipliedBy(limit.toMillis()).dividedBy(SHORT.toMillis());
    bench.table(
        "%s: solves of %s, and how often they match one of %s without a model"
            .formatted(title, Bench.seconds(limit), Bench.seconds(longer)),
        "family",
        "K",
        "matches without",
        "matches from yesterday's plan",
        "matches with the model",
        "its gain over the long solve",
        "over the short one",
        "over yesterday's plan",
        "days over 2% behind the short one");
    for (DaySeries series : allSeries(change)) {
      Setup learned = Setup.of(series.model(work, learning, kadapt).advice());
      List<List<Run>> runs =
          solve(
              series,
              usualDays,
              List.of(
                  new Arm(BUILT_IN, longer),
                  new Arm(BUILT_IN, limit),
                  new Arm(BUILT_IN, limit, true),
                  new Arm(learned, limit)));
      List<Run> with = runs.get(3);
      bench.row(
          series.name(),
          series.k(),
          matches(runs.get(0), runs.get(1)),
          matches(runs.get(0), runs.get(2)),
          matches(runs.get(0), with),
          gain(runs.get(0), with),
          gain(runs.get(1), with),
          gain(runs.get(2), with),
          Comparison.of(runs.get(1), with).winsAndLosses().lost());
    }
  }

  public void fresh() {
    Duration limit = bench.timeLimit().orElse(BRIEF);
    bench.table(
        "Fresh instances: the model's gain at equal time",
        "model",
        "K",
        "at " + Bench.seconds(limit));
    for (DaySeries series : allSeries(Change.ALL)) {
      List<List<Run>> runs =
          solve(series, 48, List.of(new Arm(BUILT_IN, limit), new Arm(learned(series), limit)));
      bench.row(series.name(), series.k(), gain(runs.get(0), runs.get(1)));
    }
  }

  /** Each series gets the model of the one before it. */
  public void foreign() {
    Duration limit = bench.timeLimit().orElse(LONG);
    bench.table(
        "A model of another family, " + Bench.seconds(limit), "model", "learned on", "gain");
    List<DaySeries> drifting =
        DaySeries.ALL.stream().filter(s -> s.change() == Change.COSTS).toList();
    for (DaySeries series : allSeries(Change.COSTS)) {
      DaySeries other = drifting.get(Math.floorMod(drifting.indexOf(series) - 1, drifting.size()));
      List<List<Run>> runs =
          solve(series, 6, List.of(new Arm(BUILT_IN, limit), new Arm(learned(other), limit)));
      bench.row(series.name(), other.name(), gain(runs.get(0), runs.get(1)));
    }
  }

  public void parts() {
    Duration limit = bench.timeLimit().orElse(BRIEF);
    List<String> methods = List.of("past plans", "predicted plan", "predicted core");
    bench.table(
        "The gain of the whole model over one that lacks a part, " + Bench.seconds(limit),
        Stream.of(List.of("model"), methods, List.of("priors", "child order"))
            .flatMap(List::stream)
            .toArray(String[]::new));
    for (DaySeries series : DaySeries.ALL.stream().filter(this::wanted).toList()) {
      Setup whole = learned(series);
      Experience all = Objects.requireNonNull(whole.advice().experience());
      Experience unranked =
          new Experience(all.trees(), all.past(), all.plans(), all.outlines(), Map.of());
      List<Setup> setups = new ArrayList<>(List.of(whole));
      methods.forEach(method -> setups.add(whole.keeping(row -> !row.name().equals(method))));
      setups.add(Setup.of(new Advice(whole.advice().guidance(), unranked)));
      setups.add(Setup.of(new Advice(Guidance.LEAST_VIOLATED, all)));
      List<List<Run>> runs =
          solve(series, 12, setups.stream().map(setup -> new Arm(setup, limit)).toList());
      bench.row(
          Stream.concat(
                  Stream.of(series.name()),
                  runs.stream().skip(1).map(lacking -> gain(lacking, runs.get(0))))
              .toArray());
    }
  }

  /** With {@code chained}, each day starts from this arm's plan of the day before. */
  private record Arm(Setup setup, Duration limit, boolean chained) {
    Arm(Setup setup, Duration limit) {
      this(setup, limit, false);
    }
  }

  private Setup learned(DaySeries series) {
    return Setup.of(series.model(work, LEARNING, kadapt).advice());
  }

  private boolean wanted(DaySeries series) {
    return bench.match().matcher(series.name()).find();
  }

  private List<DaySeries> allSeries(Change change) {
    return DaySeries.ALL.stream()
        .filter(series -> series.change() == change && wanted(series))
        .toList();
  }

  /**
   * By arm, the runs on each day. The day before the first warms the JVM up. It is solved for as
   * long as the first arm takes, and gives a chained arm its first start.
   */
  private List<List<Run>> solve(DaySeries series, int usualDays, List<Arm> arms) {
    Problem before = series.beforeUnseen();
    Options usual = Options.policies(series.k());
    Result first = Solve.run(before, usual.withTimeLimit(arms.get(0).limit()), arms.get(0).setup());
    Solve.run(
        before, usual.withTimeLimit(BRIEF.multipliedBy(2)), arms.get(arms.size() - 1).setup());
    List<Problem> days = series.unseen(bench.instances().orElse(usualDays));
    List<CompletableFuture<Optional<Plan>>> starts =
        Stream.generate(CompletableFuture<Optional<Plan>>::new).limit(days.size() + 1L).toList();
    starts.get(0).complete(first.plan());
    List<List<Run>> runs = arms.stream().<List<Run>>map(arm -> new ArrayList<>()).toList();
    bench.solveAll(
        IntStream.range(0, days.size() * arms.size()).boxed().toList(),
        i -> {
          Arm arm = arms.get(i % arms.size());
          int day = i / arms.size();
          Options options = usual.withTimeLimit(arm.limit());
          if (!arm.chained()) {
            return Bench.solve(days.get(day), options, arm.setup());
          }
          Optional<Plan> start = starts.get(day).join();
          try {
            Result result =
                Bench.solve(
                    days.get(day), start.map(options::withStart).orElse(options), arm.setup());
            starts.get(day + 1).complete(result.plan().or(() -> start));
            return result;
          } finally {
            // After a failure, the next day must not wait for ever.
            starts.get(day + 1).complete(start);
          }
        },
        (i, result) ->
            runs.get(i % arms.size()).add(run(series, i / arms.size(), before.sense(), result)));
    return runs;
  }

  private static Run run(DaySeries series, int day, Sense sense, Result result) {
    return new Run(
        series.name(),
        "",
        day,
        series.k(),
        Contender.rule(""),
        sense,
        result.status(),
        result.objective(),
        result.bound(),
        result.nodes(),
        result.seconds(),
        result.trajectory(),
        result.libraries());
  }

  private static String gain(List<Run> baseline, List<Run> challenger) {
    Comparison comparison = Comparison.of(baseline, challenger);
    Comparison.Unmatched left = comparison.unmatched();
    return comparison.finalGain().format()
        + (left.onlyBaseline() + left.onlyChallenger() == 0
            ? ""
            : ", without %d won and %d lost for want of a plan"
                .formatted(left.onlyChallenger(), left.onlyBaseline()));
  }

  private static String matches(List<Run> baseline, List<Run> challenger) {
    long count =
        IntStream.range(0, baseline.size())
            .filter(
                day -> {
                  Run run = challenger.get(day);
                  double own = run.objective().orElse(Double.NaN);
                  double target = baseline.get(day).objective().orElse(own);
                  return run.advantage(own, target) >= -MATCH * Math.abs(target);
                })
            .count();
    return count + " of " + baseline.size();
  }
}
