package io.kadapt.internal.jobs;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Strategy;
import io.kadapt.internal.config.DatasetSettings;
import io.kadapt.internal.config.EvaluateSettings;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.learn.TrainingInstance;
import io.kadapt.internal.milp.Stop;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;

/** What a sweep will do, and the core time that it will take. Starts no Spark. */
final class SweepEstimate {
  private static final Duration TRIAL = Duration.ofSeconds(1);
  private static final Duration LONGEST_TRIAL = Duration.ofSeconds(10);

  /** The runs of one arm. */
  private record Load(int runs, double seconds) {}

  private final SweepPlan plan;
  private final StringBuilder text = new StringBuilder();
  private final Map<String, Double> secondsPerRun = new HashMap<>();
  private boolean timedByTrial;

  SweepEstimate(SweepPlan plan) {
    this.plan = plan;
  }

  String text() {
    line(
        "%d combinations of %s", plan.points().size(), plan.points().get(0).coordinates().keySet());
    line("");
    double total = 0;
    for (DatasetPlan dataset : plan.datasets().values()) {
      DatasetSettings settings = dataset.settings();
      double each =
          settings.timePerInstance().map(SweepEstimate::seconds).orElseGet(() -> trial(dataset));
      total += each * dataset.instances().size();
      if (settings.solveTime().isPresent()) {
        double solving = seconds(settings.solveTime().get()) * dataset.solved().size();
        total += solving;
        step("solve", solving, "%d instances", dataset.solved().size());
      }
      step(
          "dataset",
          each * dataset.instances().size(),
          "%d instances of %s, K = %d, %s labels, %.1f s each",
          dataset.instances().size(),
          dataset.instances().title(),
          settings.k(),
          Settings.word(settings.labels()),
          each);
    }
    line("%-9s %19s  %d models", "train", "not estimated", plan.models().size());

    Map<String, Load> shared = new HashMap<>();
    plan.points().forEach(point -> addLoads(point, point.ranking(), shared));
    total +=
        runs(
            plan.ranks() ? "validate" : "evaluate",
            shared,
            plan.base().sweep().race()
                ? "at most, since the race drops some"
                : "each rule runs once");
    if (plan.ranks()) {
      Map<String, Load> dearest = Map.of();
      for (Point point : plan.points()) {
        Map<String, Load> own = new HashMap<>();
        addLoads(point, point.test(), own);
        dearest = dearest.isEmpty() || seconds(own) > seconds(dearest) ? own : dearest;
      }
      total += runs("confirm", dearest, "at most, for the winner alone");
    }
    step("total", total, "");
    if (timedByTrial) {
      line("");
      line("Work budgeted in counts or nodes was timed here, briefly, with least-violated.");
    }
    return text.toString();
  }

  private double runs(String stage, Map<String, Load> loads, String note) {
    int runs = loads.values().stream().mapToInt(Load::runs).sum();
    step(stage, seconds(loads), "%d runs; %s", runs, note);
    return seconds(loads);
  }

  private void addLoads(Point point, InstanceSet instances, Map<String, Load> loads) {
    EvaluateSettings settings = point.settings().evaluate();
    SearchSettings search = SearchSettings.of(settings);
    for (int k : settings.ks()) {
      String cell = List.of(instances.content(), k, search.description()).toString();
      double each = secondsPerRun.computeIfAbsent(cell, key -> trial(instances.get(0), k, search));
      for (Strategy strategy : settings.strategies()) {
        String guide = strategy == Strategy.GUIDED ? point.modelKey() + settings.level() : "";
        loads.merge(
            cell + settings.seed() + strategy + guide,
            new Load(instances.size(), each * instances.size()),
            (a, b) -> a.runs() > b.runs() ? a : b);
      }
    }
  }

  /** The seconds of one run. */
  private double trial(SeededInstance instance, int k, SearchSettings search) {
    double limit = search.timeLimit().isZero() ? Double.MAX_VALUE : seconds(search.timeLimit());
    if (search.nodeLimit() == 0) {
      return limit;
    }
    timedByTrial = true;
    Options options =
        search
            .options(k, instance.seed(), 1)
            .withStrategy(Strategy.LEAST_VIOLATED)
            .withTimeLimit(TRIAL);
    Result result = Kadapt.solve(instance.problem(), options);
    boolean cutShort = result.seconds() >= seconds(TRIAL);
    double scale = cutShort ? (double) search.nodeLimit() / Math.max(1, result.nodes()) : 1;
    return Math.min(limit, result.seconds() * scale);
  }

  /** The seconds of one instance: its start, and its units at the pace of the first few. */
  private double trial(DatasetPlan dataset) {
    timedByTrial = true;
    DatasetSettings settings = dataset.settings();
    SeededInstance first = dataset.solved().get(0);
    TrainingInstance instance =
        new TrainingInstance(first.problem(), settings.k(), settings.backend(), first.seed());
    Labeller labeller = DatasetJob.labeller(settings, null);
    Stop stop = Stop.after(LONGEST_TRIAL);
    long began = System.nanoTime();
    try {
      Labeller.Start start = labeller.start(instance, stop);
      long started = System.nanoTime();
      int done = 0;
      while (done < start.units() && System.nanoTime() - started < TRIAL.toNanos()) {
        labeller.slice(instance, start, done, done + 1, stop);
        done++;
      }
      double pace = (double) (System.nanoTime() - started) / Math.max(1, done);
      return (started - began + pace * start.units()) / 1e9;
    } catch (CancellationException e) {
      line("The next dataset's trial did not end, so its time and the total are lower bounds.");
      return seconds(LONGEST_TRIAL);
    }
  }

  private static double seconds(Map<String, Load> loads) {
    return loads.values().stream().mapToDouble(Load::seconds).sum();
  }

  private static double seconds(Duration time) {
    return time.toMillis() / 1000.0;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void step(String stage, double seconds, String format, Object... values) {
    String detail = String.format(Locale.ROOT, format, values);
    line("%-9s %8.3f core-hours  %s", stage, seconds / 3600, detail);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void line(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values).stripTrailing()).append('\n');
  }
}
