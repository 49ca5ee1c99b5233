package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** A sparse mixed-integer program to minimise, built row by row. Bounds may be infinite. */
public final class Milp {
  /** The share of the objective's step that is left for round-off. */
  private static final double STEP_MARGIN = 0.02;

  /** Hears what a long solve finds on its way, on the solver's thread. Its points are unchecked. */
  public interface Watcher {
    static Watcher of(Consumer<double[]> points, DoubleConsumer bounds) {
      return new Watcher() {
        @Override
        public void point(double[] point) {
          points.accept(point);
        }

        @Override
        public void bound(double bound) {
          bounds.accept(bound);
        }
      };
    }

    void point(double[] point);

    void bound(double bound);
  }

  /**
   * By column and row, the status in a library's last optimum, from which its next solve starts.
   */
  record Basis(int[] columns, int[] rows) {}

  @Nullable Basis basis;
  private @Nullable Watcher watcher;
  private @Nullable LazyRows lazy;
  private double @Nullable [] hint;
  private boolean subSearches = true;
  private boolean presolve = true;
  private int nodeLimit = Integer.MAX_VALUE;
  private double objectiveStep;
  private int @Nullable [][] rowsByColumn;

  private int columns;
  private double[] lower = new double[16];
  private double[] upper = new double[16];
  private double[] cost = new double[16];
  private boolean[] integer = new boolean[16];

  private int rows;
  private int[] start = new int[17];
  private double[] rowLower = new double[16];
  private double[] rowUpper = new double[16];
  private RowTolerance[] tolerance = new RowTolerance[16];
  private double[] hidden = new double[16];

  private int entries;
  private int[] column = new int[64];
  private double[] value = new double[64];

  /** Adds a column and returns its index. */
  public int addColumn(double low, double high, boolean whole, double unitCost) {
    if (columns == lower.length) {
      lower = Arrays.copyOf(lower, 2 * columns);
      upper = Arrays.copyOf(upper, 2 * columns);
      cost = Arrays.copyOf(cost, 2 * columns);
      integer = Arrays.copyOf(integer, 2 * columns);
    }
    lower[columns] = low;
    upper[columns] = high;
    cost[columns] = unitCost;
    integer[columns] = whole;
    return columns++;
  }

  /** Adds a continuous column without bounds. */
  public int addFreeColumn(double unitCost) {
    return addColumn(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false, unitCost);
  }

  /** Adds an entry to the row being built. A column may appear in a row only once. */
  public void addEntry(int index, double coefficient) {
    if (coefficient == 0) {
      return;
    }
    if (entries == column.length) {
      column = Arrays.copyOf(column, 2 * entries);
      value = Arrays.copyOf(value, 2 * entries);
    }
    column[entries] = index;
    value[entries++] = coefficient;
  }

  /** Ends the row being built: low ≤ its entries ≤ high. */
  public void endRow(double low, double high) {
    endRow(low, high, RowTolerance.INNER, 0);
  }

  /**
   * Ends a row that stands for one of the user's.
   *
   * @param hiddenMagnitude of the terms that were summed to give its sides and coefficients
   */
  public void endRow(double low, double high, RowTolerance allowed, double hiddenMagnitude) {
    if (rows == rowLower.length) {
      rowLower = Arrays.copyOf(rowLower, 2 * rows);
      rowUpper = Arrays.copyOf(rowUpper, 2 * rows);
      tolerance = Arrays.copyOf(tolerance, 2 * rows);
      hidden = Arrays.copyOf(hidden, 2 * rows);
      start = Arrays.copyOf(start, 2 * rows + 1);
    }
    rowLower[rows] = low;
    rowUpper[rows] = high;
    tolerance[rows] = allowed;
    hidden[rows] = hiddenMagnitude;
    start[++rows] = entries;
    rowsByColumn = null;
  }

  /** Drops all rows but the first so many. */
  public void keepRows(int count) {
    basis = count < rows ? null : basis;
    rows = count;
    entries = start[rows];
    rowsByColumn = null;
  }

  /** The program also has these rows, which every solver adds by {@link Generation}. */
  public Milp withLazyRows(@Nullable LazyRows more) {
    lazy = more;
    return this;
  }

  public @Nullable LazyRows lazyRows() {
    return lazy;
  }

  /** Returns this program. */
  public Milp setBounds(int index, double low, double high) {
    lower[index] = low;
    upper[index] = high;
    return this;
  }

