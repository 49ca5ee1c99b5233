package io.kadapt.internal.master;

import io.kadapt.internal.master.Bookmarks.Bookmark;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Depth-first search over one subset's second-stage binaries, for a fixed first stage. A policy's
 * value is its worst cost, plus a price on the soft row's worst load beyond some relief.
 *
 * <p>Each level holds the least that every line can still reach. One more line, the
 * <em>surrogate</em>, adds the tightest row to the tightest objective line with the multiplier of
 * their continuous knapsack; it prunes most, and its reduced costs order the columns.
 */
final class PolicySearch {
  private final double leeway;
  private final BinaryStructure structure;
  private final FixedFirstStage stage;
  private final double better;
  private final int[] order;
  private final double[] reduced;
  private final double[] flipCost;
  private final double[] breakpoint;
  private final double[] reducedByBinary;
  private final @Nullable Bookmarks bookmarks;
  private double[] base = {};
  private double[] midway = {};
  private double[] zeros = {};
  private double[][] level;
  private double[][] liked;
  private double[][] disliked;
  private Lines lines;
  private PolicyList found = new PolicyList();
  private int open;
  private int objectiveEnd;
  private int softEnd;
  private int hardEnd;
  private double relief;
  private double price;
  private double limit;
  private boolean keepAll;
  private int preferred;
  private int firstFound;
  private long stepsAtFirst;
  private long steps;
  private long mostSteps = Long.MAX_VALUE;

  /** Once it has a policy, the search looks only for ones that are {@code better} by this much. */
  PolicySearch(
      BinaryStructure structure,
      FixedFirstStage stage,
      double better,
      @Nullable Bookmarks bookmarks) {
    this.bookmarks = bookmarks;
    this.better = better;
    leeway = structure.leeway;
    this.structure = structure;
    this.stage = stage;
    int most = structure.second.length;
    order = new int[most];
    reduced = new double[most];
    flipCost = new double[most];
    breakpoint = new double[most];
    reducedByBinary = new double[most];
    level = new double[most + 1][0];
    liked = new double[most][0];
    disliked = new double[most][0];
    lines = new Lines(structure);
  }

  /** Search steps so far: a measure of effort that repeats exactly. */
  long steps() {
    return steps;
  }

  /** Once {@link #steps} passes this many more, every search ends at once with no valid answer. */
  void allow(long more) {
    mostSteps = steps + more;
  }

  /** Counts scans of policy lists against the allowance. A long list makes them quadratic. */
  void chargeScans(long entries) {
    mostSteps -= entries / 16;
  }

  boolean exhausted() {
    return steps > mostSteps;
  }

  /** Turns to a subset, and returns the early slack that its first-stage rows need, or +∞. */
  double turnTo(Lines subset) {
    lines = subset;
    int s = lines.scenarios;
    int count = s * structure.robustRows.length;
    if (base.length < count + structure.certainLines.length) {
      int size = 2 * count + structure.certainLines.length;
      base = new double[size];
      midway = new double[size];
      zeros = new double[size];
      level = new double[level.length][size];
      liked = new double[liked.length][size];
      disliked = new double[disliked.length][size];
    }
    System.arraycopy(lines.columns[structure.width - 1], 0, base, 0, count);
    for (long rest = stage.ones; rest != 0; rest &= rest - 1) {
      double[] column = lines.columns[Long.numberOfTrailingZeros(rest)];
      for (int l = 0; l < count; l++) {
        base[l] += column[l];
      }
    }
    objectiveEnd = s;
    softEnd = structure.soft ? 2 * s : s;
    double needed = 0;
    for (int l = s * structure.policyRows; l < count; l++) {
      if (base[l] > leeway) {
        needed = Math.max(needed, base[l] / Math.abs(structure.earlyRelief[l / s]));
      }
    }
    return needed;
  }

  /** Sets the value that is sought, and returns a quick lower bound on it. */
  double bound(double newRelief, double newPrice) {
    relief = newRelief;
    price = newPrice;
    int count = objectiveEnd * structure.policyRows;
    System.arraycopy(base, 0, midway, 0, count);
    open = 0;
    for (long rest = stage.open; rest != 0; rest &= rest - 1) {
      order[open] = Long.numberOfTrailingZeros(rest);
      double[] column = lines.columns[order[open++]];
      for (int l = 0; l < count; l++) {
        midway[l] += 0.5 * column[l];
      }
    }
    int cost = highest(0, objectiveEnd);
    int row = count > objectiveEnd ? highest(objectiveEnd, count) : cost;
    double excess = base[row] - (row < softEnd ? relief : leeway);
    double most = row == cost ? 0 : row < softEnd ? price : Double.POSITIVE_INFINITY;
    double multiplier = multiplier(cost, row, excess, most);
    double bound = base[cost] + multiplier * excess;
    for (int i = 0; i < open; i++) {
      double[] column = lines.columns[order[i]];
      reduced[i] = column[cost] + multiplier * column[row];
      bound += Math.min(0, reduced[i]);
    }
    steps += open;
    return bound;
  }

  private int highest(int from, int to) {
    int best = from;
    for (int l = from + 1; l < to; l++) {
      best = midway[l] > midway[best] ? l : best;
    }
    return best;
  }

