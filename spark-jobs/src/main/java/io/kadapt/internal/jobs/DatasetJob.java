package io.kadapt.internal.jobs;

import io.kadapt.Backend;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.cluster.TaskOutcome;
import io.kadapt.internal.config.DatasetSettings;
import io.kadapt.internal.learn.Forest;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.report.Figures;
import io.kadapt.internal.store.CodeVersion;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.DatasetManifest.Missing;
import io.kadapt.internal.store.DatasetManifest.Part;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.StageFolder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** The stage {@code dataset}: dives on executors, and one Parquet file for each instance. */
public final class DatasetJob {
  /** The instances in hand at once. It bounds the driver's memory and the stored checkpoints. */
  private static final int WAVE = 2_000;

  private DatasetJob() {}

  /** Makes whatever the folder still lacks, and tries again the instances that failed before. */
  public static DatasetManifest run(Session session, DatasetPlan plan, Location folder) {
    return run(session, plan, folder, Pace.UNLIMITED);
  }

  /** The same, but it leaves out the dives and the solves for which there is no time. */
  public static DatasetManifest run(Session session, DatasetPlan plan, Location folder, Pace pace) {
    plan.warnings().forEach(session::say);
    return Objects.requireNonNull(run(session, Map.of(folder, plan), pace).get(folder));
  }

  /**
   * Deletes a dataset that ended with nothing to train on, so that a run with more time is neither
   * told that it is done nor refused for its other settings. Tells whether it was one.
   */
  public static boolean discardIfEmpty(Location folder) {
    boolean empty = DatasetManifest.read(folder).filter(DatasetManifest::gaveNothing).isPresent();
    if (empty) {
      folder.delete();
    }
    return empty;
  }

  /** The failed instances, as a report shows them. */
  public static List<Failure> failures(DatasetManifest dataset) {
    return dataset.failures().stream()
        .map(
            f ->
                new Failure(
                    "dataset", dataset.problem(), f.name(), f.seed(), dataset.k(), "", f.cause()))
        .toList();
  }

  /** Names the instances that gave no rows, or no plan. */
  static List<String> notes(DatasetManifest dataset) {
    Stream<String> noPlan =
        note(
            "No plan for ",
            dataset.solvedInstances(),
            "they are infeasible, or the time to solve them is too short.");
    // Beside plans, dives that give nothing are no loss.
    return (dataset.solvedInstances().isEmpty()
            ? note(
                "No rows from ",
                dataset.instances(),
                "they are infeasible, or need fewer than K policies, or dataset.timePerInstance is too short.")
            : noPlan)
        .toList();
  }

  private static Stream<String> note(String lack, List<Part> parts, String causes) {
    List<String> empty = parts.stream().filter(part -> part.rows() == 0).map(Part::name).toList();
    return empty.isEmpty()
        ? Stream.empty()
        : Stream.of(lack + Figures.names(empty) + ": " + causes);
  }

  /** Several datasets in the same Spark jobs, so that small ones do not leave cores idle. */
  static Map<Location, DatasetManifest> run(Session session, Map<Location, DatasetPlan> plans) {
    return run(session, plans, Pace.UNLIMITED);
  }

  private static Map<Location, DatasetManifest> run(
      Session session, Map<Location, DatasetPlan> plans, Pace pace) {
    if (plans.values().stream().anyMatch(plan -> plan.settings().backend() == Backend.GUROBI)) {
      session.requireGurobi();
    }
    Map<Location, DatasetManifest> manifests = new LinkedHashMap<>();
    Map<Location, DatasetPlan> unfinished = new LinkedHashMap<>();

    plans.forEach(
        (folder, plan) -> {
          discardIfEmpty(folder);
          new StageFolder(folder).claim(plan.identity());
          DatasetManifest.read(folder)
              .filter(manifest -> isWhole(manifest, folder))
              .ifPresentOrElse(m -> manifests.put(folder, m), () -> unfinished.put(folder, plan));
        });
    manifests.keySet().forEach(folder -> session.say("dataset: already done in " + folder));

    List<Target> targets = new ArrayList<>();
    unfinished.forEach((folder, plan) -> targets.add(new Target(session, folder, plan)));
    Stop endOfDives = pace.endOfDives();
    List<Member> wave = new ArrayList<>();
    for (Target target : targets) {
      for (int index = 0; index < target.plan.instances().size(); index++) {
        wave.add(new Member(target, index));
        if (wave.size() == WAVE) {
          work(session, wave, endOfDives);
          wave.clear();
        }
      }
    }
    work(session, wave, endOfDives);
    targets.forEach(
        target ->
            manifests.put(
                target.folder,
                target.finish(SolveJob.run(session, target.plan, target.folder, pace))));
    return manifests;
  }

