package io.kadapt.internal.milp;

/**
 * Proves an LP infeasible where the library's own ray does not. The duals of the LP that minimises
 * the rows' total violation are a ray too, and one that separates as widely as it can.
 */
final class DualRay {
  private DualRay() {}

  /** Whether the multipliers prove that no point satisfies the rows. */
  static boolean refutes(Milp milp, double[] multipliers) {
    return multipliers.length == milp.rows()
        && Combination.proved(milp, multipliers, false, milp.snapped(new double[milp.columns()]))
            > 0;
  }

  /** {@code NONE} with a checked ray, or else doubt. */
  static MilpResult find(Milp lp, MilpSolver library, Stop stop) {
    double[] ray = library.solve(elastic(lp), Double.POSITIVE_INFINITY, stop).multipliers();
    return refutes(lp, ray) ? MilpResult.refuted(ray) : MilpResult.without(Outcome.DOUBT);
  }

  private static Milp elastic(Milp lp) {
    Milp elastic = new Milp();
    for (int j = 0; j < lp.columns(); j++) {
      elastic.addColumn(lp.lower(j), lp.upper(j), false, 0);
    }
    for (int i = 0; i < lp.rows(); i++) {
      for (int e = lp.start(i); e < lp.start(i + 1); e++) {
        elastic.addEntry(lp.column(e), lp.value(e));
      }
      if (Double.isFinite(lp.rowLower(i))) {
        elastic.addEntry(elastic.addColumn(0, Double.POSITIVE_INFINITY, false, 1), 1);
      }
      if (Double.isFinite(lp.rowUpper(i))) {
        elastic.addEntry(elastic.addColumn(0, Double.POSITIVE_INFINITY, false, 1), -1);
      }
      elastic.endRow(lp.rowLower(i), lp.rowUpper(i));
    }
    return elastic;
  }
}
