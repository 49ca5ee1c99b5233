package io.kadapt.internal.jobs;

import io.kadapt.internal.cluster.ProgressBar;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.report.Trial;
import io.kadapt.internal.report.Trial.State;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides which combinations of a sweep run on how many instances, and runs them. */
final class SweepRounds {
  // The shares of a budget by which the last fit begins, and by which validation ends.
  private static final double FITS_BEGUN = 0.55;
  private static final double VALIDATED = 0.9;

  private final Session session;
  private final SweepPlan plan;
  private final SweepModels models;
  private final EvaluateJob runs;
  private final SweepTrials trials;
  private final CoreBudget budget;
  private boolean cutShort;

  SweepRounds(
      Session session,
      SweepPlan plan,
      SweepModels models,
      EvaluateJob runs,
      SweepTrials trials,
      CoreBudget budget) {
    this.session = session;
    this.plan = plan;
    this.models = models;
    this.runs = runs;
    this.trials = trials;
    this.budget = budget;
  }

  /** Whether the budget left out some combination or round. */
  boolean cutShort() {
    return cutShort;
  }

  /** Runs the rounds, and returns the best of the combinations that came furthest. */
  Optional<Point> run(SweepDatasets datasets) {
    int most = plan.points().stream().mapToInt(point -> point.ranking().size()).max().orElseThrow();
    Race race = new Race(most);
    boolean racing = plan.base().sweep().race();
    List<Integer> rounds = racing || budget.limited() ? race.rounds() : List.of(most);
    List<Point> field = fitAndRun(datasets, rounds.get(0));
    cutShort = plan.points().stream().anyMatch(p -> !models.failed(p) && !hasRun(p, rounds.get(0)));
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
      runs.perform("round " + (round + 1), trials.arms(going, next), budget.until(VALIDATED));
      if (going.stream().anyMatch(point -> !hasRun(point, next))) {
        cutShort = true;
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
            runs.perform(bar, trials.arms(own.subList(0, 1), count), Stop.NEVER);
          }
          runs.perform(bar, trials.arms(own, count), budget.until(plan.ranks() ? VALIDATED : 1));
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
      cutShort = true;
    }
    return bestFirst.subList(0, kept);
  }

  /** Those that have not run all their instances will now run no more. */
  private void dropAll(List<Point> points) {
    points.stream()
        .filter(point -> !hasRun(point, Integer.MAX_VALUE))
        .forEach(point -> trials.decide(point, State.DROPPED));
  }
}
