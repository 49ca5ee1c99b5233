package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.stream.IntStream;

/**
 * Checks a library's word that a program is unbounded, by a feasible point and a direction in which
 * the cost falls and no row tightens. Both are recomputed on the rows.
 */
final class PrimalRay {
  private PrimalRay() {}

  static boolean found(Milp milp, MilpSolver library, Stop stop) {
    MilpResult ray = checked(directions(milp), library, stop);
    if (!ray.hasPoint()) {
      return false;
    }
    double[] direction = ray.point();
    double magnitude =
        IntStream.range(0, direction.length)
            .mapToDouble(j -> Math.abs(milp.cost(j) * direction[j]))
            .sum();
    return milp.objective(direction) < -Tolerances.FALLING - 10 * Tolerances.CANCELLED * magnitude
        && checked(milp.withoutCosts(), library, stop).hasPoint();
  }

  private static MilpResult checked(Milp milp, MilpSolver library, Stop stop) {
    double any = Double.POSITIVE_INFINITY;
    return Claims.checked(milp, library.solve(milp, any, stop), library, any, stop);
  }

  /** Within the unit box. A row gets no tolerance, since any violation grows along the ray. */
  private static Milp directions(Milp milp) {
    Milp cone = new Milp();
    for (int j = 0; j < milp.columns(); j++) {
      cone.addColumn(
          Double.isFinite(milp.lower(j)) ? 0 : -1,
          Double.isFinite(milp.upper(j)) ? 0 : 1,
          false,
          milp.cost(j));
    }
    for (int i = 0; i < milp.rows(); i++) {
      for (int e = milp.start(i); e < milp.start(i + 1); e++) {
        cone.addEntry(milp.column(e), milp.value(e));
      }
      cone.endRow(
          Double.isFinite(milp.rowLower(i)) ? 0 : milp.rowLower(i),
          Double.isFinite(milp.rowUpper(i)) ? 0 : milp.rowUpper(i),
          RowTolerance.NONE,
          0);
    }
    return cone;
  }
}
