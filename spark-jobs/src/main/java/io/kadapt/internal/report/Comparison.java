package io.kadapt.internal.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.interval.ConfidenceInterval;
import org.apache.commons.math3.stat.interval.IntervalUtils;

/**
 * The paper's four statistics for a challenger against a baseline, paired by instance. Each is
 * relative to the baseline's final objective on that instance, and higher is always better.
 */
public final class Comparison {
  /** Two runs that end on the same plan differ by rounding alone, which is far below this. */
  private static final double SAME_OBJECTIVE = 1e-7;

  /** To users, plans within a thousandth of each other are the same. */
  private static final double AS_GOOD = 1e-3;

  /** Shorter times differ by chance. */
  private static final double SHORTEST_SECONDS = 0.05;

  private record Key(String problem, int k, String instance, long seed) {
    static Key of(Run run) {
      return new Key(run.problem(), run.k(), run.instance(), run.seed());
    }
  }

  private record Pair(Run baseline, Run challenger) {}

  /** The instances on which only one side has a solution. No gain can count them. */
  public record Unmatched(long onlyBaseline, long onlyChallenger) {
    boolean any() {
      return onlyBaseline + onlyChallenger > 0;
    }
  }

  /** On how many instances the challenger matched the baseline's final objective. */
  public record Reached(int count, int outOf) {
    /** Wilson's interval for the count. */
    String interval() {
      if (outOf == 0) {
        return "";
      }
      ConfidenceInterval share =
          IntervalUtils.getWilsonScoreInterval(outOf, count, Estimate.CONFIDENCE);
      return "["
          + Math.round(share.getLowerBound() * outOf)
          + ", "
          + Math.round(share.getUpperBound() * outOf)
          + "]";
    }

    String format() {
      return count + " of " + outOf;
    }
  }

  private final List<Pair> pairs;

  private Comparison(List<Pair> pairs) {
    this.pairs = pairs;
  }

  /** Pairs the runs of two methods. A run without a partner is left out. */
  public static Comparison of(List<Run> baseline, List<Run> challenger) {
    Map<Key, Run> partners = new HashMap<>();
    baseline.forEach(run -> partners.put(Key.of(run), run));
    List<Pair> pairs = new ArrayList<>();
    for (Run run : challenger) {
      Run partner = partners.get(Key.of(run));
      if (partner != null) {
        pairs.add(new Pair(partner, run));
      }
    }
    // Sums then repeat to the last bit, in whatever order the tasks finished.
    pairs.sort(Comparator.comparing(Pair::baseline, TestSet.RUN_ORDER));
    return new Comparison(pairs);
  }

  /** "OFV 30m": the gain at the end, in percent. */
  public Estimate finalGain() {
    return gain(Run::objective);
  }

  /** The final gain on each instance that has one, by its seed, as the mean over its runs. */
  public Map<Long, Double> finalGains() {
    Map<Long, Double> gains = new HashMap<>();
    pairs.stream()
        .collect(Collectors.groupingBy(pair -> pair.baseline().seed()))
        .forEach((seed, own) -> gains.put(seed, new Comparison(own).finalGain().value()));
    return gains;
  }

  /** By the final objectives. A plan beats none. */
  public WinsAndLosses winsAndLosses() {
    return WinsAndLosses.of(pairs.stream().mapToDouble(Comparison::lead).toArray());
  }

  /** In percent. */
  private static double lead(Pair pair) {
    OptionalDouble baseline = pair.baseline().objective();
    OptionalDouble challenger = pair.challenger().objective();
    if (baseline.isPresent() != challenger.isPresent()) {
      return challenger.isPresent() ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }
    double lead = pair.challenger().advantage(challenger.orElse(0), baseline.orElse(0));
    double scale = Math.abs(baseline.orElse(0) == 0 ? challenger.orElse(0) : baseline.orElse(0));
    return lead == 0 ? 0 : 100 * lead / scale;
  }

  /** "OFV 1m": the gain when both have spent the same, in percent. */
  public Estimate gainAt(Axis axis, double spent) {
    return gain(run -> run.objectiveAt(axis, spent));
  }

