package io.kadapt.internal.adversary;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.internal.numeric.Dyadic;
import io.kadapt.internal.numeric.ExactLp;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the scenario with the highest score in exact arithmetic. It shares no code with the
 * floating-point search: it settles what that one doubts, and checks the plans that leave.
 */
public final class ExactSearch {
  private static final long MOST_ENTRIES = 40_000;

  /**
   * A way to defeat a policy, as a plane in the scenario. A decisive one counts as +∞ where it is ≥
   * 0 and −∞ elsewhere.
   */
  public record Plane(Map<Integer, Dyadic> slopes, Dyadic constant, boolean decisive) {
    /** The plane's value times {@code denominator}, in the scenario with these numerators. */
    public Dyadic at(IntFunction<Dyadic> numerators, Dyadic denominator) {
      Dyadic sum = constant.times(denominator);
      for (Map.Entry<Integer, Dyadic> slope : slopes.entrySet()) {
        sum = sum.plus(slope.getValue().times(numerators.apply(slope.getKey())));
      }
      return sum;
    }

    /** The most that it can be in the set's bounding box. */
    public Dyadic most(UncertaintySet set) {
      return at(
          p ->
              Dyadic.of(
                  slopes.getOrDefault(p, Dyadic.ZERO).signum() > 0 ? set.upper(p) : set.lower(p)),
          Dyadic.ONE);
    }
  }

  private final Region set;
  private final List<List<Plane>> policies;
  private final int[] parameters;
  private final int[] columnOf;
  private final double[] lower;
  private final double[] upper;
  private ExactLp.Meter meter = work -> true;
  private final Deque<Plane> required = new ArrayDeque<>();
  private double highest;
  private double best;
  private double[] bestScenario = {};

  /** A scenario's score is the least, over the policies, of the greatest of that one's planes. */
  public ExactSearch(Region set, List<List<Plane>> policies) {
    this.set = set;
    this.policies =
        policies.stream()
            .map(
                planes ->
                    planes.stream()
                        .filter(p -> !p.decisive() || p.most(set).signum() >= 0)
                        .toList())
            .toList();
    Set<Integer> touched = new HashSet<>();
    this.policies.forEach(
        planes -> planes.forEach(plane -> touched.addAll(plane.slopes().keySet())));
    parameters =
        IntStream.range(0, set.size())
            .filter(p -> touched.contains(p) || Double.isNaN(set.resting(p)))
            .toArray();
    columnOf = new int[set.size()];
    Arrays.setAll(columnOf, p -> Arrays.binarySearch(parameters, p));
    lower = Arrays.stream(parameters).mapToDouble(set::lower).toArray();
    upper = Arrays.stream(parameters).mapToDouble(set::upper).toArray();
  }

  static ExactSearch of(Region set, Disjunctions disjuncts) {
    List<List<Plane>> policies = new ArrayList<>();
    for (int k = 0; k < disjuncts.policies(); k++) {
      policies.add(
          IntStream.range(disjuncts.first(k), disjuncts.first(k + 1))
              .mapToObj(i -> plane(disjuncts.get(i)))
              .toList());
    }
    return new ExactSearch(set, policies);
  }

  private static Plane plane(Disjunctions.Disjunct disjunct) {
    Map<Integer, Dyadic> slopes = new HashMap<>();
    disjunct.slopes().forEach((p, slope) -> slopes.put(p, Dyadic.of(slope)));
    return new Plane(slopes, Dyadic.of(disjunct.constant), disjunct.decisive);
  }

  /** NONE if no score is above {@code floor}; DOUBT after about {@code nanos} of counted work. */
  public Attack run(double floor, long nanos, Stop stop) {
    int score = parameters.length;
    if ((set.rows().size() + policies.size() + 1L) * score > MOST_ENTRIES) {
      return Attack.without(Outcome.DOUBT);
    }
    long[] left = {nanos};
    meter = work -> (left[0] -= work) > 0 && !stop.reached();
    best = floor;
    Dyadic[] costs = ExactLp.zeros(score + 1);
    costs[score] = Dyadic.ONE.negate();
    ExactLp lp = new ExactLp(costs);
    for (int c = 0; c < score; c++) {
      lp.setRange(c, Dyadic.of(lower[c]), Dyadic.of(upper[c]));
    }
    double ceiling =
        policies.stream()
            .flatMap(List::stream)
            .mapToDouble(plane -> plane.most(set).toDouble())
            .reduce(Math.max(0, floor), Math::max);
    highest = 2 * ceiling + 1;
    lp.setRange(score, null, Dyadic.of(highest));
    set.rows().forEach(row -> addSetRow(lp, row));
    if (!explore(lp, new boolean[policies.size()])) {
      return Attack.without(stop.reached() ? Outcome.STOPPED : Outcome.DOUBT);
    }
    return best > floor
        ? new Attack(Outcome.OPTIMAL, best, bestScenario)
        : Attack.without(Outcome.NONE);
  }

  /** The row is widened by the round-off of its data, so that 0.1 + 0.2 ≤ 0.3 holds. */
  private void addSetRow(ExactLp lp, SetRow row) {
    Dyadic[] dense = ExactLp.zeros(parameters.length + 1);
    Dyadic rest = Dyadic.ZERO;
    double magnitude = Math.abs(row.side());
    for (int e = 0; e < row.parameters().length; e++) {
      int p = row.parameters()[e];
      boolean anywhere = set.integer(p) || row.lower() == row.upper();
      double size = anywhere ? set.reach(p) : Math.max(0, Math.max(set.lower(p), -set.upper(p)));
      magnitude += Math.abs(row.coefficients()[e]) * size;
      if (columnOf[p] >= 0) {
        dense[columnOf[p]] = Dyadic.of(row.coefficients()[e]);
      } else {
        rest = rest.plus(Dyadic.of(row.coefficients()[e]).times(set.resting(p)));
      }
    }
    Dyadic low = ExactLp.side(row.lower(), -Tolerances.DATA / 2 * magnitude);
    Dyadic high = ExactLp.side(row.upper(), Tolerances.DATA / 2 * magnitude);
    lp.addRow(dense, low == null ? null : low.minus(rest), high == null ? null : high.minus(rest));
  }

