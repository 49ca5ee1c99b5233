package io.kadapt.internal.jobs;

import io.kadapt.Strategy;
import io.kadapt.internal.jobs.SweepPlan.Point;
import io.kadapt.internal.report.Comparison;
import io.kadapt.internal.report.Run;
import io.kadapt.internal.report.Trial;
import io.kadapt.internal.report.Trial.State;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Where each combination of a sweep stands. Any thread may ask while the runs arrive. */
final class SweepTrials {
  private final SweepModels models;
  private final EvaluateJob runs;

  /** The states that are not read off the models and the runs, by the points' coordinates. */
  private final Map<Map<String, String>, State> decided = new ConcurrentHashMap<>();

  SweepTrials(SweepModels models, EvaluateJob runs) {
    this.models = models;
    this.runs = runs;
  }

  /** The first decision stands. */
  void decide(Point point, State state) {
    decided.putIfAbsent(point.coordinates(), state);
  }

  /** Guided is among them only if the point has its model. */
  List<Arm> arms(Point point, InstanceSet instances) {
    return Arm.of(point.settings().evaluate(), instances, models.labelled(List.of(point)));
  }

  /** On the first {@code count} instances of each point's ranking. */
  List<Arm> arms(List<Point> points, int count) {
    return points.stream()
        .flatMap(point -> arms(point, point.ranking().first(count)).stream())
        .toList();
  }

  /** On the first {@code count} instances of its ranking. */
  Trial of(Point point, int count) {
    InstanceSet instances = point.ranking().first(count);
    List<Arm> arms = arms(point, instances);
    EvaluateJob.Results guided = results(arms, Strategy.GUIDED);
    List<Run> baseline = point.baseline().map(rule -> results(arms, rule).runs()).orElse(List.of());
    Comparison comparison = Comparison.of(baseline, guided.runs());
    Map<Long, Double> gains = comparison.finalGains();
    int ended =
        (guided.runs().size() + guided.failures().size()) / point.settings().evaluate().ks().size();
    return new Trial(
        point.coordinates(),
        decided.getOrDefault(point.coordinates(), state(point, ended, guided)),
        comparison.finalGain(),
        instances.all().stream().map(own -> gains.getOrDefault(own.seed(), Double.NaN)).toList(),
        comparison.unmatched().onlyBaseline(),
        ended,
        guided.runs().stream().mapToDouble(Run::seconds).sum(),
        models.of(point).map(SweepModels.Fitted::figures));
  }

  private State state(Point point, int ended, EvaluateJob.Results guided) {
    if (models.of(point).isEmpty()) {
      return models.failed(point) ? State.FAILED : State.WAITING;
    }
    if (ended < point.ranking().size()) {
      return State.RUNNING;
    }
    return guided.runs().isEmpty() ? State.FAILED : State.COMPLETE;
  }

  private EvaluateJob.Results results(List<Arm> arms, Strategy strategy) {
    return runs.results(arms.stream().filter(arm -> arm.strategy() == strategy).toList());
  }
}