  /**
   * "To OFV=1": how much sooner the challenger reaches the baseline's final objective than the
   * baseline did, in percent, over the instances where it does.
   */
  public Estimate speedup(Axis axis) {
    DoubleStream.Builder baseline = DoubleStream.builder();
    DoubleStream.Builder challenger = DoubleStream.builder();
    for (Pair pair : pairs) {
      OptionalDouble own = costToMatch(pair.baseline(), pair.baseline(), axis);
      OptionalDouble other = costToMatch(pair.challenger(), pair.baseline(), axis);
      if (own.isPresent() && other.isPresent()) {
        baseline.add(own.getAsDouble());
        challenger.add(other.getAsDouble());
      }
    }
    return Estimate.ratio(challenger.build().toArray(), baseline.build().toArray()).percentSaved();
  }

  /**
   * How many times sooner the challenger reaches the same objective: the worse of the two final
   * ones, which favours neither. A run that never has a solution counts with its whole time.
   */
  public Estimate timesSooner() {
    DoubleStream.Builder ratios = DoubleStream.builder();
    for (Pair pair : pairs) {
      Run one = pair.baseline();
      OptionalDouble worse =
          DoubleStream.concat(one.objective().stream(), pair.challenger().objective().stream())
              .reduce((a, b) -> one.advantage(a, b) > 0 ? b : a);
      worse.ifPresent(
          target -> ratios.add(secondsTo(one, target) / secondsTo(pair.challenger(), target)));
    }
    return Estimate.geometricMean(ratios.build().toArray());
  }

  private static double secondsTo(Run run, double target) {
    return Math.max(
        SHORTEST_SECONDS, costToReach(run, target, AS_GOOD, Axis.SECONDS).orElse(run.seconds()));
  }

  /** "NS to OFV=1", among the instances that the baseline solved. */
  public Reached reached() {
    int count = 0;
    int solved = 0;
    for (Pair pair : pairs) {
      solved += pair.baseline().objective().isPresent() ? 1 : 0;
      count += costToMatch(pair.challenger(), pair.baseline(), Axis.NODES).isPresent() ? 1 : 0;
    }
    return new Reached(count, solved);
  }

  /** The instances that {@link #finalGain} cannot count. */
  public Unmatched unmatched() {
    return unmatchedAt(Axis.NODES, Double.POSITIVE_INFINITY);
  }

  Unmatched unmatchedAt(Axis axis, double spent) {
    long onlyBaseline = 0;
    long onlyChallenger = 0;
    for (Pair pair : pairs) {
      boolean baseline = pair.baseline().objectiveAt(axis, spent).isPresent();
      boolean challenger = pair.challenger().objectiveAt(axis, spent).isPresent();
      onlyBaseline += baseline && !challenger ? 1 : 0;
      onlyChallenger += challenger && !baseline ? 1 : 0;
    }
    return new Unmatched(onlyBaseline, onlyChallenger);
  }

  /** The instances whose final baseline objective is zero, so that nothing is relative to it. */
  long withoutScale() {
    return pairs.stream().filter(pair -> pair.baseline().objective().orElse(1) == 0).count();
  }

  private Estimate gain(Function<Run, OptionalDouble> reading) {
    DoubleStream.Builder gains = DoubleStream.builder();
    for (Pair pair : pairs) {
      double scale = Math.abs(pair.baseline().objective().orElse(0));
      OptionalDouble baseline = reading.apply(pair.baseline());
      OptionalDouble challenger = reading.apply(pair.challenger());
      if (scale > 0 && baseline.isPresent() && challenger.isPresent()) {
        double lead = pair.challenger().advantage(challenger.getAsDouble(), baseline.getAsDouble());
        gains.add(100 * lead / scale);
      }
    }
    return Estimate.mean(gains.build().toArray());
  }

  private static OptionalDouble costToMatch(Run run, Run baseline, Axis axis) {
    return baseline.objective().isPresent()
        ? costToReach(run, baseline.objective().getAsDouble(), SAME_OBJECTIVE, axis)
        : OptionalDouble.empty();
  }

  private static OptionalDouble costToReach(Run run, double target, double share, Axis axis) {
    return run.trajectory().stream()
        .filter(step -> run.advantage(step.objective(), target) >= -share * Math.abs(target))
        .mapToDouble(axis::of)
        .findFirst();
  }
}
