package io.kadapt.internal.benchmark;

import io.kadapt.Options;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.jobs.TrainedModel;
import io.kadapt.internal.learn.DecisionTree;
import io.kadapt.internal.learn.FlatTrees;
import io.kadapt.internal.report.Comparison;
import io.kadapt.internal.report.Contender;
import io.kadapt.internal.report.Estimate;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Problem;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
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
  private static final Duration BRIEF = Duration.ofSeconds(1);

  /** Within this share, a plan matches another. */
  private static final double MATCH = 1e-3;

  private static final Advice BUILT_IN = TrainedModel.shipped().advice();

  public void drifting() {
    bench.table(
        "Drifting days: 3 s against 10 s without a model",
        "model",
        "K",
        "3 s without match",
        "3 s with match",
        "gain with, %",
        "times sooner");
    for (DaySeries series : allSeries(true)) {
      Advice learned = series.model(work, kadapt).advice();
      List<List<Run>> runs =
          solve(
              series,
              12,
              List.of(new Arm(BUILT_IN, LONG), new Arm(BUILT_IN, SHORT), new Arm(learned, SHORT)));
      Comparison comparison = Comparison.of(runs.get(0), runs.get(2));
      Estimate sooner = comparison.timesSooner();
      bench.row(
          series.name(),
          series.k(),
          matches(runs.get(0), runs.get(1)),
          matches(runs.get(0), runs.get(2)),
          comparison.finalGain().format(),
          "%s [%s, %s]"
              .formatted(
                  Bench.fixed(sooner.value(), 1),
                  Bench.fixed(sooner.low(), 1),
                  Bench.fixed(sooner.high(), 1)));
    }
  }

  public void fresh() {
    Duration limit = bench.timeLimit().orElse(BRIEF);
    bench.table(
        "Fresh instances: the model's gain at equal time",
        "model",
        "K",
        "at " + Bench.seconds(limit));
    for (DaySeries series : allSeries(false)) {
      Advice learned = series.model(work, kadapt).advice();
      List<List<Run>> runs =
          solve(series, 48, List.of(new Arm(BUILT_IN, limit), new Arm(learned, limit)));
      bench.row(series.name(), series.k(), gain(runs.get(0), runs.get(1)));
    }
  }

  /** Each series gets the model of the one before it. */
  public void foreign() {
    bench.table("A model of another family, 10 s", "model", "learned on", "gain");
    for (DaySeries series : allSeries(true)) {
      List<DaySeries> drifting = DaySeries.ALL.stream().filter(DaySeries::drifts).toList();
      DaySeries other = drifting.get(Math.floorMod(drifting.indexOf(series) - 1, drifting.size()));
      List<List<Run>> runs =
          solve(
              series,
              6,
              List.of(new Arm(BUILT_IN, LONG), new Arm(other.model(work, kadapt).advice(), LONG)));
      bench.row(series.name(), other.name(), gain(runs.get(0), runs.get(1)));
    }
  }

  public void parts() {
    bench.table(
        "The gain of the whole model over one that lacks a part, "
            + Bench.seconds(bench.timeLimit().orElse(BRIEF)),
        "model",
        "past plans",
        "predicted core",
        "child order");
    for (DaySeries series : DaySeries.ALL.stream().filter(this::wanted).toList()) {
      Advice whole = series.model(work, kadapt).advice();
      Experience all = Objects.requireNonNull(whole.experience());
      // A forest that is sure of nothing gives no core.
      FlatTrees unsure = new FlatTrees(List.of(new DecisionTree.Leaf(0.5)), 1);
      List<List<Run>> runs =
          solve(
              series,
              12,
              Stream.of(
                      whole,
                      new Advice(
                          whole.guidance(),
                          new Experience(all.trees(), all.past(), List.of(), all.outlines())),
                      new Advice(
                          whole.guidance(),
                          new Experience(unsure, all.past(), all.plans(), all.outlines())),
                      new Advice(Guidance.LEAST_VIOLATED, all))
                  .map(advice -> new Arm(advice, bench.timeLimit().orElse(BRIEF)))
                  .toList());
      bench.row(
          Stream.concat(
                  Stream.of(series.name()),
                  runs.stream().skip(1).map(lacking -> gain(lacking, runs.get(0))))
              .toArray());
    }
  }

  private record Arm(Advice advice, Duration limit) {}

  private boolean wanted(DaySeries series) {
    return bench.match().matcher(series.name()).find();
  }

  private List<DaySeries> allSeries(boolean drifts) {
    return DaySeries.ALL.stream()
        .filter(series -> series.drifts() == drifts && wanted(series))
        .toList();
  }

  /** By arm, the runs on each day. A first round on another day only warms the JVM up. */
  private List<List<Run>> solve(DaySeries series, int usualDays, List<Arm> arms) {
    Problem other = series.day().apply(0);
    arms.stream()
        .map(Arm::advice)
        .distinct()
        .forEach(
            advice ->
                Solve.run(
                    other,
                    Options.policies(series.k()).withTimeLimit(BRIEF.multipliedBy(2)),
                    Setup.of(advice)));
    List<Problem> days = series.unseen(bench.instances().orElse(usualDays));
    List<List<Run>> runs = arms.stream().<List<Run>>map(arm -> new ArrayList<>()).toList();
    bench.solveAll(
        IntStream.range(0, days.size() * arms.size()).boxed().toList(),
        i -> {
          Arm arm = arms.get(i % arms.size());
          return Bench.solve(
              days.get(i / arms.size()),
              Options.policies(series.k()).withTimeLimit(arm.limit()),
              arm.advice());
        },
        (i, result) ->
            runs.get(i % arms.size())
                .add(
                    new Run(
                        series.name(),
                        "",
                        i / arms.size(),
                        series.k(),
                        Contender.rule(""),
                        other.sense(),
                        result.status(),
                        result.objective(),
                        result.bound(),
                        result.nodes(),
                        result.seconds(),
                        result.trajectory(),
                        result.libraries())));
    return runs;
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
