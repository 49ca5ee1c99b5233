package io.kadapt.internal.milp;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Bounds x ≤ u·y that a program implies where y is whole, and that its LP relaxation lacks. They
 * come from rows such as a depot's capacity, which hold their columns at zero unless one binary
 * column, the <em>indicator</em> y, is 1.
 */
public final class ImpliedBounds {
  /** A bound is worth a row once a point passes it by this share of u. */
  private static final double VIOLATED = 0.02;

  /** A column that takes less of the capacity could be paid for by the row's tolerance. */
  private static final double LEAST_SHARE = 1e-3;

  private record Bound(int column, int indicator, double upper) {}

  private final Set<Bound> missing = new LinkedHashSet<>();

  /** Among the first so many {@code columns}. */
  public ImpliedBounds(Milp milp, int columns) {
    Set<Bound> stated = new HashSet<>();
    for (int row = 0; row < milp.rows(); row++) {
      for (int sign : new int[] {1, -1}) {
        int entry = indicator(milp, row, sign);
        if (entry < 0 || milp.column(entry) >= columns) {
          continue;
        }
        for (int e = milp.start(row); e < milp.start(row + 1); e++) {
          int j = milp.column(e);
          double share = -milp.value(e) * milp.upper(j) / milp.value(entry);
          if (j < columns && share >= LEAST_SHARE && Double.isFinite(share)) {
            (share < 1 ? missing : stated).add(new Bound(j, milp.column(entry), milp.upper(j)));
          }
        }
      }
    }
    missing.removeAll(stated);
  }

  /** The entry of the indicator of the row's upper side, or for −1 of its lower side; or −1. */
  private static int indicator(Milp milp, int row, int sign) {
    if ((sign > 0 ? milp.rowUpper(row) : milp.rowLower(row)) != 0) {
      return -1;
    }
    int found = -1;
    for (int e = milp.start(row); e < milp.start(row + 1); e++) {
      int j = milp.column(e);
      boolean makesRoom = sign * milp.value(e) < 0;
      boolean binary = milp.integer(j) && milp.upper(j) == 1;
      if (milp.lower(j) != 0 || (makesRoom && (found >= 0 || !binary))) {
        return -1;
      }
      found = makesRoom ? e : found;
    }
    return found;
  }

  /** In rising order. */
  public int[] indicators() {
    return missing.stream().mapToInt(Bound::indicator).distinct().sorted().toArray();
  }

  /** Adds to a program with the same columns those that the point violates, and counts them. */
  public int addViolated(Milp milp, double[] point) {
    int before = milp.rows();
    for (Bound bound : missing) {
      if (point[bound.column] > bound.upper * (point[bound.indicator] + VIOLATED)) {
        milp.addEntry(bound.column, 1);
        milp.addEntry(bound.indicator, -bound.upper);
        milp.endRow(Double.NEGATIVE_INFINITY, 0);
      }
    }
    return milp.rows() - before;
  }
}
