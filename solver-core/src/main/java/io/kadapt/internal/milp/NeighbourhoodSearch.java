package io.kadapt.internal.milp;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Large-neighbourhood search on any program. A step releases a few related integer columns that the
 * point uses, holds the rest of those, and solves for the released ones and for as many unused ones
 * as it has learned that it can afford.
 */
public final class NeighbourhoodSearch {
  /** A few milliseconds of the kernel. */
  private static final long KERNEL_WORK = 6_000_000;

  private static final int MOST_KERNEL_COLUMNS = 700;
  private static final int LIBRARY_NODES = 300;
  private static final double FEWEST = 4;

  /** The kernel needs a bound wherever a cost falls. Nothing is proved here, so any will do. */
  private static final double FAR = 1e7;

  private final RandomGenerator random;
  private final DenseMilpSolver kernel = new DenseMilpSolver(KERNEL_WORK);
  private final MilpSolver library;
  private final boolean large;

  /** Free integer columns in one step. */
  private double size;

  private boolean byLibrary;

  /**
   * With {@code large}, every step goes to the library; otherwise only those too wide for the
   * kernel.
   */
  public NeighbourhoodSearch(MilpSolver library, boolean large, RandomGenerator random) {
    this.library = library;
    this.large = large;
    this.random = random;
    size = large ? 120 : 0;
  }

  /**
   * A point below the cutoff near {@code point}, of which only the integer columns are read; or
   * null.
   *
   * @param penalty by column: unused columns with more of it are left out sooner
   * @param forced whether one column in use must change
   */
  public double @Nullable [] step(
      Milp milp,
      double[] point,
      IntToDoubleFunction penalty,
      boolean forced,
      double cutoff,
      Stop stop) {
    if (size == 0) {
      // Where each integer column opens many continuous ones, few are affordable.
      size =
          Math.max(
              FEWEST,
              24.0
                  * IntStream.range(0, milp.columns()).filter(milp::integer).count()
                  / milp.columns());
    }
    int[] used = IntStream.range(0, milp.columns()).filter(j -> inUse(milp, point, j)).toArray();
    boolean[] released = new boolean[milp.columns()];
    Reduction reduction = new Reduction(milp);
    if (used.length > 0) {
      int seed = used[random.nextInt(used.length)];
      release(milp, point, used, seed, released);
      if (forced) {
        reduction.narrow(
            seed,
            point[seed] > 0 ? milp.lower(seed) : point[seed] + 1,
            point[seed] > 0 ? point[seed] - 1 : milp.upper(seed));
      }
    }
    for (int j : used) {
      if (!released[j]) {
        reduction.narrow(j, point[j], point[j]);
      }
    }
    boolean limited = reduction.propagate() && holdUnused(milp, point, penalty, reduction);
    if (!reduction.propagate()) {
      return null;
    }
    MilpResult result = solve(reduction, cutoff, stop);
    boolean solved = result.outcome() == Outcome.OPTIMAL || result.outcome() == Outcome.NONE;
    double growth = large || byLibrary ? 1.1 : 1.03;
    size =
        solved
            ? size * (limited || size < 4 * used.length ? growth : 1)
            : Math.max(FEWEST, size / Math.pow(growth, 4));
    return result.hasPoint() ? reduction.expanded(result.point()) : null;
  }

  /** The best point with these values in the integer columns that {@code held} names, or null. */
  public double @Nullable [] complete(
      Milp milp, double[] point, IntPredicate held, double cutoff, Stop stop) {
    Reduction reduction = new Reduction(milp);
    for (int j = 0; j < point.length; j++) {
      if (milp.integer(j) && held.test(j)) {
        reduction.narrow(j, point[j], point[j]);
      }
    }
    MilpResult result =
        reduction.propagate() ? solve(reduction, cutoff, stop) : MilpResult.without(Outcome.NONE);
    return result.hasPoint() ? reduction.expanded(result.point()) : null;
  }

  private MilpResult solve(Reduction reduction, double cutoff, Stop stop) {
    Milp rest = reduction.remainder();
    double below = cutoff - reduction.fixedCost();
    byLibrary = rest.columns() > MOST_KERNEL_COLUMNS || (large && !rest.linear());
    if (byLibrary) {
      return library.solve(rest.limitNodes(LIBRARY_NODES), below, stop);
    }
    for (int j = 0; j < rest.columns(); j++) {
      rest.setBounds(
          j,
          rest.cost(j) > 0 ? Math.max(-FAR, rest.lower(j)) : rest.lower(j),
          rest.cost(j) < 0 ? Math.min(FAR, rest.upper(j)) : rest.upper(j));
    }
    MilpResult result = kernel.solve(rest, below, stop);
    // Where even the first LP is too much for the kernel, a smaller step would not help.
    byLibrary =
        result.outcome() == Outcome.DOUBT
            && !result.hasPoint()
            && kernel.rootBound() == Double.NEGATIVE_INFINITY
            && (rest.linear() || size <= 2 * FEWEST);
    return byLibrary ? library.solve(rest.limitNodes(LIBRARY_NODES), below, stop) : result;
  }