  static Labeller labeller(DatasetSettings settings, @Nullable Broadcast<Forest> policy) {
    return switch (settings.labels()) {
      case PAPER ->
          new Labeller.Paper(settings.features(), settings.diveBudget(), settings.goodFraction());
      case ROLLOUT ->
          new Labeller.Rollout(
              settings.features(),
              settings.rollout(),
              settings.walks(),
              settings.timePerInstance().orElse(null),
              policy);
    };
  }

  static boolean isWhole(DatasetManifest manifest, Location folder) {
    long files = folder.list().stream().filter(f -> f.name().endsWith(".parquet")).count();
    return manifest.failures().isEmpty()
        && files >= manifest.instances().size()
        && folder.child(SolveJob.FOLDER).list().size() >= manifest.solvedInstances().size();
  }

  private static void work(Session session, List<Member> wave, Stop end) {
    String advice =
        wave.stream().anyMatch(member -> member.work.budget().isZero())
            ? "These dives are slow. To bound them, stop and run again with another --out and --set dataset.timePerInstance=10s."
            : "";
    List<TaskOutcome<Integer>> begun =
        session.run("prepare", tasks(wave, InstanceWork.Begin::new), advice, end);
    List<Member> divers = new ArrayList<>();
    List<InstanceWork.Dive> dives = new ArrayList<>();
    for (int m = 0; m < wave.size(); m++) {
      Member member = wave.get(m);
      member.note(begun.get(m));
      if (begun.get(m) instanceof TaskOutcome.Done<Integer> units) {
        for (InstanceWork.Range range : member.work.ranges(units.value())) {
          divers.add(member);
          dives.add(new InstanceWork.Dive(member.work, range));
        }
      }
    }
    List<TaskOutcome<Boolean>> dived = session.run("dive", dives, advice, end);
    for (int d = 0; d < dives.size(); d++) {
      divers.get(d).note(dived.get(d));
    }
    List<Member> sound = wave.stream().filter(member -> !member.dropped).toList();
    List<TaskOutcome<InstanceWork.Labelled>> labelled =
        session.run("label", tasks(sound, InstanceWork.Finish::new));
    for (int m = 0; m < sound.size(); m++) {
      sound.get(m).note(labelled.get(m));
      if (labelled.get(m) instanceof TaskOutcome.Done<InstanceWork.Labelled> rows) {
        sound.get(m).finish(rows.value());
      }
    }
  }

  private static <T> List<T> tasks(List<Member> members, Function<InstanceWork, T> step) {
    return members.stream().map(member -> step.apply(member.work)).toList();
  }

  /** A dataset under way. */
  private static final class Target {
    final Location folder;
    final DatasetPlan plan;
    final Labeller labeller;
    final List<Part> parts = new ArrayList<>();
    final List<Missing> failures = new ArrayList<>();

    Target(Session session, Location folder, DatasetPlan plan) {
      this.folder = folder;
      this.plan = plan;
      labeller =
          labeller(
              plan.settings(),
              plan.policy().map(model -> session.context().broadcast(model.forest())).orElse(null));
    }

    DatasetManifest finish(SolveJob solved) {
      failures.addAll(solved.failures());
      failures.sort(Comparator.comparingInt(Missing::index));
      DatasetSettings settings = plan.settings();
      DatasetManifest manifest =
          new DatasetManifest(
              DatasetManifest.FORMAT,
              StageFolder.FORMAT_VERSION,
              CodeVersion.FULL,
              plan.identity(),
              plan.instances().title(),
              settings.k(),
              plan.columns().label(),
              plan.columns().features(),
              settings.features().scaling().key(),
              settings.features().initialDives(),
              parts,
              failures,
              solved.solvedInstances());
      if (failures.isEmpty()) {
        folder.child(InstanceWork.WORK_FOLDER).delete();
      }
      new StageFolder(folder).finish(manifest);
      return manifest;
    }
  }

  /** An instance under way. */
  private static final class Member {
    final Target target;
    final int index;
    final InstanceWork work;
    boolean dropped;

    Member(Target target, int index) {
      this.target = target;
      this.index = index;
      DatasetSettings settings = target.plan.settings();
      SeededInstance instance = target.plan.instances().get(index);
      work =
          new InstanceWork(
              instance,
              settings.k(),
              settings.backend(),
              target.labeller,
              settings.timePerInstance().orElse(Duration.ZERO),
              settings.tasksPerInstance(),
              target.plan.columns(),
              target.folder.child(InstanceWork.fileName(instance)),
              InstanceWork.workFolder(target.folder, instance));
    }

    void note(TaskOutcome<?> outcome) {
      if (outcome instanceof TaskOutcome.Failed<?> failure && !dropped) {
        target.failures.add(
            new Missing(index, work.instance().name(), work.instance().seed(), failure.cause()));
      }
      dropped |= !(outcome instanceof TaskOutcome.Done);
    }

    void finish(InstanceWork.Labelled file) {
      SeededInstance instance = work.instance();
      target.parts.add(
          new Part(
              index,
              instance.name(),
              instance.seed(),
              work.file().name(),
              file.rows(),
              file.dives()));
    }
  }
}
