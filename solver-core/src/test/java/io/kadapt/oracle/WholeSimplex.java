package io.kadapt.oracle;

import io.kadapt.oracle.Inequalities.Inequality;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The simplex method in whole numbers with Bland's rule, for systems that are too large for {@link
 * Inequalities}. Each row gives a slack, which must not be negative, in the nonbasic unknowns.
 */
final class WholeSimplex {
  private static final int FREE = -1;

  /** The places of a row's constant and denominator follow its coefficients. */
  private final int constant;

  private final List<long[]> rows = new ArrayList<>();
  private final List<Integer> basic = new ArrayList<>();
  private final int[] nonbasic;
  private final long[] objective;

  private WholeSimplex(List<Inequality> system, int unknowns) {
    constant = unknowns;
    for (Inequality row : system) {
      long[] slack = Arrays.copyOf(row.negated(false).slope(), unknowns + 2);
      slack[constant] = -row.constant();
      slack[constant + 1] = 1;
      basic.add(rows.size());
      rows.add(slack);
    }
    nonbasic = new int[unknowns];
    Arrays.fill(nonbasic, FREE);
    objective = new long[unknowns + 2];
    objective[unknowns - 1] = 1;
    objective[constant + 1] = 1;
  }

  /**
   * As {@link Inequalities#least}, where no inequality is strict. Throws {@link
   * ArithmeticException} if the numbers overflow.
   */
  static double least(List<Inequality> system, int unknowns) {
    WholeSimplex simplex = new WholeSimplex(system, unknowns);
    simplex.eliminateFreeUnknowns();
    return simplex.makeFeasible() ? simplex.minimise() : Double.POSITIVE_INFINITY;
  }

  private void eliminateFreeUnknowns() {
    for (int j = 0; j < constant; j++) {
      for (int i = 0; i < rows.size() && nonbasic[j] == FREE; i++) {
        if (rows.get(i)[j] != 0) {
          pivot(i, j);
          rows.remove(i);
          basic.remove(i);
        }
      }
    }
  }

  /** The dual simplex method without costs. */
  private boolean makeFeasible() {
    while (true) {
      int r = -1;
      for (int i = 0; i < rows.size(); i++) {
        r = rows.get(i)[constant] < 0 && (r < 0 || basic.get(i) < basic.get(r)) ? i : r;
      }
      int q = r < 0 ? -1 : firstColumn(rows.get(r), 1);
      if (q < 0) {
        return r < 0;
      }
      pivot(r, q);
    }
  }

  private double minimise() {
    if (IntStream.range(0, constant).anyMatch(j -> nonbasic[j] == FREE && objective[j] != 0)) {
      return Double.NEGATIVE_INFINITY;
    }
    for (int q = firstColumn(objective, -1); q >= 0; q = firstColumn(objective, -1)) {
      int r = -1;
      for (int i = 0; i < rows.size(); i++) {
        r = rows.get(i)[q] < 0 && (r < 0 || stopsSooner(i, r, q)) ? i : r;
      }
      if (r < 0) {
        return Double.NEGATIVE_INFINITY;
      }
      pivot(r, q);
    }
    return (double) objective[constant] / (double) objective[constant + 1];
  }

  private boolean stopsSooner(int one, int other, int q) {
    long[] a = rows.get(one);
    long[] b = rows.get(other);
    long lead = Inequalities.combine(a[constant], b[q], -b[constant], a[q]);
    return lead > 0 || (lead == 0 && basic.get(one) < basic.get(other));
  }

  private int firstColumn(long[] row, int sign) {
    int first = -1;
    for (int j = 0; j < constant; j++) {
      first =
          Long.signum(row[j]) == sign && (first < 0 || nonbasic[j] < nonbasic[first]) ? j : first;
    }
    return first;
  }

  private void pivot(int r, int q) {
    long[] solved = rows.get(r);
    long size = Math.abs(solved[q]);
    int sign = Long.signum(solved[q]);
    solved[q] = -solved[constant + 1];
    solved[constant + 1] = 0;
    Arrays.setAll(solved, j -> -sign * solved[j]);
    for (int i = 0; i <= rows.size(); i++) {
      long[] row = i < rows.size() ? rows.get(i) : objective;
      long factor = row[q];
      if (i != r && factor != 0) {
        row[q] = 0;
        Arrays.setAll(row, j -> Inequalities.combine(size, row[j], factor, solved[j]));
        long divisor = Math.max(1, Inequalities.content(row));
        Arrays.setAll(row, j -> row[j] / divisor);
      }
    }
    solved[constant + 1] = size;
    nonbasic[q] = basic.set(r, nonbasic[q]);
  }
}