  /** Returns false if the work ran out. It may change {@code lp}. */
  private boolean explore(ExactLp lp, boolean[] decided) {
    ExactLp.Ending ending = lp.solve(meter);
    double[] inside = null;
    if (!set.balls().isEmpty() && ending == ExactLp.Ending.OPTIMAL && -lp.objective() > best) {
      inside = addTangents(lp);
      ending = lp.solve(meter);
    }
    if (ending != ExactLp.Ending.OPTIMAL || -lp.objective() <= best) {
      return ending != ExactLp.Ending.OUT_OF_WORK;
    }
    double[] point = inside == null ? lp.point() : inside;
    Dyadic[] numerators = lp.numerators();
    Dyadic[] scored =
        inside == null
            ? numerators
            : Arrays.stream(inside).mapToObj(Dyadic::of).toArray(Dyadic[]::new);
    double least = Double.POSITIVE_INFINITY;
    double weakestScore = inside == null ? -lp.objective() : inside[parameters.length];
    int weakest = -1;
    for (int k = 0; k < decided.length; k++) {
      double own = score(policies.get(k), scored, inside == null ? lp.denominator() : Dyadic.ONE);
      least = Math.min(least, own);
      if (own < weakestScore && !decided[k]) {
        weakestScore = own;
        weakest = k;
      }
    }
    if (weakest >= 0) {
      boolean[] below = decided.clone();
      below[weakest] = true;
      return policies.get(weakest).stream().allMatch(plane -> requiring(lp, plane, below));
    }
    for (int c = 0; c < parameters.length; c++) {
      double floor = set.integer(parameters[c]) ? lp.floorIfFractional(numerators[c]) : Double.NaN;
      if (!Double.isNaN(floor)) {
        return within(new ExactLp(lp), c, floor + 1, upper[c], decided)
            && within(lp, c, lower[c], floor, decided);
      }
    }
    if (!set.balls().isEmpty()
        && !(set.contains(point, Tolerances.SCENARIO)
            && Tolerances.meets(Math.max(least, best), -lp.objective()))) {
      return false;
    }
    if (least > best) {
      best = least;
      bestScenario = new double[set.size()];
      Arrays.setAll(bestScenario, p -> columnOf[p] >= 0 ? point[columnOf[p]] : set.resting(p));
    }
    return true;
  }

  private double score(List<Plane> planes, Dyadic[] numerators, Dyadic denominator) {
    double greatest = Double.NEGATIVE_INFINITY;
    for (Plane plane : planes) {
      Dyadic value = plane.at(p -> numerators[columnOf[p]], denominator);
      meter.spend(100L * (1 + plane.slopes().size()));
      if (plane.decisive() && value.signum() >= 0) {
        return Double.POSITIVE_INFINITY;
      }
      greatest = plane.decisive() ? greatest : Math.max(greatest, value.over(denominator));
    }
    return greatest;
  }

  private boolean requiring(ExactLp parent, Plane plane, boolean[] decided) {
    Dyadic[] row = ExactLp.zeros(parameters.length + 1);
    plane.slopes().forEach((p, slope) -> row[columnOf[p]] = slope);
    row[parameters.length] = plane.decisive() ? Dyadic.ZERO : Dyadic.ONE.negate();
    ExactLp lp = new ExactLp(parent);
    lp.addRow(row, plane.constant().negate(), null);
    required.push(plane);
    boolean finished = explore(lp, decided);
    required.pop();
    return finished;
  }

  /**
   * Floating point chooses the tangents, which hold for the whole set however badly they are
   * chosen. Returns the point where they touch it, if that is better than the LP's own.
   */
  private double @Nullable [] addTangents(ExactLp lp) {
    Milp node = set.toMilp().relax();
    IntStream.range(0, lower.length).forEach(p -> node.setBounds(p, lower[p], upper[p]));
    int score = node.addColumn(Double.NEGATIVE_INFINITY, highest, false, -1);
    for (Plane plane : required) {
      plane.slopes().forEach((p, slope) -> node.addEntry(p, slope.toDouble()));
      node.addEntry(score, plane.decisive() ? 0 : -1);
      node.endRow(-plane.constant().toDouble(), Double.POSITIVE_INFINITY);
    }
    int stated = node.rows();
    meter.spend(100_000 + 20L * score * score * score);
    Optional<double[]> inside =
        Objects.requireNonNull(node.lazyRows()).separate(node, lp.point(), Stop.NEVER);
    for (int i = stated; i < node.rows(); i++) {
      Dyadic[] row = ExactLp.zeros(score + 1);
      IntStream.range(node.start(i), node.start(i + 1))
          .forEach(e -> row[node.column(e)] = Dyadic.of(node.value(e)));
      lp.addRow(row, null, Dyadic.of(node.rowUpper(i)));
    }
    return inside.orElse(null);
  }

  private boolean within(ExactLp lp, int c, double low, double high, boolean[] decided) {
    double oldLower = lower[c];
    double oldUpper = upper[c];
    lower[c] = low;
    upper[c] = high;
    lp.setRange(c, Dyadic.of(low), Dyadic.of(high));
    boolean finished = explore(lp, decided);
    lower[c] = oldLower;
    upper[c] = oldUpper;
    return finished;
  }
}