  /** Raises the multiplier through its breakpoints for as long as the row stays violated. */
  private double multiplier(int cost, int row, double excess, double most) {
    double slope = excess;
    for (int i = 0; i < open; i++) {
      double[] column = lines.columns[order[i]];
      slope += column[cost] < 0 ? column[row] : 0;
      boolean flips = column[cost] < 0 ? column[row] > 0 : column[row] < 0;
      breakpoint[i] = flips ? -column[cost] / column[row] : Double.POSITIVE_INFINITY;
    }
    double multiplier = 0;
    while (slope > 0 && multiplier < most) {
      int next = -1;
      double lowest = Double.POSITIVE_INFINITY;
      for (int i = 0; i < open; i++) {
        if (breakpoint[i] < lowest) {
          lowest = breakpoint[i];
          next = i;
        }
      }
      if (next < 0) {
        return Double.isFinite(most) ? most : multiplier;
      }
      multiplier = Math.min(lowest, most);
      breakpoint[next] = Double.POSITIVE_INFINITY;
      slope -= Math.abs(lines.columns[order[next]][row]);
    }
    return multiplier;
  }

  /**
   * After {@link #bound}, which returned {@code bound}: fills {@code into} with the best policy
   * whose value is below {@code below} or, with {@code all}, with every undominated one.
   */
  void search(double bound, double below, boolean all, PolicyList into) {
    found = into;
    found.size = 0;
    limit = below;
    keepAll = all;
    Bookmarks marks = all ? null : bookmarks;
    Bookmark mark = marks == null ? null : marks.find(stage.ones, lines.subset(), relief, below);
    if (mark == null) {
      sortColumns();
    } else {
      follow(mark);
    }
    prepareSteps();
    long before = steps;
    visit(0, level[0], zeros, bound, preferred, mark == null ? 0 : mark.policy() ^ preferred);
    if (marks != null
        && found.size > 0
        && (mark != null || stepsAtFirst - before > Bookmarks.LEAST_STEPS)) {
      int[] columns = mark == null ? Arrays.copyOf(order, open) : mark.order();
      marks.put(lines.subset(), new Bookmark(columns, preferred, firstFound, relief, below));
    }
  }

  /** Sets the top level, and what each column's two values add to the lines and the surrogate. */
  private void prepareSteps() {
    int count = objectiveEnd * structure.policyRows;
    hardEnd = count + stage.activeCount;
    double[] top = level[0];
    System.arraycopy(base, 0, top, 0, count);
    System.arraycopy(stage.activeValue, 0, top, count, stage.activeCount);
    for (int i = 0; i < open; i++) {
      boolean likesOne = (preferred & bit(i)) != 0;
      double[] toOne = likesOne ? liked[i] : disliked[i];
      double[] toZero = likesOne ? disliked[i] : liked[i];
      System.arraycopy(lines.columns[order[i]], 0, toOne, 0, count);
      for (int a = 0; a < stage.activeCount; a++) {
        toOne[count + a] = structure.certainLines[stage.active[a]][order[i]];
      }
      for (int l = 0; l < hardEnd; l++) {
        toZero[l] = 0.5 * (Math.abs(toOne[l]) - toOne[l]);
        toOne[l] += toZero[l];
        top[l] -= toZero[l];
      }
      flipCost[i] = likesOne ? -reduced[i] : reduced[i];
    }
  }

  private int bit(int depth) {
    return 1 << (order[depth] - structure.first.length);
  }

  private void follow(Bookmark mark) {
    for (int i = 0; i < open; i++) {
      reducedByBinary[order[i] - structure.first.length] = reduced[i];
    }
    for (int i = 0; i < open; i++) {
      order[i] = mark.order()[i];
      reduced[i] = reducedByBinary[order[i] - structure.first.length];
    }
    preferred = mark.preferred();
  }

  /** By falling size of reduced cost, so that the clearest choices are made first. */
  private void sortColumns() {
    for (int i = 1; i < open; i++) {
      int column = order[i];
      double cost = reduced[i];
      int j = i;
      for (; j > 0 && Math.abs(reduced[j - 1]) < Math.abs(cost); j--) {
        order[j] = order[j - 1];
        reduced[j] = reduced[j - 1];
      }
      order[j] = column;
      reduced[j] = cost;
    }
    preferred = (int) (stage.ones >> structure.first.length);
    for (int i = 0; i < open; i++) {
      preferred |= reduced[i] < 0 ? bit(i) : 0;
    }
  }

  /**
   * {@code depth} columns are set, and the lines stand at {@code from} plus {@code step}. On the
   * way down to a bookmark, {@code passed} has the columns whose preferred value was searched
   * before.
   */
  private void visit(
      int depth, double[] from, double[] step, double surrogate, int mask, int passed) {
    if (++steps > mostSteps) {
      return;
    }
    double[] here = level[depth];
    for (int l = softEnd; l < hardEnd; l++) {
      here[l] = from[l] + step[l];
      if (here[l] > leeway) {
        return;
      }
    }
    double load = relief;
    for (int l = objectiveEnd; l < softEnd; l++) {
      here[l] = from[l] + step[l];
      load = Math.max(load, here[l]);
    }
    double cost = Double.NEGATIVE_INFINITY;
    for (int l = 0; l < objectiveEnd; l++) {
      here[l] = from[l] + step[l];
      cost = Math.max(cost, here[l]);
    }
    double value = cost + price * (load - relief);
    if (value >= limit) {
      return;
    }
    if (depth == open) {
      if (found.size == 0) {
        firstFound = mask;
        stepsAtFirst = steps;
      }
      if (!keepAll) {
        found.size = 0;
        limit = value - better;
      }
      chargeScans(found.size);
      found.add(mask, cost, load);
      return;
    }
    int bit = bit(depth);
    boolean skips = (passed & bit) != 0;
    double kept = surrogate + Math.max(0, -flipCost[depth]);
    if (!skips && kept < limit) {
      visit(depth + 1, here, liked[depth], kept, mask, passed);
    }
    double flipped = surrogate + Math.max(0, flipCost[depth]);
    if (flipped < limit) {
      visit(depth + 1, here, disliked[depth], flipped, mask ^ bit, skips ? passed : 0);
    }
  }
}
