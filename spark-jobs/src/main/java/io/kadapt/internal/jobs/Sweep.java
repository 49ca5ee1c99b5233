package io.kadapt.internal.jobs;

import io.kadapt.Strategy;
import io.kadapt.internal.cluster.ProgressBar;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.cluster.TaskOutcome;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.learn.Forest;
import io.kadapt.internal.report.Comparison;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.report.Study;
import io.kadapt.internal.report.SweepPoint;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.internal.store.StageFolder;
import io.kadapt.model.InvalidInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Carries out a {@link SweepPlan}, stage by stage for all combinations together. */
public final class Sweep {
  /** MLlib fits a forest in many short jobs, so one at a time would leave executors idle. */
  private static final int MOST_FITS_AT_ONCE = 8;

  private final Session session;
  private final SweepPlan plan;
  private final Layout layout;
  private final Map<String, TrainedModel> models = new ConcurrentHashMap<>();
  private final List<Failure> failures = new ArrayList<>();

  private final Set<String> notes = new LinkedHashSet<>();

  private Sweep(Session session, SweepPlan plan) {
    this.session = session;
    this.plan = plan;
    layout = new Layout(session.out());
  }

  public static Study run(Session session, SweepPlan plan) {
    return new Sweep(session, plan).run();
  }

  private Study run() {
    layout.requireNoPipeline();
    new StageFolder(layout.sweep()).claim(plan.identity());
    train(dive());
    List<Arm> arms = plan.points().stream().flatMap(p -> arms(p, p.ranking()).stream()).toList();
    EvaluateJob measured =
        EvaluateJob.perform(session, plan.ranks() ? "validate" : "evaluate", arms, runFolder());
    EvaluateJob.Results results = measured.results(arms);
    failures.addAll(results.failures());
    if (!plan.ranks()) {
      return report(plan.points(), results.runs(), List.of());
    }

    List<Comparison> scores = plan.points().stream().map(p -> compare(p, measured)).toList();
    int winner = best(scores);
    List<SweepPoint> ranking = new ArrayList<>();
    for (int p = 0; p < scores.size(); p++) {
      ranking.add(
          new SweepPoint(
              plan.points().get(p).coordinates(), scores.get(p).finalGain(), p == winner));
    }
    if (winner < 0) {
      session.say("No combination wins: none has a solution to compare with its baseline's.");
      return report(plan.points(), List.of(), ranking);
    }
    Point best = plan.points().get(winner);
    List<Arm> confirming = arms(best, best.test());
    EvaluateJob.Results confirmed =
        EvaluateJob.perform(session, "confirm", confirming, runFolder()).results(confirming);
    failures.addAll(confirmed.failures());
    keep(best);
    return report(List.of(best), confirmed.runs(), ranking);
  }

  private Map<Location, DatasetManifest> dive() {
    Map<Location, DatasetPlan> plans = new LinkedHashMap<>();
    plan.datasets().values().forEach(dataset -> plans.put(datasetFolder(dataset), dataset));
    Map<Location, DatasetManifest> datasets = DatasetJob.run(session, plans);
    datasets.values().forEach(dataset -> failures.addAll(DatasetJob.failures(dataset)));
    plans.forEach(
        (folder, own) -> notes.addAll(own.notes(Objects.requireNonNull(datasets.get(folder)))));
    plan.points().forEach(point -> notes.addAll(point.test().skipped()));
    return datasets;
  }

  private void train(Map<Location, DatasetManifest> datasets) {
    int threads = Math.min(MOST_FITS_AT_ONCE, session.context().defaultParallelism());
    ExecutorService fitters = Executors.newFixedThreadPool(threads);
    try (ProgressBar bar = session.progress("train", plan.models().size())) {
      List<CompletableFuture<Optional<Failure>>> fits =
          plan.models().values().stream()
              .map(p -> CompletableFuture.supplyAsync(() -> train(p, datasets, bar), fitters))
              .toList();
      fits.forEach(fit -> fit.join().ifPresent(failures::add));
    } finally {
      fitters.shutdownNow();
    }
  }

