package io.kadapt.internal.model;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Lists the scenarios that decide a set: all of them if it is finite, and otherwise the vertices of
 * each of its continuous slices, where a convex function takes its maximum.
 */
public final class SetPoints {
  /** Numbers in one list: 16 MB. */
  private static final int MOST_NUMBERS = 2_000_000;

  private static final int MOST_POINTS = 30_000;

  private static final long MOST_VISITS = 4_000_000;
  private static final int MOST_DEPTH = 2000;

  /** Share of a step: a side this close to a whole number of steps is that number. */
  private static final double WHOLE = 1e-10;

  private final Region set;
  private final double[] step;
  private final double[] point;
  private final int[] stepped;

  /** By parameter, its rows and its coefficient in each. */
  private final List<List<Map.Entry<Integer, Double>>> entries = new ArrayList<>();

  /** By row: the least and the most that it can be, given the parameters fixed so far. */
  private final double[] least;

  private final double[] most;
  private final double[] slack;

  private SetPoints(Region set) {
    this.set = set;
    step = steps(set);
    point = IntStream.range(0, set.size()).mapToDouble(set::lower).toArray();
    stepped = IntStream.range(0, set.size()).filter(p -> step[p] > 0).toArray();
    least = new double[set.rows().size()];
    most = new double[least.length];
    slack = new double[least.length];
    IntStream.range(0, set.size()).forEach(p -> entries.add(new ArrayList<>()));
    for (int i = 0; i < least.length; i++) {
      SetRow row = set.rows().get(i);
      for (int e = 0; e < row.parameters().length; e++) {
        int p = row.parameters()[e];
        double a = row.coefficients()[e];
        entries.get(p).add(Map.entry(i, a));
        least[i] += a * (a > 0 ? set.lower(p) : set.upper(p));
        most[i] += a * (a > 0 ? set.upper(p) : set.lower(p));
        slack[i] +=
            Math.abs(a)
                * (Tolerances.ROUND_OFF / 4 * set.reach(p)
                    + (set.integer(p) ? 0 : WHOLE * step[p]));
      }
    }
  }

  /**
   * By parameter: the step between the values that it takes at the deciding scenarios, or 0 if they
   * follow no grid. A continuous parameter is at a bound if its only row counts such parameters, up
   * to a whole number, as a budget does.
   */
  public static double[] steps(Region set) {
    int[] rows = new int[set.size()];
    set.rows().forEach(row -> IntStream.of(row.parameters()).forEach(p -> rows[p]++));
    double[] step = new double[set.size()];
    Arrays.setAll(step, p -> set.integer(p) ? Math.min(1, set.width(p)) : set.width(p));
    for (SetRow row : set.rows()) {
      double room = row.side();
      double size = 0;
      boolean counts = true;
      for (int e = 0; e < row.parameters().length; e++) {
        int p = row.parameters()[e];
        double own = Math.abs(row.coefficients()[e]) * step[p];
        room -= row.coefficients()[e] * set.lower(p);
        size = size == 0 ? own : size;
        counts &=
            set.width(p) == 0
                || (rows[p] == 1 && Math.abs(own - size) <= WHOLE / row.parameters().length * size);
      }
      if (!counts || Math.abs(room / size - Math.rint(room / size)) > WHOLE / 2) {
        IntStream.of(row.parameters()).filter(p -> !set.integer(p)).forEach(p -> step[p] = 0);
      }
    }
    return step;
  }

  /**
   * Furthest from the nominal scenario first. Empty if there are too many, or {@code stop} comes
   * first.
   */
  static Optional<List<double[]>> list(Region set, Stop stop) {
    int limit = Math.min(MOST_POINTS, MOST_NUMBERS / (1 + set.size()));
    List<double[]> points = new ArrayList<>();
    SetPoints grid = new SetPoints(set);
    VertexEnumeration vertices =
        new VertexEnumeration(set, p -> grid.step[p] == 0 && set.width(p) > 0, stop);
    long[] visits = {0};
    boolean complete =
        grid.visit(
            0,
            slice -> vertices.addTo(points, slice) && points.size() <= limit,
            () -> ++visits[0] < MOST_VISITS);
    double[] nominal = set.nominal();
    return complete && !points.isEmpty()
        ? Optional.of(
            points.stream()
                .map(z -> Map.entry(z, -distance(set, z, nominal)))
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .toList())
        : Optional.empty();
  }

  /** Whether all parameters are whole, and the set has at most so many scenarios. */
  public static boolean atMost(Region set, long most) {
    long[] scenarios = {0};
    long[] visits = {0};
    return IntStream.range(0, set.size()).allMatch(p -> set.integer(p) || set.width(p) == 0)
        && new SetPoints(set)
            .visit(0, point -> ++scenarios[0] <= most, () -> ++visits[0] < MOST_VISITS / 100);
  }

  private static double distance(Region set, double[] one, double[] other) {
    return IntStream.range(0, one.length)
        .filter(p -> set.width(p) > 0)
        .mapToDouble(p -> Math.abs(one[p] - other[p]) / set.width(p))
        .sum();
  }

  /**
   * Shows the visitor each choice of the parameters that follow a grid, until it returns false. The
   * others are at their lower bounds, and a choice may leave them no feasible values.
   */
  public static boolean forEachSlice(Region set, Predicate<double[]> visitor, Stop stop) {
    return new SetPoints(set).visit(0, visitor, () -> !stop.reached());
  }

  private boolean visit(int depth, Predicate<double[]> visitor, BooleanSupplier goesOn) {
    if (depth == stepped.length) {
      return visitor.test(point.clone());
    }
    if (depth > MOST_DEPTH) {
      return false; // The stack would not hold it, and no such set has few points.
    }
    int p = stepped[depth];
    long count = Math.round(set.width(p) / step[p]);
    for (long i = 0; i <= count; i++) {
      point[p] = i == count ? set.upper(p) : set.lower(p) + (double) i * step[p];
      if (!goesOn.getAsBoolean()) {
        return false;
      }
      double[] saved = new double[2 * entries.get(p).size()];
      boolean feasible = true;
      int at = 0;
      for (Map.Entry<Integer, Double> entry : entries.get(p)) {
        int r = entry.getKey();
        double a = entry.getValue();
        saved[at++] = least[r];
        saved[at++] = most[r];
        least[r] += a * (point[p] - (a > 0 ? set.lower(p) : set.upper(p)));
        most[r] += a * (point[p] - (a > 0 ? set.upper(p) : set.lower(p)));
        feasible &=
            least[r] <= set.rows().get(r).upper() + slack[r]
                && most[r] >= set.rows().get(r).lower() - slack[r];
      }
      if (feasible && !visit(depth + 1, visitor, goesOn)) {
        return false;
      }
      at = 0;
      for (Map.Entry<Integer, Double> entry : entries.get(p)) {
        least[entry.getKey()] = saved[at++];
        most[entry.getKey()] = saved[at++];
      }
    }
    return true;
  }
}
