package io.kadapt.internal.jobs;

import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.config.DatasetSettings;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.Location;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** The datasets of a sweep. Each series has one folder, which grows with the largest T. */
final class SweepDatasets {
  /** The most of a budget that goes to dives. */
  private static final double SHARE = 0.35;

  private final Session session;
  private final Location root;
  private final Map<String, DatasetManifest> manifests = new LinkedHashMap<>();

  /** By series, the instances that its manifest covers. */
  private final Map<String, Integer> counts = new HashMap<>();

  private final Set<String> notes = new LinkedHashSet<>();

  /** Makes them all or, under a budget, the cheapest that fit. */
  SweepDatasets(Session session, SweepPlan plan, Location root, CoreBudget budget) {
    this.session = session;
    this.root = root;
    if (!budget.limited()) {
      make(plan.datasets().values());
      return;
    }
    List<DatasetPlan> cheapestFirst =
        plan.points().stream()
            .map(Point::dataset)
            .sorted(Comparator.comparingDouble(d -> d.solved().size() * seconds(d).orElse(1.0)))
            .toList();
    double lastPace = 0;
    for (DatasetPlan dataset : cheapestFirst) {
      int more =
          dataset.solved().size()
              - Math.max(counts.getOrDefault(dataset.series(), 0), stored(dataset));
      boolean fits = more <= 0 || more * seconds(dataset).orElse(lastPace) <= budget.left(SHARE);
      if (!covers(dataset) && (fits || manifests.isEmpty())) {
        double before = budget.spent();
        make(List.of(dataset));
        lastPace = more > 0 ? (budget.spent() - before) / more : lastPace;
      }
    }
  }

  /** For one instance, if its dives are budgeted in time. */
  private static Optional<Double> seconds(DatasetPlan dataset) {
    DatasetSettings settings = dataset.settings();
    return settings
        .timePerInstance()
        .map(time -> time.plus(settings.solveTime().orElse(Duration.ZERO)).toMillis() / 1000.0);
  }

  private int stored(DatasetPlan dataset) {
    return DatasetManifest.read(folder(dataset))
        .map(m -> Math.max(m.instances().size(), m.solvedInstances().size()))
        .orElse(0);
  }

  private void make(Collection<DatasetPlan> plans) {
    Map<Location, DatasetPlan> missing = new LinkedHashMap<>();
    Map<Location, DatasetManifest> made = new HashMap<>();
    for (DatasetPlan plan : plans) {
      Location folder = folder(plan);
      plan.reuse(folder).ifPresentOrElse(m -> made.put(folder, m), () -> missing.put(folder, plan));
    }
    made.putAll(DatasetJob.run(session, missing));
    for (DatasetPlan plan : plans) {
      DatasetManifest manifest = Objects.requireNonNull(made.get(folder(plan)));
      manifests.put(plan.series(), manifest);
      counts.put(plan.series(), plan.solved().size());
      notes.addAll(plan.notes(manifest));
    }
  }

  boolean covers(DatasetPlan plan) {
    return counts.getOrDefault(plan.series(), 0) >= plan.solved().size();
  }

  /** The first instances of a series that {@link #covers} the plan. */
  TrainingData of(DatasetPlan plan) {
    return TrainingData.prefix(
        folder(plan), Objects.requireNonNull(manifests.get(plan.series())), plan);
  }

  List<Failure> failures() {
    return manifests.values().stream().flatMap(m -> DatasetJob.failures(m).stream()).toList();
  }

  Set<String> notes() {
    return notes;
  }

  private Location folder(DatasetPlan dataset) {
    return root.child(dataset.series());
  }
}
