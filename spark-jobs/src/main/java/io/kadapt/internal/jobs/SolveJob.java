package io.kadapt.internal.jobs;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.cluster.Attempt;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.cluster.Task;
import io.kadapt.internal.cluster.TaskOutcome;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.experience.SolvedInstance;
import io.kadapt.internal.forest.ExperienceFitter;
import io.kadapt.internal.learn.ForestFile;
import io.kadapt.internal.learn.Guided;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.SolvedInstanceFile;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * Solves a dataset's instances, and stores their best plans and features. It goes in rounds, each
 * guided by the plans before it, so that the later plans are better than their time alone allows.
 */
final class SolveJob {
  static final String FOLDER = "_lessons";

  /** After the first, which has one instance for each core. Each costs a fit of the forest. */
  private static final int GUIDED_ROUNDS = 4;

  /** The solves without any experience get this many times as long. */
  static final int FIRST_ROUND_TIMES = 3;

  private final List<DatasetManifest.Part> solvedInstances = new ArrayList<>();
  private final List<DatasetManifest.Missing> failures = new ArrayList<>();

  private int rounds;

  private SolveJob() {}

  List<DatasetManifest.Part> solvedInstances() {
    return solvedInstances;
  }

  List<DatasetManifest.Missing> failures() {
    return failures;
  }

  /** Does nothing unless the plan has a time to solve in. */
  static SolveJob run(Session session, DatasetPlan plan, Location dataset, Pace pace) {
    SolveJob job = new SolveJob();
    plan.settings().solveTime().ifPresent(time -> job.solveAll(session, plan, time, dataset, pace));
    return job;
  }

  /** The files of those solved instances that have a plan. */
  static List<Location> files(Location dataset, List<DatasetManifest.Part> solvedInstances) {
    return solvedInstances.stream()
        .filter(part -> part.rows() > 0)
        .map(part -> dataset.child(FOLDER).child(part.file()))
        .toList();
  }

  private void solveAll(
      Session session, DatasetPlan plan, Duration time, Location dataset, Pace pace) {
    int count = plan.solved().size();
    int slots = session.slots();
    int perRound = slots * Math.max(1, (count - 1) / (slots * GUIDED_ROUNDS));
    Broadcast<Experience> experience =
        plan.priorExperience().map(session.context()::broadcast).orElse(null);
    for (int from = 0, to; from < count && (from == 0 || !pace.end().reached()); from = to) {
      boolean last =
          from > 0 && (plan.priorExperience().isPresent() || count - from < 2 * perRound);
      to = last ? count : Math.min(count, from + (from == 0 ? slots : perRound));
      List<SeededInstance> round = IntStream.range(from, to).mapToObj(plan.solved()::get).toList();
      List<Location> earlier = files(dataset, solvedInstances);
      boolean stored = round.stream().allMatch(instance -> file(dataset, instance).exists());
      if (!stored
          && plan.priorExperience().isEmpty()
          && !earlier.isEmpty()
          && pace.allowsFit(experience == null, time)) {
        experience = session.context().broadcast(ExperienceFitter.fit(session.spark(), earlier));
      }
      Broadcast<Experience> guide = experience;
      Duration each =
          from == 0 && plan.priorExperience().isEmpty()
              ? time.multipliedBy(FIRST_ROUND_TIMES)
              : time;
      SearchSettings search = new SearchSettings(plan.settings().backend(), 0, each, true);
      List<TaskOutcome<Integer>> outcomes =
          session.run(
              "solve " + ++rounds,
              round.stream()
                  .map(
                      instance ->
                          new Solving(
                              instance,
                              plan.settings().k(),
                              search,
                              guide,
                              file(dataset, instance)))
                  .toList(),
              "",
              // Without the first round there would be no model at all.
              from == 0 ? Stop.NEVER : pace.end());
      for (int i = 0; i < round.size(); i++) {
        note(from + i, round.get(i), outcomes.get(i), dataset);
      }
    }
    dataset.child(FOLDER).deleteDrafts();
  }

  private void note(
      int index, SeededInstance instance, TaskOutcome<Integer> outcome, Location dataset) {
    if (outcome instanceof TaskOutcome.Done<Integer> variables) {
      solvedInstances.add(
          new DatasetManifest.Part(
              index,
              instance.name(),
              instance.seed(),
              file(dataset, instance).name(),
              variables.value(),
              null));
    } else if (outcome instanceof TaskOutcome.Failed<Integer> failed) {
      failures.add(
          new DatasetManifest.Missing(index, instance.name(), instance.seed(), failed.cause()));
    }
  }

  private static Location file(Location dataset, SeededInstance instance) {
    return dataset.child(FOLDER).child(instance.seed() + ".json.gz");
  }

  /** Answers with the number of variables, or 0 if there is no plan. */
  private record Solving(
      SeededInstance instance,
      int k,
      SearchSettings search,
      @Nullable Broadcast<Experience> experience,
      Location file)
      implements Task<Integer> {
    @Override
    public Integer run(Attempt attempt) {
      attempt.once(
          file, search.timeLimit().multipliedBy(2), stop -> solve(attempt.cores(), stop).toBytes());
      SolvedInstance solved = SolvedInstanceFile.read(file).solved();
      return solved == null ? 0 : solved.use().length;
    }

    @Override
    public boolean needsGurobi() {
      return search.backend() == Backend.GUROBI;
    }

    private SolvedInstanceFile solve(int cores, Stop stop) {
      Problem problem = instance.problem();
      Advice advice =
          new Advice(
              new Guided(ForestFile.shipped()), experience == null ? null : experience.value());
      Options options = search.options(k, instance.seed(), cores).withCancellation(stop::reached);
      Solutions solutions = Solve.run(problem, options, List.of(k), Setup.of(advice));
      Result result = solutions.last().result();
      Stop relaxing = stop.within(search.timeLimit().dividedBy(4).plusMillis(500));
      return SolvedInstanceFile.of(
          instance.name(),
          result.status(),
          result.libraries(),
          result
              .plan()
              .map(
                  plan ->
                      SolvedInstance.of(
                          problem, plan, solutions.progress(), search.backend(), relaxing))
              .orElse(null));
    }
  }
}
