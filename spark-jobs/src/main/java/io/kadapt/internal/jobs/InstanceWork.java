package io.kadapt.internal.jobs;

import io.kadapt.Backend;
import io.kadapt.internal.cluster.Attempt;
import io.kadapt.internal.cluster.Task;
import io.kadapt.internal.learn.TrainingInstance;
import io.kadapt.internal.store.Checkpoint;
import io.kadapt.internal.store.CodeVersion;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.ExampleFile;
import io.kadapt.internal.store.Location;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that turn one instance into one Parquet file. They hand over to each other through the
 * storage, so the driver sees only counts.
 *
 * @param budget ι, or zero
 * @param work the instance's checkpoints, deleted once its file is there
 */
record InstanceWork(
    SeededInstance instance,
    int k,
    Backend backend,
    Labeller labeller,
    Duration budget,
    int mostSlices,
    ExampleFile columns,
    Location file,
    Location work)
    implements Serializable {
  static final String WORK_FOLDER = "_work";

  static String fileName(SeededInstance instance) {
    return "part-" + instance.seed() + ".parquet";
  }

  /** Named after the build, since no other can be trusted to read or continue its checkpoints. */
  static Location workFolder(Location dataset, SeededInstance instance) {
    return dataset.child(WORK_FOLDER).child(CodeVersion.BUILD).child("" + instance.seed());
  }

  /** The units from {@code from} up to {@code to}. */
  record Range(int from, int to) implements Serializable {}

  List<Range> ranges(int units) {
    int slices = Math.min(units, mostSlices);
    return IntStream.range(0, slices)
        .mapToObj(
            s -> new Range((int) ((long) units * s / slices), (int) (units * (s + 1L) / slices)))
        .toList();
  }

  /** Answers with the number of units to work through. */
  record Begin(InstanceWork of) implements Task<Integer> {
    @Override
    public Integer run(Attempt attempt) {
      if (of.file.exists()) {
        return 0;
      }
      attempt.once(
          of.startFile(),
          of.budget,
          stop -> Checkpoint.toBytes(of.labeller.start(of.training(), stop)));
      return of.start().units();
    }

    @Override
    public boolean needsGurobi() {
      return of.backend == Backend.GUROBI;
    }
  }

  record Dive(InstanceWork of, Range range) implements Task<Boolean> {
    @Override
    public Boolean run(Attempt attempt) {
      attempt.once(
          of.sliceFile(range),
          of.budget,
          stop ->
              Checkpoint.toBytes(
                  of.labeller.slice(of.training(), of.start(), range.from(), range.to(), stop)));
      return true;
    }

    @Override
    public boolean needsGurobi() {
      return of.backend == Backend.GUROBI;
    }
  }

  /** What an instance's file holds. */
  record Labelled(int rows, DatasetManifest.@Nullable Dives dives) implements Serializable {}

  record Finish(InstanceWork of) implements Task<Labelled> {
    @Override
    public Labelled run(Attempt attempt) {
      attempt.once(of.file, Duration.ZERO, stop -> of.parquet());
      of.work.delete();
      ExampleFile.Content content = of.columns.content(of.file);
      return new Labelled(content.rows().size(), content.dives());
    }
  }

  private byte[] parquet() {
    Labeller.Start start = start();
    List<Labeller.Slice> slices =
        ranges(start.units()).stream()
            .map(range -> Checkpoint.read(sliceFile(range), Labeller.Slice.class))
            .toList();
    return columns.toBytes(instance.name(), instance.seed(), k, labeller.join(start, slices));
  }

  private TrainingInstance training() {
    return new TrainingInstance(instance.problem(), k, backend, instance.seed());
  }

  private Labeller.Start start() {
    return Checkpoint.read(startFile(), Labeller.Start.class);
  }

  private Location startFile() {
    return work.child("start");
  }

  private Location sliceFile(Range range) {
    return work.child("dives-" + range.from() + "-" + range.to());
  }
}