  public Milp copy() {
    Milp copy = new Milp();
    for (int j = 0; j < columns; j++) {
      copy.addColumn(lower[j], upper[j], integer[j], cost[j]);
    }
    for (int i = 0; i < rows; i++) {
      for (int e = start[i]; e < start[i + 1]; e++) {
        copy.addEntry(column[e], value[e]);
      }
      copy.endRow(rowLower[i], rowUpper[i], tolerance[i], hidden[i]);
    }
    return copy.withLazyRows(lazy);
  }

  /** A copy whose columns count from {@code origin}, which is whole where they are. */
  public Milp from(double[] origin) {
    Milp copy = copy();
    for (int j = 0; j < columns; j++) {
      copy.setBounds(j, lower[j] - origin[j], upper[j] - origin[j]);
    }
    copy.shiftRows(0, origin);
    LazyRows unshifted = lazy;
    return copy.withLazyRows(
        unshifted == null
            ? null
            : (shifted, steps, stop) -> {
              int first = shifted.rows;
              unshifted.separate(shifted, MathArrays.ebeAdd(origin, steps), stop);
              shifted.shiftRows(first, origin);
              return Optional.empty();
            });
  }

  private void shiftRows(int first, double[] origin) {
    for (int i = first; i < rows; i++) {
      double activity = activity(i, origin);
      rowLower[i] -= activity;
      rowUpper[i] -= activity;
    }
  }

  public void setInteger(int index, boolean whole) {
    integer[index] = whole;
  }

  /** A copy in which this share of each row's tolerance has moved into its sides. */
  public Milp widened(double share) {
    Milp copy = copy();
    for (int i = 0; i < rows; i++) {
      double room = share * tolerance[i].usual();
      copy.rowLower[i] -= room;
      copy.rowUpper[i] += room;
      copy.tolerance[i] = new RowTolerance(tolerance[i].usual() - room, tolerance[i].most() - room);
    }
    return copy;
  }

  public Milp withoutCosts() {
    Milp copy = copy();
    Arrays.fill(copy.cost, 0);
    copy.presolve = presolve;
    return copy;
  }

  public void setCost(int index, double unitCost) {
    cost[index] = unitCost;
  }

  /** Makes every column continuous, and returns this program. */
  public Milp relax() {
    return relaxFrom(0);
  }

  public Milp relaxFrom(int first) {
    Arrays.fill(integer, first, columns, false);
    return this;
  }

  public Milp watch(@Nullable Watcher listener) {
    watcher = listener;
    return this;
  }

  @Nullable Watcher watcher() {
    return watcher;
  }

  /** Values of the integer columns that a library may start from. */
  public void startFrom(double[] values) {
    hint = values;
  }

  double @Nullable [] hint() {
    return hint;
  }

  /** Asks a library for a quick search that stops after so many nodes, and proves nothing. */
  public Milp limitNodes(int nodes) {
    nodeLimit = nodes;
    return withoutSubSearches();
  }

  /**
   * Asks a library to skip the heuristics that solve programs of their own, and cannot be
   * suspended.
   */
  public Milp withoutSubSearches() {
    subSearches = false;
    return this;
  }

  public Milp withSubSearches() {
    subSearches = true;
    return this;
  }

  /** A copy that a library is to solve without its presolve, where most of its faults lie. */
  Milp withoutPresolve() {
    Milp copy = copy();
    copy.presolve = false;
    copy.subSearches = subSearches;
    copy.watcher = watcher;
    copy.hint = hint;
    return copy;
  }

  /** Tells the kernel that the least objective is a multiple of this, if it is positive. */
  void setObjectiveStep(double step) {
    objectiveStep = step;
  }

  /** Only a point below this can be better than one with that objective. */
  double cutoffBelow(double objective) {
    double cutoff =
        objective - Tolerances.FEASIBILITY - Tolerances.LEAST_GAIN * Math.abs(objective);
    return objectiveStep > Tolerances.OPTIMALITY * Math.max(1, Math.abs(objective))
        ? Math.min(
            cutoff,
            objectiveStep * (Math.ceil(objective / objectiveStep - STEP_MARGIN) - 1 + STEP_MARGIN))
        : cutoff;
  }

  boolean presolve() {
    return presolve;
  }

  boolean subSearches() {
    return subSearches;
  }

