package io.kadapt.internal.jobs;

import io.kadapt.internal.cluster.ProgressBar;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.learn.Forest;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.report.Study;
import io.kadapt.internal.report.Trial;
import io.kadapt.internal.report.Trial.State;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.internal.store.StageFolder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Carries out a {@link SweepPlan}: dives, fits, rounds of validation, and the winner's test. */
public final class Sweep {
  // The shares of a budget by which the last fit begins, and by which validation ends.
  private static final double FITS_BEGUN = 0.55;
  private static final double VALIDATED = 0.9;

  /** The winner gets so many test instances even beyond the budget, which gives it an interval. */
  private static final int FEWEST_TESTS = 2;

  private static final String UNFINISHED =
      "This is the ranking so far. If the sweep has stopped, the same command resumes it.";
  private static final String CUT_SHORT =
      "sweep.budget left out some of the work. The same command goes on with as much again.";

  private final Session session;
  private final SweepPlan plan;
  private final Layout layout;
  private final SweepModels models;
  private final CoreBudget budget;
  private final EvaluateJob runs;
  private final SweepTrials trials;
  private final Set<String> notes = new LinkedHashSet<>();

  private Sweep(Session session, SweepPlan plan, SweepModels models, CoreBudget budget) {
    this.session = session;
    this.plan = plan;
    this.models = models;
    this.budget = budget;
    layout = new Layout(session.out());
    runs = new EvaluateJob(session, layout.sweep().child("runs"), plan.hasSeveralSearches());
    trials = new SweepTrials(models, runs);
  }

  public static Study run(Session session, SweepPlan plan) {
    Layout layout = new Layout(session.out());
    layout.requireNoPipeline();
    plan.claim(new StageFolder(layout.sweep()));
    CoreBudget budget = new CoreBudget(plan.base().sweep().budget(), session::cores);
    try (SweepModels models = new SweepModels(session, layout.sweep().child("models"))) {
      return new Sweep(session, plan, models, budget).run();
    }
  }

  private Study run() {
    List<Failure> failures = new ArrayList<>();
    Optional<Point> winner;
    EvaluateJob.Results tested;
    try (var unused = new Refresher(this::showProgress)) {
      SweepDatasets datasets =
          new SweepDatasets(session, plan, layout.sweep().child("datasets"), budget);
      notes.addAll(datasets.notes());
      plan.points().forEach(point -> notes.addAll(point.test().skipped()));
      winner = validate(datasets);
      EvaluateJob.Results measured = runs.results(arms(plan.points(), Integer.MAX_VALUE));
      Stream.of(datasets.failures(), models.failures(), measured.failures())
          .forEach(failures::addAll);
      tested = plan.ranks() ? confirm(winner) : new EvaluateJob.Results(measured.runs(), List.of());
      failures.addAll(tested.failures());
    }
    List<Trial> ended = trials();
    if (ended.stream().anyMatch(trial -> trial.state() == State.WAITING)) {
      notes.add(CUT_SHORT);
    }
    List<Point> shown = plan.ranks() ? winner.stream().toList() : plan.points();
    Study study = study(shown, tested.runs(), failures, List.copyOf(notes), ended);
    session.say(
        "Tasks kept the cores busy for %s%% of the time."
            .formatted(Math.round(100 * session.busyShare())));
    Reports.publishTrials(session, ended);
    Reports.publish(session, study);
    return study;
  }

  /** Runs the rounds, and returns the best of the combinations that came furthest. */
  private Optional<Point> validate(SweepDatasets datasets) {
    int most = plan.points().stream().mapToInt(point -> point.ranking().size()).max().orElseThrow();
    Race race = new Race(most);
    boolean racing = plan.base().sweep().race();
    List<Integer> rounds = racing || budget.limited() ? race.rounds() : List.of(most);
    List<Point> field = fitAndRun(datasets, rounds.get(0));
    List<Point> ranked = ranked(field, rounds.get(0));
    for (int round = 1; round < rounds.size() && !ranked.isEmpty(); round++) {
      int done = rounds.get(round - 1);
      int next = rounds.get(round);
      Trial leader = trials.of(ranked.get(0), done);
      List<Point> rest =
          ranked.stream()
              .skip(1)
              .filter(point -> !racing || !race.drops(trials.of(point, done), leader))
              .toList();
      List<Point> going =
          affordable(
              Stream.concat(Stream.of(ranked.get(0)), rest.stream()).toList(), done, next, most);
      Set<Map<String, String>> kept =
          going.stream().map(Point::coordinates).collect(Collectors.toSet());
      dropAll(ranked.stream().filter(point -> !kept.contains(point.coordinates())).toList());
      if (racing && going.size() == 1) {
        break;
      }
      runs.perform("round " + (round + 1), arms(going, next), budget.until(VALIDATED));
      if (going.stream().anyMatch(point -> !hasRun(point, next))) {
        notes.add(CUT_SHORT);
        break;
      }
      ranked = ranked(going, next);
    }
    Optional<Point> best = ranked.stream().findFirst().filter(point -> plan.ranks());
    best.ifPresent(point -> trials.decide(point, State.WINNER));
    dropAll(field);
    return best;
  }

