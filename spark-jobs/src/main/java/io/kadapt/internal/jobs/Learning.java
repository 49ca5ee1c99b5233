package io.kadapt.internal.jobs;

import static java.util.stream.Collectors.groupingBy;

import io.kadapt.Status;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.StageFolder;
import io.kadapt.internal.store.StoredJson;
import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Sizes the stages to one limit on wall time, for learn and for a night that learns as it does. */
public final class Learning {
  private static final Duration SHORTEST = Duration.ofSeconds(30);

  /** For the warm-up runs, the report, and the end of Spark: seconds, and a share of the limit. */
  private static final double RESERVE_SECONDS = 5;

  private static final double RESERVE_SHARE = 0.015;

  /** With many held-out instances, each core compares the two models on no more than this many. */
  private static final int MOST_WAVES = 5;

  /** The solves leave at least this share of the time to the last fit and the verdict. */
  private static final double SHARE_AFTER_SOLVES = 0.25;

  /** What the report and the end of Spark take on an idle machine. */
  private static final double CLOSING_SECONDS = 2;

  private static final double SHORTEST_RUN_SECONDS = 0.2;

  /** The runs that compare two models: so many of the newest held-out instances, for so long. */
  record TestSize(int version, int instances, long millis) {}

  /** The runs of a trial, with the plan that they followed. */
  public record Tested(EvaluatePlan plan, EvaluateJob.Results results) {}

  private final Settings settings;
  private final Inputs inputs = new Inputs(Inputs.Use.ONE_STAGE);
  private final InstanceSet instances;
  private final List<String> keys;
  private final Duration limit;
  private final Stop deadline;

  /** Reads and checks all inputs. The limit counts from {@code started}. */
  public Learning(Settings given, Duration limit, Instant started) {
    if (limit.compareTo(SHORTEST) < 0) {
      throw new InvalidInputException(
          "the time limit must be at least %d s, since Spark and MLlib need half of that to start"
              .formatted(SHORTEST.toSeconds()));
    }
    this.limit = limit;
    deadline = Stop.after(limit.minus(Duration.between(started, Instant.now())));
    settings =
        given.with(
            "dataset.totalTime=null",
            "evaluate.localSearch=true",
            "evaluate.nodeLimit=null",
            "evaluate.timeLimit=1s",
            "evaluate.strategies=[guided]",
            "evaluate.k=" + given.dataset().k());
    TrainPlan.features(settings.train(), settings.dataset().features(), "the dataset");
    instances = inputs.training(settings);
    keys = instances.all().stream().map(InstanceSet::key).toList();
  }

  /** The allotment in {@code file}, which is made now unless an earlier attempt has stored it. */
  public Allotment allot(
      Session session, Location file, Optional<Allotment> before, Set<String> taken) {
    if (!file.exists()) {
      int slots = session.slots();
      // An allotment leaves time for a fit on an idle machine.
      double slower = (Pace.measureLoad() - 1) * Pace.FIRST_FIT_SECONDS;
      double seconds = Math.max(deadline.secondsLeft() / 2, deadline.secondsLeft() - slower);
      file.commit(StoredJson.indented(Allotment.of(keys, before, taken, seconds, slots)));
    }
    return Allotment.read(file);
  }

  /** Whether the instances are those that there were for the allotment. */
  boolean matches(Allotment allotment) {
    return keys.equals(allotment.known());
  }

  public Settings settings(Allotment allotment) {
    return settings.with(
        "dataset.timePerInstance=" + allotment.diveMillis() + "ms",
        "dataset.solveTime=" + allotment.solveMillis() + "ms");
  }

  /** {@code priorExperience} guides the solves; without one they guide each other. */
  public DatasetPlan dataset(Allotment allotment, Optional<Experience> priorExperience) {
    return DatasetPlan.of(
        settings(allotment),
        inputs,
        pick(Allotment.last(allotment.solved(), allotment.dived())),
        pick(allotment.solved()),
        priorExperience);
  }

  /** The time for a dataset that begins now. */
  public Pace pace() {
    double load = Pace.measureLoad();
    double left = deadline.secondsLeft();
    double after =
        Math.max(SHARE_AFTER_SOLVES * left, load * (Pace.FIRST_FIT_SECONDS + CLOSING_SECONDS));
    return new Pace(deadline.within(Pace.seconds(left - after)), load);
  }

  /**
   * Runs the models on held-out instances, in the time that is left. If that gives nothing to judge
   * by, nothing stays stored, and the next attempt sizes the runs afresh.
   *
   * @param file stores the size of the runs
   */
  public Optional<Tested> test(
      Session session,
      Allotment allotment,
      Map<String, TrainedModel> models,
      Location file,
      Location runs) {
    double load = Pace.measureLoad();
    Stop end = deadline.within(Pace.seconds(deadline.secondsLeft() - load * CLOSING_SECONDS));
    Optional<Tested> tested =
        testPlan(session, allotment, file, load)
            .map(plan -> new Tested(plan, EvaluateJob.run(session, plan, models, runs, end)))
            .filter(trial -> tellsSomething(trial.results(), models.size()));
    if (tested.isEmpty()) {
      runs.delete();
      file.delete();
    }
    return tested;
  }

  /** Whether a run failed, or an instance has a run of each model, and one of them an answer. */
  private static boolean tellsSomething(EvaluateJob.Results results, int models) {
    return !results.failures().isEmpty()
        || results.runs().stream().collect(groupingBy(Run::seed)).values().stream()
            .filter(runs -> runs.size() == models)
            .flatMap(List::stream)
            .anyMatch(run -> run.status() != Status.NO_SOLUTION);
  }

  private Optional<EvaluatePlan> testPlan(
      Session session, Allotment allotment, Location file, double load) {
    if (!file.exists()) {
      int slots = session.slots();
      double seconds =
          deadline.secondsLeft()
              - RESERVE_SECONDS
              - (load - 1) * CLOSING_SECONDS
              - RESERVE_SHARE * limit.toSeconds();
      for (int count = Math.min(allotment.heldOut().size(), slots * MOST_WAVES);
          count > 0 && !file.exists();
          count--) {
        int waves = (2 * count + slots - 1) / slots;
        double each = seconds / waves - load * Allotment.TASK_SECONDS;
        if (each >= (count > 2 ? 5 : 1) * SHORTEST_RUN_SECONDS) {
          file.commit(
              StoredJson.indented(
                  new TestSize(StageFolder.FORMAT_VERSION, count, (long) (1000 * each))));
        }
      }
    }
    return Optional.of(file)
        .filter(Location::exists)
        .map(stored -> StoredJson.read(stored, TestSize.class))
        .map(
            trial ->
                new EvaluatePlan(
                    settings
                        .with("evaluate.timeLimit=" + trial.millis() + "ms", "evaluate.level=null")
                        .evaluate(),
                    pick(Allotment.last(allotment.heldOut(), trial.instances()))));
  }

  private InstanceSet pick(List<String> wanted) {
    List<Integer> places = wanted.stream().map(keys::indexOf).toList();
    if (places.contains(-1)) {
      throw new InvalidInputException(
          "the instance %s has changed or gone since this run began. Restore it, or choose another --out"
              .formatted(wanted.get(places.indexOf(-1))));
    }
    return instances.pick(places);
  }
}