  private static boolean inUse(Milp milp, double[] point, int j) {
    return milp.integer(j) && point[j] != 0 && milp.lower(j) < milp.upper(j);
  }

  /** Grows the released set by short random walks through the rows, and by fresh draws. */
  private void release(Milp milp, double[] point, int[] used, int seed, boolean[] released) {
    int wanted =
        (int)
            Math.min(
                used.length,
                1
                    + size * (0.08 + 0.5 * random.nextDouble() * random.nextDouble())
                    + random.nextDouble());
    boolean withDependants = random.nextInt(4) > 0;
    double fresh = random.nextDouble();
    List<Integer> chosen = new ArrayList<>(List.of(seed));
    released[seed] = true;
    int closed = 0;
    for (int tries = 0; tries < 8 * wanted; tries++) {
      for (; withDependants && closed < chosen.size() && chosen.size() < size; closed++) {
        addDependants(milp, point, chosen.get(closed), released, chosen);
      }
      if (chosen.size() >= wanted) {
        return;
      }
      int j =
          random.nextDouble() < fresh
              ? used[random.nextInt(used.length)]
              : walk(milp, point, chosen.get(random.nextInt(chosen.size())), released);
      if (j >= 0 && !released[j]) {
        released[j] = true;
        chosen.add(j);
      }
    }
  }

  /**
   * The columns that {@code j} alone holds up in a row, as a depot does its customers; or its one
   * partner.
   */
  private static void addDependants(
      Milp milp, double[] point, int j, boolean[] released, List<Integer> chosen) {
    for (int row : milp.rowsByColumn()[j]) {
      int[] bySign = new int[2];
      int own = 0;
      for (int e = milp.start(row); e < milp.start(row + 1); e++) {
        int sign = milp.value(e) > 0 ? 1 : 0;
        bySign[sign] += inUse(milp, point, milp.column(e)) ? 1 : 0;
        own = milp.column(e) == j ? sign : own;
      }
      for (int e = milp.start(row); bySign[own] == 1 && e < milp.start(row + 1); e++) {
        int other = milp.column(e);
        if (inUse(milp, point, other) && !released[other]) {
          released[other] = true;
          chosen.add(other);
        }
      }
    }
  }

  private int walk(Milp milp, double[] point, int from, boolean[] released) {
    int j = from;
    for (int hop = 0; hop < 6 && milp.rowsByColumn()[j].length > 0; hop++) {
      int[] rows = milp.rowsByColumn()[j];
      int row = rows[random.nextInt(rows.length)];
      int length = milp.start(row + 1) - milp.start(row);
      int offset = random.nextInt(length);
      for (int i = 0; i < length; i++) {
        int other = milp.column(milp.start(row) + (offset + i) % length);
        if (inUse(milp, point, other) && !released[other]) {
          return other;
        }
      }
      j = milp.column(milp.start(row) + offset);
    }
    return -1;
  }

  /** Holds unused columns at zero until few enough are free, and says whether it had to. */
  private boolean holdUnused(
      Milp milp, double[] point, IntToDoubleFunction penalty, Reduction reduction) {
    if (reduction.freeIntegers() <= size) {
      return false;
    }
    long[] order =
        IntStream.range(0, milp.columns())
            .filter(j -> milp.integer(j) && point[j] == 0 && reduction.free(j))
            .mapToLong(
                j ->
                    (long)
                                Float.floatToIntBits(
                                    (float) (penalty.applyAsDouble(j) * random.nextExponential()))
                            << 32
                        | j)
            .sorted()
            .toArray();
    for (int i = order.length - 1;
        i >= 0 && reduction.freeIntegers() > size && reduction.propagate(); ) {
      // In batches, since each propagation revisits the long rows.
      for (int batch = 1 + (int) (reduction.freeIntegers() - size) / 4;
          batch > 0 && i >= 0;
          batch--) {
        int j = (int) order[i--];
        if (reduction.allows(j, 0)) {
          reduction.narrow(j, 0, 0);
        }
      }
    }
    return true;
  }
}
