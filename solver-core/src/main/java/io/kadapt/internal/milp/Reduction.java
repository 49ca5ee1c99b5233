package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A program under narrower bounds, with what they imply propagated and the fixed columns and idle
 * rows taken out. Searches that fix most of a program make thousands of these a second, which is
 * beyond a library's presolve, and the rest is often small enough for the kernel.
 */
public final class Reduction {
  /** Rows revisited for one change, per row of the program. Cycles can narrow bounds for ever. */
  private static final int PASSES = 4;

  /** A cycle of rows shows its conflict only after many passes. */
  private static final int TRIAL_ROUNDS = 25;

  /** A continuous bound is narrowed only by this much or more, unless that fixes its column. */
  private static final double LEAST_STEP = 0.01;

  private final Milp milp;
  private final int[][] rowsOf;
  private final double[] lower;
  private final double[] upper;
  private final int[] queue;
  private final boolean[] queued;
  private int head;
  private int waiting;
  private int freeIntegers;
  private boolean feasible = true;
  private int[] kept = {};

  /** While a trial runs, the bounds that it has replaced. */
  private @Nullable Deque<Bounds> trail;

  private record Bounds(int column, double lower, double upper) {}

  public Reduction(Milp milp) {
    this.milp = milp;
    rowsOf = milp.rowsByColumn();
    lower = new double[milp.columns()];
    upper = new double[milp.columns()];
    queue = new int[milp.rows() + 1];
    queued = new boolean[milp.rows()];
    for (int j = 0; j < lower.length; j++) {
      lower[j] = milp.lower(j);
      upper[j] = milp.upper(j);
      freeIntegers += milp.integer(j) && free(j) ? 1 : 0;
    }
    IntStream.range(0, milp.rows()).forEach(this::enqueue);
  }

  /** The same bounds, on the program with any rows that it has gained since. */
  public Reduction withNewRows() {
    if (queued.length == milp.rows()) {
      return this;
    }
    Reduction grown = new Reduction(milp);
    IntStream.range(0, lower.length).forEach(j -> grown.narrow(j, lower[j], upper[j]));
    return grown;
  }

  public boolean free(int column) {
    return lower[column] < upper[column];
  }

  /** A column's upper or lower bound; where that is infinite, its allowed value nearest to zero. */
  public double end(int column, boolean highest) {
    double end = highest ? upper[column] : lower[column];
    return Double.isFinite(end) ? end : Math.min(upper[column], Math.max(lower[column], 0));
  }

  public int freeIntegers() {
    return freeIntegers;
  }

  public boolean allows(int column, double value) {
    return value >= lower[column] && value <= upper[column];
  }

  /** Narrows a column's bounds. {@link #propagate} draws the consequences. */
  public void narrow(int j, double low, double high) {
    if (low > upper[j] || high < lower[j]) {
      feasible = false;
    } else if (low > lower[j] || high < upper[j]) {
      if (trail != null) {
        trail.push(new Bounds(j, lower[j], upper[j]));
      }
      lower[j] = Math.max(lower[j], low);
      upper[j] = Math.min(upper[j], high);
      freeIntegers -= milp.integer(j) && !free(j) ? 1 : 0;
      for (int row : rowsOf[j]) {
        enqueue(row);
      }
    }
  }

  /**
   * Fixes a column and propagates at length. If that fails, it leaves all as it was and returns
   * false.
   */
  public boolean tryFixing(int column, double value) {
    Deque<Bounds> replaced = new ArrayDeque<>();
    int before = freeIntegers;
    trail = replaced;
    narrow(column, value, value);
    for (int round = 0; round < TRIAL_ROUNDS && waiting > 0 && feasible; round++) {
      propagate();
    }
    trail = null;
    if (feasible) {
      return true;
    }
    for (Bounds old : replaced) {
      lower[old.column()] = old.lower();
      upper[old.column()] = old.upper();
    }
    for (; waiting > 0; waiting--, head = (head + 1) % queue.length) {
      queued[queue[head]] = false;
    }
    freeIntegers = before;
    feasible = true;
    return false;
  }

  private void enqueue(int row) {
    if (!queued[row]) {
      queued[row] = true;
      queue[(head + waiting++) % queue.length] = row;
    }
  }

  /** Returns false if the bounds are proved infeasible. */
  public boolean propagate() {
    for (long left = (long) PASSES * queue.length; waiting > 0 && feasible && left > 0; left--) {
      int row = queue[head];
      head = (head + 1) % queue.length;
      waiting--;
      queued[row] = false;
      propagate(row, 1, milp.rowUpper(row));
      propagate(row, -1, -milp.rowLower(row));
    }
    return feasible;
  }

