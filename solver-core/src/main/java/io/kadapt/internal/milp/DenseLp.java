package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A dense bounded dual simplex for tiny programs that gain rows and tighten bounds along a
 * depth-first search. It exists because a library solver's cost per call is hundreds of times the
 * work in such a program (see docs/performance.md).
 *
 * <p>Round-off cannot make it cut off a solution: every {@link Outcome#NONE} and every {@link
 * #provedBound} is a {@link Combination} of the rows as they were given. Callers check the points
 * they accept.
 */
public final class DenseLp {
  private static final double PIVOT = Tolerances.PIVOT;
  private static final double TIE = Tolerances.RATIO_TIE;

  /** The most numbers held in saved tableaux: 32 MB. */
  private static final long MOST_SAVED = 4_000_000;

  private static final int MOST_DEPTH = 1000;

  /** A coefficient above this narrows its column's tolerance. */
  private static final double LEVERAGE = 16;

  private final Combination combination = new Combination();
  private final List<Tableau> saved = new ArrayList<>();
  private Tableau now = new Tableau();
  private int depth;
  private long work;
  private double[][] given = new double[0][];
  private double[] cost = new double[0];
  private double[] hidden = new double[0];
  private double feasibility;

  /** By column: how far it may miss its bounds, which is less beside a large coefficient. */
  private double[] leeway = new double[0];

  private double[] ratio = new double[0];
  private int[] candidate = new int[0];

  /**
   * Starts a new program, whose rows may be missed by {@code tolerance}. Every column must then be
   * set before any row is added.
   */
  public void reset(int columns, double tolerance) {
    feasibility = tolerance;
    now.reset(columns);
    depth = 0;
    work = 0;
    if (cost.length < columns) {
      cost = new double[columns];
      leeway = new double[columns];
      ratio = new double[columns];
      candidate = new int[columns];
      given = new double[0][];
    }
  }

  /** Returns false if the cost falls without end along this column, which this LP cannot take. */
  public boolean setColumn(int j, double lower, double upper, double unitCost) {
    boolean atUpper = unitCost < 0 || (unitCost == 0 && Math.abs(upper) < Math.abs(lower));
    double start = atUpper ? upper : lower;
    cost[j] = unitCost;
    leeway[j] = feasibility;
    now.reducedCost[j] = unitCost;
    now.nonbasic[j] = j;
    now.place[j] = ~j;
    now.lower[j] = lower;
    now.upper[j] = upper;
    now.value[j] = Double.isFinite(start) ? start : 0;
    return unitCost == 0 || Double.isFinite(start);
  }

  /** A zeroed buffer for the coefficients of the next row. */
  public double[] beginRow() {
    if (given.length == now.rows) {
      given = Arrays.copyOf(given, now.rows + 8);
      hidden = Arrays.copyOf(hidden, given.length);
      for (int i = now.rows; i < given.length; i++) {
        given[i] = new double[cost.length];
      }
    }
    Arrays.fill(given[now.rows], 0, now.columns, 0);
    return given[now.rows];
  }

  /** {@code hiddenMagnitude} is that of the terms that were summed to give the sides. */
  public void endRow(double lower, double upper, double hiddenMagnitude) {
    Tableau b = now;
    hidden[b.rows] = hiddenMagnitude;
    b.reserve(b.rows + 1);
    double[] source = given[b.rows];
    double[] row = b.tableau[b.rows];
    Arrays.fill(row, 0, b.columns, 0);
    double activity = 0;
    for (int j = 0; j < b.columns; j++) {
      if (source[j] != 0) {
        activity += source[j] * b.value[j];
        if (Math.abs(source[j]) * leeway[j] > LEVERAGE * feasibility) {
          leeway[j] = Math.max(Tolerances.FINEST_FEASIBILITY, feasibility / Math.abs(source[j]));
        }
        if (b.place[j] < 0) {
          row[~b.place[j]] += source[j];
        } else {
          Tableau.addMultiple(row, source[j], b.tableau[b.place[j]], b.columns);
        }
      }
    }
    int variable = b.columns + b.rows;
    b.lower[variable] = lower;
    b.upper[variable] = upper;
    b.value[variable] = activity;
    b.place[variable] = b.rows;
    b.basic[b.rows++] = variable;
  }

  /** Narrows a column's bounds to a range that is not empty. */
  public void tighten(int j, double lower, double upper) {
    now.lower[j] = lower;
    now.upper[j] = upper;
    double inside = Math.min(upper, Math.max(lower, now.value[j]));
    if (now.place[j] < 0 && inside != now.value[j]) {
      now.move(~now.place[j], inside);
    }
  }

  /** After an optimum, gives a row other sides, which are finite where the old ones were. */
  void moveSides(int row, double lower, double upper) {
    int v = now.columns + row;
    now.lower[v] = lower;
    now.upper[v] = upper;
    if (now.place[v] < 0) {
      boolean low = Double.isInfinite(upper) || (Double.isFinite(lower) && multiplier(row) > 0);
      double side = low ? lower : upper;
      if (side != now.value[v]) {
        now.move(~now.place[v], side);
      }
    }
  }

  /** Saves the program for one {@link #restore}. Returns false if there is no room. */
  public boolean save() {
    if (depth >= MOST_DEPTH || (long) depth * now.rows * now.columns > MOST_SAVED) {
      return false;
    }
    if (depth == saved.size()) {
      saved.add(new Tableau());
    }
    saved.get(depth++).copyFrom(now);
    return true;
  }

  public void restore() {
    depth--;
    now = saved.set(depth, now);
  }

  /** The program as it stands. */
  public Milp toMilp() {
    Milp milp = new Milp();
    IntStream.range(0, now.columns)
        .forEach(j -> milp.addColumn(lower(j), upper(j), false, cost[j]));
    for (int i = 0; i < now.rows; i++) {
      for (int j = 0; j < now.columns; j++) {
        milp.addEntry(j, given[i][j]);
      }
      milp.endRow(lower(now.columns + i), upper(now.columns + i));
    }
    return milp;
  }

  /** Adds a program's rows from {@code first} on. */
  public void addRows(Milp milp, int first) {
    for (int i = first; i < milp.rows(); i++) {
      double[] row = beginRow();
      for (int e = milp.start(i); e < milp.start(i + 1); e++) {
        row[milp.column(e)] = milp.value(e);
      }
      endRow(milp.rowLower(i), milp.rowUpper(i), milp.hidden(i));
    }
  }

  public int rows() {
    return now.rows;
  }

  public double value(int j) {
    return now.value[j];
  }

  /** A row's dual value. */
  double multiplier(int row) {
    int place = now.place[now.columns + row];
    return place < 0 ? now.reducedCost[~place] : 0;
  }

  public double lower(int j) {
    return now.lower[j];
  }

  public double upper(int j) {
    return now.upper[j];
  }

  /** Tableau entries updated since the reset: a measure of effort that repeats exactly. */
  public long work() {
    return work;
  }

  public double objective() {
    double sum = 0;
    for (int j = 0; j < now.columns; j++) {
      sum += cost[j] * now.value[j];
    }
    return sum;
  }

  /** Returns OPTIMAL, NONE or DOUBT. */
  public Outcome solve(double cutoff) {
    int patience = 20 + 2 * (now.rows + now.columns);
    for (int step = 0; step < 10 * patience; step++) {
      if (objective() >= cutoff && provedBound() >= cutoff - feasibility) {
        return Outcome.NONE;
      }
      int r = leavingRow(step < patience ? -1 : step);
      if (r < 0) {
        return Outcome.OPTIMAL;
      }
      if (!repair(r)) {
        return provesEmpty(r) ? Outcome.NONE : Outcome.DOUBT;
      }
      work += (long) (now.rows + 8) * now.columns;
    }
    return Outcome.DOUBT;
  }

  /** The most violated row or, to break a cycle, one that a non-negative {@code salt} scatters. */
  private int leavingRow(int salt) {
    Tableau b = now;
    int best = -1;
    double worst = 0;
    for (int i = 0; i < b.rows; i++) {
      int v = b.basic[i];
      double below = b.lower[v] - b.value[v];
      double above = b.value[v] - b.upper[v];
      double violation = below > above ? below : above;
      if (violation > 0 && violation > tolerance(v)) {
        double score = salt < 0 ? violation : 1 + ((((salt + 31L * i) * 2654435761L) >>> 8) & 1023);
        if (score > worst) {
          worst = score;
          best = i;
        }
      }
    }
    return best;
  }

  /** One step with the bound-flipping ratio test. False if no column can repair the row. */
  private boolean repair(int r) {
    Tableau b = now;
    int leaving = b.basic[r];
    boolean raise = b.value[leaving] < b.lower[leaving];
    double target = raise ? b.lower[leaving] : b.upper[leaving];
    double[] row = b.tableau[r];
    int count = 0;
    for (int j = 0; j < b.columns; j++) {
      double slope = raise ? row[j] : -row[j];
      int v = b.nonbasic[j];
      if (slope > PIVOT ? b.value[v] < b.upper[v] : slope < -PIVOT && b.value[v] > b.lower[v]) {
        double price = b.reducedCost[j] / slope;
        ratio[count] = price > 0 ? price : 0;
        candidate[count++] = j;
      }
    }
    while (count > 0) {
      int pick = 0;
      for (int c = 1; c < count; c++) {
        if (ratio[c] < ratio[pick] - TIE
            || (ratio[c] <= ratio[pick] + TIE
                && Math.abs(row[candidate[c]]) > Math.abs(row[candidate[pick]]))) {
          pick = c;
        }
      }
      int q = candidate[pick];
      int v = b.nonbasic[q];
      double needed = (target - b.value[leaving]) / row[q];
      double far = (row[q] > 0) == raise ? b.upper[v] : b.lower[v];
      if ((Math.abs(needed) - Math.abs(far - b.value[v])) * Math.abs(row[q])
          <= tolerance(leaving)) {
        b.move(q, b.value[v] + needed);
        b.value[leaving] = target;
        b.pivot(r, q);
        return true;
      }
      b.move(q, far);
      candidate[pick] = candidate[--count];
      ratio[pick] = ratio[count];
    }
    return false;
  }

  private double tolerance(int variable) {
    return variable < now.columns ? leeway[variable] : feasibility;
  }

  /** Takes the tableau's drift out of the basic columns, by one step of iterative refinement. */
  public void refine() {
    Tableau b = now;
    for (int j = 0; j < b.columns; j++) {
      int v = b.nonbasic[j];
      ratio[j] = v < b.columns ? 0 : b.value[v] - activity(v);
    }
    for (int i = 0; i < b.rows; i++) {
      for (int j = 0; j < b.columns && b.basic[i] < b.columns; j++) {
        b.value[b.basic[i]] += ratio[j] * b.tableau[i][j];
      }
    }
    for (int i = 0; i < b.rows; i++) {
      b.value[b.basic[i]] = b.basic[i] < b.columns ? b.value[b.basic[i]] : activity(b.basic[i]);
    }
  }

  private double activity(int variable) {
    double[] row = given[variable - now.columns];
    double sum = 0;
    for (int j = 0; j < now.columns; j++) {
      sum += row[j] * now.value[j];
    }
    return sum;
  }

  /** A lower bound on the objective that holds whatever round-off the tableau has gathered. */
  public double provedBound() {
    return proved(now.reducedCost, 1, -1);
  }

  /** Whether the given rows, combined as in tableau row {@code r}, cannot all hold. */
  private boolean provesEmpty(int r) {
    int leaving = now.basic[r];
    return proved(now.tableau[r], now.value[leaving] < now.lower[leaving] ? -1 : 1, leaving) > 0;
  }

  /**
   * Combines the nonbasic rows with the costs or, if there is one, with the {@code leaving} row. A
   * multiplier that should be zero ruins the bound on an unbounded column, so a second try drops
   * the tiny ones.
   */
  private double proved(double[] multipliers, double sign, int leaving) {
    double bound = proved(multipliers, sign, leaving, 0);
    return bound > Double.NEGATIVE_INFINITY
        ? bound
        : proved(multipliers, sign, leaving, Tolerances.CANCELLED);
  }

  private double proved(double[] multipliers, double sign, int leaving, double noise) {
    combination.reset(now.columns);
    if (leaving < 0) {
      combination.add(cost, 1);
    } else {
      subtract(leaving, -sign);
    }
    for (int j = 0; j < now.columns; j++) {
      if (Math.abs(multipliers[j]) > noise) {
        subtract(now.nonbasic[j], sign * multipliers[j]);
      }
    }
    return combination.least(now.lower, now.upper, now.value);
  }

  private void subtract(int variable, double multiplier) {
    int row = variable - now.columns;
    if (row >= 0
        && combination.addSide(multiplier, now.lower[variable], now.upper[variable], hidden[row])) {
      combination.add(given[row], -multiplier);
    }
  }

  /** The least that the objective rises per unit as a basic column moves up, or down. */
  double priceOfMoving(int column, boolean up) {
    Tableau b = now;
    if (b.place[column] < 0) {
      return 0;
    }
    double[] row = b.tableau[b.place[column]];
    double least = Double.MAX_VALUE;
    for (int j = 0; j < b.columns; j++) {
      double slope = up ? row[j] : -row[j];
      int v = b.nonbasic[j];
      if (slope > PIVOT ? b.value[v] < b.upper[v] : slope < -PIVOT && b.value[v] > b.lower[v]) {
        double price = b.reducedCost[j] / slope;
        least = price < least ? price : least;
      }
    }
    return Math.max(0, least);
  }

  /**
   * Straight after {@link #provedBound}: how much that bound rises per unit that column {@code j}
   * lies above its lower bound or, if negative, below its upper bound.
   */
  double provedSlope(int j) {
    return combination.slope(j);
  }
}