  /** Fits the models, and runs each combination on its first instances as its model arrives. */
  private List<Point> fitAndRun(SweepDatasets datasets, int count) {
    List<Point> ready = plan.points().stream().filter(p -> datasets.covers(p.dataset())).toList();
    // The keys are digests, so a sweep that is cut short has seen all parts of the grid alike.
    Map<String, Point> fits = new TreeMap<>();
    ready.forEach(point -> fits.putIfAbsent(point.modelKey(), point));
    // On one machine, the driver's part of a fit would take time from a timed run.
    boolean waits = session.isLocal() && plan.hasTimedRuns();
    try (ProgressBar bar = session.hiddenProgress(plan.ranks() ? "validate" : "evaluate")) {
      models.start(List.copyOf(fits.values()), datasets, budget.until(FITS_BEGUN), bar::show);
      Set<String> arrived = new HashSet<>();
      while (models.hasNext()) {
        arrived.addAll(models.next());
        if (!waits || !models.hasNext()) {
          List<Point> own =
              ready.stream()
                  .filter(p -> arrived.contains(p.modelKey()) && models.of(p).isPresent())
                  .toList();
          // Without one finished combination there would be no winner at all.
          boolean first = ready.stream().noneMatch(point -> hasRun(point, count));
          if (budget.limited() && first && !own.isEmpty()) {
            runs.perform(bar, arms(own.subList(0, 1), count), Stop.NEVER);
          }
          runs.perform(bar, arms(own, count), budget.until(plan.ranks() ? VALIDATED : 1));
          arrived.clear();
        }
      }
    }
    return ready.stream().filter(point -> models.of(point).isPresent()).toList();
  }

  private boolean hasRun(Point point, int count) {
    return models.of(point).isPresent()
        && trials.of(point, count).instances() == Math.min(count, point.ranking().size());
  }

  /** Those that have a score on so many instances, best first. The first of equals leads. */
  private List<Point> ranked(List<Point> points, int count) {
    return points.stream()
        .filter(point -> hasRun(point, count))
        .map(point -> Map.entry(point, trials.of(point, count)))
        .filter(entry -> entry.getValue().scored() || !plan.ranks())
        .sorted(Map.Entry.comparingByValue(Trial.BEST_FIRST))
        .map(Map.Entry::getKey)
        .toList();
  }

  /**
   * All of them if the budget can finish them, and otherwise the best that half its rest can take.
   */
  private List<Point> affordable(List<Point> bestFirst, int done, int next, int most) {
    double perInstance =
        bestFirst.stream()
                .mapToDouble(point -> trials.of(point, done).coreSeconds() / done)
                .average()
                .orElseThrow()
            / Math.max(0.25, session.busyShare());
    double left = budget.left(VALIDATED);
    if (!plan.ranks() || perInstance * (most - done) * bestFirst.size() <= left) {
      return bestFirst;
    }
    double share = next == most ? 0.8 : 0.5;
    int kept =
        (int) Math.min(bestFirst.size(), Math.max(2, share * left / (perInstance * (next - done))));
    if (kept < bestFirst.size()) {
      notes.add(CUT_SHORT);
    }
    return bestFirst.subList(0, kept);
  }

  /** Those that have not run all their instances will now run no more. */
  private void dropAll(List<Point> points) {
    points.stream()
        .filter(point -> !hasRun(point, Integer.MAX_VALUE))
        .forEach(point -> trials.decide(point, State.DROPPED));
  }

  private EvaluateJob.Results confirm(Optional<Point> winner) {
    if (winner.isEmpty()) {
      session.say("No combination wins: none has a solution to compare with its baseline's.");
      return EvaluateJob.Results.NONE;
    }
    Point best = winner.get();
    keep(best);
    List<Arm> arms = trials.arms(best, best.test());
    try (ProgressBar bar = session.progress("confirm", 0)) {
      if (budget.limited()) {
        runs.perform(bar, trials.arms(best, best.test().first(FEWEST_TESTS)), Stop.NEVER);
      }
      runs.perform(bar, arms, budget.until(1));
    }
    EvaluateJob.Results results = runs.results(arms);
    if (results.runs().size() + results.failures().size() < arms.size() * best.test().size()) {
      notes.add(CUT_SHORT);
    }
    return results;
  }

  private List<Arm> arms(List<Point> points, int count) {
    return points.stream()
        .flatMap(point -> trials.arms(point, point.ranking().first(count)).stream())
        .toList();
  }

  /** Writes the winning configuration, and its model as a pipeline with it would. */
  private void keep(Point winner) {
    session.requireLock();
    TrainedModel model = models.of(winner).orElseThrow().model();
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

  private List<Trial> trials() {
    return plan.points().stream().map(point -> trials.of(point, Integer.MAX_VALUE)).toList();
  }

  private void showProgress() {
    List<Trial> now = trials();
    Reports.publishTrials(session, now);
    if (plan.ranks()) {
      Reports.publishPage(
          session,
          study(List.of(), List.of(), List.copyOf(models.failures()), List.of(UNFINISHED), now));
    }
  }

  private Study study(
      List<Point> shown,
      List<Run> tested,
      List<Failure> failures,
      List<String> remarks,
      List<Trial> all) {
    Point first = shown.isEmpty() ? plan.points().get(0) : shown.get(0);
    return new Study(
        "Sweep over " + String.join(", ", first.coordinates().keySet()),
        SearchSettings.of(first.settings().evaluate()).budget(),
        tested,
        failures,
        remarks,
        Reports.trainings(models.labelled(shown)),
        plan.ranks() ? all : List.of(),
        Secrets.hide(plan.base().portable()),
        session.environment());
  }
}