  private void propagate(int row, int sign, double side) {
    if (Double.isInfinite(side)) {
      return;
    }
    double room = side;
    double magnitude = Math.abs(side) + milp.hidden(row);
    int unlimited = -1;
    for (int e = milp.start(row); e < milp.start(row + 1); e++) {
      double a = sign * milp.value(e);
      double term = a * (a > 0 ? lower : upper)[milp.column(e)];
      if (Double.isFinite(term)) {
        room -= term;
        magnitude += Math.abs(term);
      } else if (unlimited >= 0) {
        return;
      } else {
        unlimited = e;
      }
    }
    double doubt = Tolerances.FEASIBILITY + Tolerances.ROUND_OFF * magnitude;
    if (unlimited >= 0) {
      limit(milp.column(unlimited), sign * milp.value(unlimited), 0, room, doubt);
      return;
    }
    feasible &= room >= -doubt;
    for (int e = milp.start(row); e < milp.start(row + 1) && feasible; e++) {
      int j = milp.column(e);
      double a = sign * milp.value(e);
      if (Math.abs(a) * (upper[j] - lower[j]) > Math.max(0, room)) {
        limit(j, a, a > 0 ? lower[j] : upper[j], Math.max(0, room), doubt);
      }
    }
  }

  /** The column can move from {@code from} only as far as the row's {@code room} allows. */
  private void limit(int j, double a, double from, double room, double doubt) {
    int sign = a > 0 ? 1 : -1;
    double end = sign * from + room / Math.abs(a);
    end = milp.integer(j) ? Math.floor(end + doubt / Math.abs(a)) : end;
    double near = a > 0 ? lower[j] : -upper[j];
    double far = a > 0 ? upper[j] : -lower[j];
    if (end < far - LEAST_STEP || (end <= near && near < far)) {
      double bound = sign * Math.max(end, near) + 0.0;
      narrow(j, a > 0 ? lower[j] : bound, a > 0 ? bound : upper[j]);
    }
  }

  /** What is left of the program. Its objective lacks the {@link #fixedCost}. */
  public Milp remainder() {
    boolean[] needed = new boolean[milp.rows()];
    boolean[] inUse = new boolean[lower.length];
    for (int i = 0; i < needed.length; i++) {
      needed[i] = !idle(i);
      for (int e = milp.start(i); needed[i] && e < milp.start(i + 1); e++) {
        inUse[milp.column(e)] = true;
      }
    }
    kept = new int[lower.length];
    Milp rest = new Milp();
    for (int j = 0; j < kept.length; j++) {
      boolean keep =
          free(j)
              && (inUse[j] || milp.integer(j) || milp.cost(j) < 0 || Double.isInfinite(lower[j]));
      kept[j] = keep ? rest.addColumn(lower[j], upper[j], milp.integer(j), milp.cost(j)) : -1;
    }
    for (int i = 0; i < needed.length; i++) {
      if (needed[i]) {
        double fixed = 0;
        double hidden = milp.hidden(i);
        for (int e = milp.start(i); e < milp.start(i + 1); e++) {
          int j = milp.column(e);
          if (kept[j] >= 0) {
            rest.addEntry(kept[j], milp.value(e));
          } else {
            fixed += milp.value(e) * lower[j];
            hidden += Math.abs(milp.value(e) * lower[j]);
          }
        }
        rest.endRow(milp.rowLower(i) - fixed, milp.rowUpper(i) - fixed, milp.tolerance(i), hidden);
      }
    }
    return rest;
  }

  private boolean idle(int row) {
    double least = 0;
    double most = 0;
    for (int e = milp.start(row); e < milp.start(row + 1); e++) {
      double a = milp.value(e);
      least += a * (a > 0 ? lower : upper)[milp.column(e)];
      most += a * (a > 0 ? upper : lower)[milp.column(e)];
    }
    double allowed = Math.min(Tolerances.FEASIBILITY, milp.tolerance(row).usual()) / 2;
    return least >= milp.rowLower(row) - allowed && most <= milp.rowUpper(row) + allowed;
  }

  /** After {@link #remainder}: the cost of the columns that it left out. */
  public double fixedCost() {
    double sum = 0;
    for (int j = 0; j < kept.length; j++) {
      sum += kept[j] < 0 ? milp.cost(j) * lower[j] : 0;
    }
    return sum;
  }

  /** A point of the {@link #remainder} as a point of the program. */
  public double[] expanded(double[] point) {
    double[] whole = new double[kept.length];
    Arrays.setAll(whole, j -> kept[j] < 0 ? lower[j] : point[kept[j]]);
    return whole;
  }
}
