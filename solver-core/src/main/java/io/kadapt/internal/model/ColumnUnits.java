package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds a unit for each continuous column: a power of two near the values that it takes. Every step
 * uses ratios within a row, so the result follows any change of the user's units.
 *
 * <p>Rows that force columns away from zero, such as demands, give the first units, and these
 * spread through shared rows. Limits come second, and the tightest counts, because a big-M or a
 * loose bound says little. A unit that is too small does less harm than one that is too large,
 * under which values vanish in the tolerances.
 */
final class ColumnUnits {
  /** Columns within this factor of 1 keep the user's unit. */
  private static final double ORDINARY = 16;

  /** A column whose terms outweigh all others in its rows by this much got its unit by accident. */
  private static final double OUTLIER = 1000;

  /**
   * The absolute sizes in one row.
   *
   * @param noise how far round-off may have moved the constant, beyond its own
   * @param forces whether the row is violated, in some scenario, where every column is zero
   */
  record RowSizes(int[] columns, double[] sizes, double constant, double noise, boolean forces) {
    RowSizes {
      constant = constant > noise ? constant : 0;
    }
  }

  private record Entry(int row, double size) {}

  private final List<Domain> domains;
  private final List<RowSizes> rows;
  private final List<List<Entry>> byColumn = new ArrayList<>();
  private final boolean[] spread;

  /** NaN until it is known. */
  private final double[] unit;

  private ColumnUnits(List<Domain> domains, List<RowSizes> rows) {
    this.domains = domains;
    this.rows = rows;
    spread = new boolean[rows.size()];
    unit = domains.stream().mapToDouble(d -> d.integer() ? 1 : Double.NaN).toArray();
    domains.forEach(domain -> byColumn.add(new ArrayList<>()));
    for (int i = 0; i < rows.size(); i++) {
      for (int e = 0; e < rows.get(i).columns().length; e++) {
        byColumn.get(rows.get(i).columns()[e]).add(new Entry(i, rows.get(i).sizes()[e]));
      }
    }
  }

  /** Every size is positive. The {@code costs} decide only where the rows say nothing. */
  static double[] of(List<Domain> domains, List<RowSizes> rows, RowSizes costs) {
    ColumnUnits units = new ColumnUnits(domains, rows);
    units.fromForcingRows();
    units.fromLimits(costs);
    units.dropOutliers();
    return Arrays.stream(units.unit).map(ColumnUnits::rounded).toArray();
  }

  /** The power of two that serves as the unit of values of this size. */
  static double rounded(double size) {
    boolean ordinary = size >= 1 / ORDINARY && size < ORDINARY;
    return ordinary || !(size > 0 && Double.isFinite(size))
        ? 1
        : Math.scalb(1.0, Math.getExponent(size));
  }