  int nodeLimit() {
    return nodeLimit;
  }

  boolean quick() {
    return nodeLimit < Integer.MAX_VALUE;
  }

  /** Only once the program has all its columns. Not to be changed. */
  public int[][] rowsByColumn() {
    if (rowsByColumn == null) {
      int[] count = new int[columns];
      Arrays.stream(column, 0, entries).forEach(j -> count[j]++);
      int[][] lists = Arrays.stream(count).mapToObj(int[]::new).toArray(int[][]::new);
      for (int i = 0; i < rows; i++) {
        for (int e = start[i]; e < start[i + 1]; e++) {
          lists[column[e]][--count[column[e]]] = i;
        }
      }
      rowsByColumn = lists;
    }
    return rowsByColumn;
  }

  public double[] reducedCosts(double[] multipliers) {
    double[] reduced = Arrays.copyOf(cost, columns);
    for (int i = 0; i < rows; i++) {
      for (int e = start[i]; e < start[i + 1]; e++) {
        reduced[column[e]] -= multipliers[i] * value[e];
      }
    }
    return reduced;
  }

  public int columns() {
    return columns;
  }

  public double lower(int index) {
    return lower[index];
  }

  public double upper(int index) {
    return upper[index];
  }

  public double cost(int index) {
    return cost[index];
  }

  public boolean integer(int index) {
    return integer[index];
  }

  public int rows() {
    return rows;
  }

  public double rowLower(int row) {
    return rowLower[row];
  }

  public double rowUpper(int row) {
    return rowUpper[row];
  }

  /** A row's entries run from {@code start(row)} up to {@code start(row + 1)}. */
  public int start(int row) {
    return start[row];
  }

  public int column(int entry) {
    return column[entry];
  }

  public double value(int entry) {
    return value[entry];
  }

  public double activity(int row, double[] point) {
    double sum = 0;
    for (int e = start[row]; e < start[row + 1]; e++) {
      sum += value[e] * point[column[e]];
    }
    return sum;
  }

  public double objective(double[] point) {
    double sum = 0;
    for (int j = 0; j < columns; j++) {
      sum += cost[j] * point[j];
    }
    return sum;
  }

  RowTolerance tolerance(int row) {
    return tolerance[row];
  }

  double hidden(int row) {
    return hidden[row];
  }

  public boolean linear() {
    return IntStream.range(0, columns).noneMatch(j -> integer[j]);
  }

  /** Whether the columns' bounds alone leave the objective without a floor. */
  public boolean mayBeUnbounded() {
    return IntStream.range(0, columns)
        .anyMatch(j -> cost[j] != 0 && Double.isInfinite(cost[j] > 0 ? lower[j] : upper[j]));
  }

  /** A solver's point, moved into the columns' bounds and rounded where they are integer. */
  public double[] snapped(double[] raw) {
    double[] point = new double[columns];
    for (int j = 0; j < columns; j++) {
      double inside = Math.min(upper[j], Math.max(lower[j], raw[j]));
      point[j] = (integer[j] ? Math.rint(inside) : inside) + 0.0;
    }
    return point;
  }

  /**
   * The greatest ratio of two coefficients in one row, or of a cost to the model's unit. Entries
   * too small to move their row by its tolerance do not count, unless a column that can go far has
   * no larger one.
   */
  public double spread() {
    double spread = Arrays.stream(cost, 0, columns).map(Math::abs).reduce(1, Math::max);
    double[] inColumn = new double[columns];
    for (int i = 0; i < rows; i++) {
      double largest = 0;
      double smallest = Double.POSITIVE_INFINITY;
      for (int e = start[i]; e < start[i + 1]; e++) {
        double size = Math.abs(value[e]);
        double reach =
            Math.min(Tolerances.NEAR_BOUND, Math.max(-lower[column[e]], upper[column[e]]));
        largest = Math.max(largest, size);
        inColumn[column[e]] =
            Math.max(inColumn[column[e]], reach < Tolerances.NEAR_BOUND ? 1 : size);
        smallest = size * reach > tolerance[i].usual() ? Math.min(smallest, size) : smallest;
      }
      spread = Math.max(spread, largest / smallest);
    }
    return Arrays.stream(inColumn)
        .filter(size -> size > 0)
        .map(size -> 1 / size)
        .reduce(spread, Math::max);
  }
}
