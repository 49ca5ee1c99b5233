package io.kadapt.internal.jobs;

import io.kadapt.internal.cluster.ProgressBar;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.cluster.TaskOutcome;
import io.kadapt.internal.forest.Validation;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.report.Trial;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.ModelManifest;
import io.kadapt.model.InvalidInputException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Fits a sweep's forests side by side, and hands each over as soon as it is ready. */
final class SweepModels implements AutoCloseable {
  /**
   * MLlib fits a forest in many short jobs, and the driver's work between them leaves a core idle.
   */
  private static final int FITS_PER_CORE = 3;

  /** The driver holds every forest under way. It has memory for about one in so many bytes. */
  private static final long BYTES_PER_FIT = 128L << 20;

  /** A model, and the figures of its training. */
  record Fitted(TrainedModel model, Trial.Model figures) {}

  private final Session session;
  private final Location root;
  private final Map<String, Fitted> fitted = new ConcurrentHashMap<>();
  private final Map<String, Failure> failures = new ConcurrentSkipListMap<>();
  private final ExecutorService threads;
  private final CompletionService<String> ending;
  private int open;

  SweepModels(Session session, Location root) {
    this.session = session;
    this.root = root;
    long most = Math.max(2, Runtime.getRuntime().maxMemory() / BYTES_PER_FIT);
    threads =
        Executors.newFixedThreadPool((int) Math.min(most, (long) FITS_PER_CORE * session.slots()));
    ending = new ExecutorCompletionService<>(threads);
  }

  /** Starts a fit for each point. At {@code end}, those that have not begun are left out. */
  void start(List<Point> points, SweepDatasets datasets, Stop end, Runnable whenAllEnded) {
    ProgressBar bar = session.progress("train", points.size());
    AtomicInteger left = new AtomicInteger(points.size());
    open = points.size();
    for (Point point : points) {
      TrainingData data = datasets.of(point.dataset());
      var unused =
          ending.submit(
              () -> {
                fit(point, data, bar, end);
                if (left.decrementAndGet() == 0) {
                  bar.close();
                  whenAllEnded.run();
                }
                return point.modelKey();
              });
    }
  }

  /** Waits for a fit to end, and returns the keys of all that have since the last call. */
  Set<String> next() {
    Set<String> keys = new HashSet<>();
    try {
      for (Future<String> fit = ending.take(); fit != null; fit = ending.poll()) {
        open--;
        keys.add(fit.get());
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException own
          ? own
          : new IllegalStateException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
    return keys;
  }

  boolean hasNext() {
    return open > 0;
  }

  /** A combination that leaves nothing to learn, such as too high an ε, must not end the sweep. */
  private void fit(Point point, TrainingData data, ProgressBar bar, Stop end) {
    TrainPlan training = TrainPlan.of(point.settings().train(), Optional.empty(), List.of(data));
    Location folder = root.child(point.modelKey());
    try {
      boolean done = TrainJob.isDone(training, folder);
      if (!done && end.reached() && !fitted.isEmpty()) {
        return;
      }
      if (!done) {
        TrainJob.train(session, training, folder);
      }
      TrainedModel model = TrainedModel.read(folder);
      fitted.put(point.modelKey(), new Fitted(model, figures(data, model)));
      bar.count(new TaskOutcome.Done<>(true, done));
    } catch (InvalidInputException e) {
      String cause = String.valueOf(e.getMessage());
      bar.count(new TaskOutcome.Failed<>(cause));
      DatasetManifest dataset = data.manifest();
      long seed = point.settings().train().seed();
      failures.put(
          point.modelKey(),
          new Failure("train", dataset.problem(), point.label(), seed, dataset.k(), "", cause));
    }
  }

  private static Trial.Model figures(TrainingData data, TrainedModel model) {
    List<DatasetManifest.Dives> dives =
        data.parts().stream().flatMap(part -> Stream.ofNullable(part.dives())).toList();
    return new Trial.Model(
        Math.max(data.parts().size(), data.solvedInstances().size()),
        data.parts().stream().mapToLong(DatasetManifest.Part::rows).sum(),
        dives.stream().mapToInt(DatasetManifest.Dives::level).average().orElse(Double.NaN),
        dives.stream().mapToDouble(DatasetManifest.Dives::perNode).average().orElse(Double.NaN),
        model.manifest().stream()
            .flatMap(manifest -> manifest.scores().stream())
            .filter(score -> score.name().equals(Validation.ACCURACY))
            .mapToDouble(ModelManifest.Score::value)
            .findFirst()
            .orElse(Double.NaN));
  }

  Optional<Fitted> of(Point point) {
    return Optional.ofNullable(fitted.get(point.modelKey()));
  }

  /** The models that these points have, by the points' labels. */
  Map<String, TrainedModel> labelled(List<Point> points) {
    Map<String, TrainedModel> labelled = new LinkedHashMap<>();
    points.forEach(point -> of(point).ifPresent(own -> labelled.put(point.label(), own.model())));
    return labelled;
  }

  boolean failed(Point point) {
    return failures.containsKey(point.modelKey());
  }

  Collection<Failure> failures() {
    return failures.values();
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