  /** A combination that leaves nothing to learn, such as too high an ε, must not end the sweep. */
  private Optional<Failure> train(
      Point point, Map<Location, DatasetManifest> datasets, ProgressBar bar) {
    Location source = datasetFolder(point.dataset());
    DatasetManifest dataset = Objects.requireNonNull(datasets.get(source));
    TrainPlan training =
        TrainPlan.of(
            point.settings().train(),
            Optional.empty(),
            List.of(TrainingData.prefix(source, dataset, point.dataset())));
    Location folder = layout.sweep().child("models").child(point.modelKey());
    try {
      boolean done = TrainJob.isDone(training, folder);
      if (!done) {
        TrainJob.train(session, training, folder);
      }
      models.put(point.modelKey(), TrainedModel.read(folder));
      bar.count(new TaskOutcome.Done<>(true, done));
      return Optional.empty();
    } catch (InvalidInputException e) {
      String cause = String.valueOf(e.getMessage());
      bar.count(new TaskOutcome.Failed<>(cause));
      long seed = point.settings().train().seed();
      return Optional.of(
          new Failure("train", dataset.problem(), point.label(), seed, dataset.k(), "", cause));
    }
  }

  private List<Arm> arms(Point point, InstanceSet instances) {
    return Arm.of(point.settings().evaluate(), instances, modelsOf(List.of(point)));
  }

  private Map<String, TrainedModel> modelsOf(List<Point> points) {
    Map<String, TrainedModel> labelled = new LinkedHashMap<>();
    for (Point point : points) {
      Optional.ofNullable(models.get(point.modelKey()))
          .ifPresent(model -> labelled.put(point.label(), model));
    }
    return labelled;
  }

  private Comparison compare(Point point, EvaluateJob measured) {
    return Comparison.of(
        runs(point, point.baseline().orElseThrow(), measured),
        runs(point, Strategy.GUIDED, measured));
  }

  private List<Run> runs(Point point, Strategy strategy, EvaluateJob measured) {
    List<Arm> arms = arms(point, point.ranking());
    return measured.results(arms.stream().filter(a -> a.strategy() == strategy).toList()).runs();
  }

  /**
   * The highest mean gain, among the points that lose the fewest of their baseline's solutions: a
   * gain cannot count those instances, so it would flatter a model that fails on the hard ones. The
   * first of equals wins; -1 if no point has a gain.
   */
  private static int best(List<Comparison> scores) {
    Comparator<Comparison> better =
        Comparator.comparingLong((Comparison score) -> -score.unmatched().onlyBaseline())
            .thenComparingDouble(score -> score.finalGain().value());
    int best = -1;
    for (int p = 0; p < scores.size(); p++) {
      if (!Double.isNaN(scores.get(p).finalGain().value())
          && (best < 0 || better.compare(scores.get(p), scores.get(best)) > 0)) {
        best = p;
      }
    }
    return best;
  }

  /** Writes the winning configuration, and its model as a pipeline with it would. */
  private void keep(Point winner) {
    session.requireLock();
    TrainedModel model = Objects.requireNonNull(models.get(winner.modelKey()));
    Optional<Integer> level = winner.settings().evaluate().level();
    Forest forest = level.map(model.forest()::withTestLevel).orElse(model.forest());
    TrainedModel.write(
        layout.model(),
        forest,
        model.experience(),
        model.manifest().orElseThrow().withSettings(winner.modelIdentity(level)));
    Location best = layout.out().child("best.conf");
    best.replace(winner.settings().toHocon());
    session.say("Winning configuration: " + best);
  }

  private Study report(List<Point> shown, List<Run> runs, List<SweepPoint> ranking) {
    Study study =
        new Study(
            "Sweep over " + String.join(", ", shown.get(0).coordinates().keySet()),
            SearchSettings.of(shown.get(0).settings().evaluate()).budget(),
            runs,
            failures,
            List.copyOf(notes),
            Reports.trainings(modelsOf(shown)),
            ranking,
            Secrets.hide(plan.base().portable()),
            session.environment());
    Reports.publish(session, study);
    return study;
  }

  private Location datasetFolder(DatasetPlan dataset) {
    return layout.sweep().child("datasets").child(dataset.series());
  }

  private Location runFolder() {
    return layout.sweep().child("runs");
  }
}
