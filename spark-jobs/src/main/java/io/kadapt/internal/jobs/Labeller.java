package io.kadapt.internal.jobs;

import io.kadapt.internal.learn.DiveBudget;
import io.kadapt.internal.learn.Example;
import io.kadapt.internal.learn.FeatureSpec;
import io.kadapt.internal.learn.Forest;
import io.kadapt.internal.learn.RolloutSpec;
import io.kadapt.internal.learn.Rollouts;
import io.kadapt.internal.learn.TopTree;
import io.kadapt.internal.learn.TrainingInstance;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.ExampleFile;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * Either kind of label as the same three steps for an instance: start; work through the units in
 * slices, in any order and on any executor; and join the slices into rows. With counts, the rows do
 * not depend on where the slices are cut.
 */
sealed interface Labeller extends Serializable {
  /** The independent units of an instance (bottom nodes or walks), and what they need. */
  record Start(int units, @Nullable TopTree tree) implements Serializable {
    TopTree top() {
      return Objects.requireNonNull(tree);
    }
  }

  /** The results of the dives, or the rows of the walks. */
  record Slice(double[] results, List<Example> rows) implements Serializable {}

  Start start(TrainingInstance instance, Stop stop);

  Slice slice(TrainingInstance instance, Start start, int from, int to, Stop stop);

  ExampleFile.Content join(Start start, List<Slice> slices);

  record Paper(FeatureSpec features, DiveBudget budget, double goodFraction) implements Labeller {
    @Override
    public Start start(TrainingInstance instance, Stop stop) {
      return TopTree.growInTime(instance, features, budget, goodFraction, stop)
          .map(top -> new Start(top.bottomNodes(), top))
          .orElse(new Start(0, null));
    }

    @Override
    public Slice slice(TrainingInstance instance, Start start, int from, int to, Stop stop) {
      return new Slice(start.top().dive(from, to, stop), List.of());
    }

    @Override
    public ExampleFile.Content join(Start start, List<Slice> slices) {
      if (start.units() == 0) {
        return new ExampleFile.Content(List.of(), null);
      }
      TopTree top = start.top();
      double[] results = slices.stream().flatMapToDouble(s -> Arrays.stream(s.results())).toArray();
      return new ExampleFile.Content(
          top.label(results), new DatasetManifest.Dives(top.level(), top.divesPerNode(results)));
    }
  }

  /** With a {@code time}, a unit is an equal part of that time, and not a walk. */
  record Rollout(
      FeatureSpec features,
      RolloutSpec spec,
      int walks,
      @Nullable Duration time,
      @Nullable Broadcast<Forest> policy)
      implements Labeller {
    /** Each task repeats the top of the tree, so a short budget is not divided. */
    private static final int SECONDS_PER_UNIT = 5;

    private static final int MOST_UNITS = 1000;

    @Override
    public Start start(TrainingInstance instance, Stop stop) {
      return new Start(
          time == null
              ? walks
              : (int) Math.max(1, Math.min(MOST_UNITS, time.toSeconds() / SECONDS_PER_UNIT)),
          null);
    }

    @Override
    public Slice slice(TrainingInstance instance, Start start, int from, int to, Stop stop) {
      List<Example> rows =
          time == null
              ? rollouts(instance).walks(from, to, stop)
              : rollouts(instance)
                  .walksWithin(
                      time.multipliedBy(to - from).dividedBy(start.units()),
                      from,
                      start.units(),
                      stop);
      return new Slice(new double[0], List.copyOf(rows));
    }

    /** Each slice numbers its groups of siblings by itself, so they are numbered afresh. */
    @Override
    public ExampleFile.Content join(Start start, List<Slice> slices) {
      List<Example> rows = new ArrayList<>();
      int groups = 0;
      for (Slice slice : slices) {
        Map<Integer, Integer> numbers = new HashMap<>();
        for (Example row : slice.rows()) {
          int group = groups + numbers.computeIfAbsent(row.group(), unused -> numbers.size());
          rows.add(new Example(group, row.level(), row.subset(), row.features(), row.label()));
        }
        groups += numbers.size();
      }
      return new ExampleFile.Content(rows, null);
    }

    private Rollouts rollouts(TrainingInstance instance) {
      return new Rollouts(instance, features, spec, policy == null ? null : policy.value());
    }
  }
}