  static double lowerMedian(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(sorted.length - 1) / 2];
  }

  private void fromForcingRows() {
    Map<Integer, Double> anchors = new TreeMap<>();
    for (int i = 0; i < rows.size(); i++) {
      double constant = rows.get(i).constant();
      // A constant like an integer column's coefficient may be the offset of a big-M.
      if (rows.get(i).forces()
          && constant > Tolerances.RESIDUE
          && terms(rows.get(i), true).noneMatch(a -> a > constant / 4 && a < 4 * constant)) {
        anchors.put(i, constant);
      }
    }
    spreadFrom(anchors);
  }

  /** Gives a unit to each column that shares a row with the anchors, and so on. */
  private List<Integer> spreadFrom(Map<Integer, Double> firstAnchors) {
    List<Integer> reached = new ArrayList<>();
    for (Map<Integer, Double> anchors = firstAnchors; !anchors.isEmpty(); ) {
      Map<Integer, DoubleStream.Builder> votes = new TreeMap<>();
      anchors.forEach(
          (i, size) -> {
            spread[i] = true;
            RowSizes row = rows.get(i);
            for (int e = 0; e < row.columns().length; e++) {
              if (Double.isNaN(unit[row.columns()[e]])) {
                votes
                    .computeIfAbsent(row.columns()[e], j -> DoubleStream.builder())
                    .add(size / row.sizes()[e]);
              }
            }
          });
      votes.forEach((j, sizes) -> unit[j] = Math.min(reach(j), lowerMedian(sizes.build())));
      reached.addAll(votes.keySet());
      anchors = anchorsAround(votes.keySet());
    }
    return reached;
  }

  private Map<Integer, Double> anchorsAround(Collection<Integer> columns) {
    Map<Integer, Double> anchors = new TreeMap<>();
    for (int j : columns) {
      for (Entry entry : byColumn.get(j)) {
        if (!spread[entry.row()]) {
          anchors.computeIfAbsent(entry.row(), i -> lowerMedian(terms(rows.get(i), false)));
        }
      }
    }
    return anchors;
  }

  /** Each group of linked columns gets its units up to a factor, which the tightest limit sets. */
  private void fromLimits(RowSizes costs) {
    double[] limit = rows.stream().mapToDouble(this::limit).toArray();
    double[] cost = new double[unit.length];
    IntStream.range(0, costs.columns().length)
        .forEach(e -> cost[costs.columns()[e]] = costs.sizes()[e]);
    double[] firm =
        IntStream.range(0, limit.length)
            .mapToDouble(i -> onlySwitches(rows.get(i)) ? Double.POSITIVE_INFINITY : limit[i])
            .toArray();
    List<List<Integer>> unlimited = new ArrayList<>();
    List<List<Integer>> switched = new ArrayList<>();
    for (int first = 0; first < unit.length; first++) {
      if (!Double.isNaN(unit[first])) {
        continue;
      }
      double tightest = tightest(first, limit);
      unit[first] = Double.isFinite(tightest) ? tightest : 1 / (cost[first] > 0 ? cost[first] : 1);
      List<Integer> group = new ArrayList<>(spreadFrom(anchorsAround(List.of(first))));
      group.add(first);
      double factor =
          group.stream().mapToDouble(j -> tightest(j, limit) / unit[j]).min().orElseThrow();
      if (Double.isInfinite(factor)) {
        unlimited.add(group);
      } else {
        scale(group, factor);
        if (group.stream().allMatch(j -> Double.isInfinite(tightest(j, firm)))) {
          switched.add(group);
        }
      }
    }
    fromCosts(unlimited, switched, cost);
  }

  /** Whether the row is like x ≤ M × on. */
  private boolean onlySwitches(RowSizes row) {
    return row.constant() == 0 && terms(row, true).count() == 1;
  }

  /**
   * Groups that nothing limits cost as much as the other columns, so that no cost is lost. Those
   * that only a big-M limits cost not far more.
   */
  private void fromCosts(
      List<List<Integer>> unlimited, List<List<Integer>> switched, double[] cost) {
    double[] others = cost.clone();
    Stream.concat(unlimited.stream(), switched.stream())
        .flatMap(List::stream)
        .forEach(j -> others[j] = 0);
    double usual = medianCost(IntStream.range(0, unit.length).boxed().toList(), others);
    switched.forEach(group -> scale(group, Math.min(1, OUTLIER * usual / medianCost(group, cost))));
    switched.forEach(group -> group.forEach(j -> others[j] = cost[j]));
    double known = medianCost(IntStream.range(0, unit.length).boxed().toList(), others);
    unlimited.forEach(group -> scale(group, known / medianCost(group, cost)));
  }

  private void scale(List<Integer> group, double factor) {
    group.forEach(j -> unit[j] *= Double.isNaN(factor) ? 1 : factor);
  }

  private double medianCost(List<Integer> columns, double[] cost) {
    return lowerMedian(columns.stream().mapToDouble(j -> cost[j] * unit[j]).filter(c -> c > 0));
  }

  /** What a row's constant and integer columns leave for its continuous terms, or +∞. */
  private double limit(RowSizes row) {
    double whole = lowerMedian(terms(row, true).filter(size -> size > Tolerances.RESIDUE));
    // In x ≤ c + M (1 − on), the constant is c + M.
    double offset =
        terms(row, true)
            .filter(size -> size > row.constant() / 4)
            .reduce(
                row.constant(),
                (left, size) -> Math.abs(left - size) < left ? Math.abs(left - size) : left);
    double constant =
        offset < row.constant() / OUTLIER
                && offset > Tolerances.RESIDUE * row.constant() + row.noise()
            ? offset
            : row.constant();
    return Math.min(
        Double.isNaN(whole) ? Double.POSITIVE_INFINITY : whole,
        constant > Tolerances.RESIDUE ? constant : Double.POSITIVE_INFINITY);
  }

  private double tightest(int j, double[] limit) {
    return byColumn.get(j).stream()
        .mapToDouble(entry -> limit[entry.row()] / entry.size())
        .reduce(reach(j), Math::min);
  }

  private void dropOutliers() {
    double[] largest = new double[rows.size()];
    double[] second = new double[rows.size()];
    for (int i = 0; i < largest.length; i++) {
      RowSizes row = rows.get(i);
      largest[i] = row.constant() > Tolerances.RESIDUE ? row.constant() : 0;
      for (int e = 0; e < row.columns().length; e++) {
        double term = row.sizes()[e] * unit[row.columns()[e]];
        second[i] = Math.max(second[i], Math.min(largest[i], term));
        largest[i] = Math.max(largest[i], term);
      }
    }
    for (int j = 0; j < unit.length; j++) {
      double own = unit[j];
      double usual =
          lowerMedian(
              byColumn.get(j).stream()
                  .mapToDouble(
                      e ->
                          (e.size() * own == largest[e.row()] ? second : largest)[e.row()]
                              / e.size())
                  .filter(size -> size > 0));
      boolean accidental = own > OUTLIER * usual || own < Tolerances.RESIDUE * usual;
      unit[j] = accidental && !domains.get(j).integer() ? Math.min(usual, reach(j)) : own;
    }
  }

  /** The sizes of a row's integer terms, or of its continuous ones that have a unit. */
  private DoubleStream terms(RowSizes row, boolean integer) {
    return IntStream.range(0, row.columns().length)
        .filter(e -> domains.get(row.columns()[e]).integer() == integer)
        .mapToDouble(e -> row.sizes()[e] * unit[row.columns()[e]])
        .filter(size -> size > 0);
  }

  /** The largest value that the bounds allow, or +∞ if they allow only zero. */
  private double reach(int j) {
    double reach = Math.max(-domains.get(j).lower(), domains.get(j).upper());
    return reach > 0 ? reach : Double.POSITIVE_INFINITY;
  }
}
