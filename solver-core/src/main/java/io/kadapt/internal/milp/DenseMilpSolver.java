package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;

/**
 * Depth-first branch and bound on a {@link DenseLp}, for small programs. Rows enter the LP only
 * when a point violates them, so every answer has been checked against all of them. It returns
 * {@link Outcome#DOUBT}, with its best point, when a program is too large, too hard or too badly
 * conditioned.
 */
public final class DenseMilpSolver implements MilpSolver {
  public static final int MOST_COLUMNS = 1000;
  private static final int MOST_ACTIVE_ROWS = 600;

  /** Added to the price of each branch, so that the fraction decides where the LP is degenerate. */
  private static final double LEAST_PRICE = 0.001;

  /** A point is near the bound within this share of it. */
  private static final double NEAR = 0.03;

  private static final double FEASIBILITY = Tolerances.FEASIBILITY;

  private final DenseLp lp = new DenseLp();
  private final long workLimit;
  private long farLimit;
  private long scanned;
  private double rootBound;
  private boolean exhausted;

  /** {@code workLimit} counts tableau updates, of which a core does a few per nanosecond. */
  public DenseMilpSolver(long workLimit) {
    this.workLimit = workLimit;
  }

  /**
   * Lets the solves from now on pass their limit for as long as they have no point near the bound.
   */
  void limitWorkWhileFar(long most) {
    farLimit = most;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    if (milp.lazyRows() != null) {
      return Generation.solve(this, milp, cutoff, stop);
    }
    scanned = 0;
    rootBound = Double.NEGATIVE_INFINITY;
    lp.reset(0, FEASIBILITY);
    exhausted = milp.columns() > MOST_COLUMNS;
    if (exhausted) {
      return MilpResult.without(Outcome.DOUBT);
    }
    lp.reset(milp.columns(), FEASIBILITY);
    for (int j = 0; j < milp.columns(); j++) {
      double lower = milp.integer(j) ? Math.ceil(milp.lower(j) - FEASIBILITY) : milp.lower(j);
      double upper = milp.integer(j) ? Math.floor(milp.upper(j) + FEASIBILITY) : milp.upper(j);
      if (lower > upper) {
        return MilpResult.without(Outcome.NONE);
      }
      if (!lp.setColumn(j, lower, upper, milp.cost(j))) {
        return MilpResult.without(Outcome.DOUBT);
      }
    }
    return new Search(milp, cutoff, stop).run();
  }

  /** The work that the last solve took. */
  public long work() {
    return lp.work() + scanned;
  }

  /** Whether the last solve's doubt came from its size or its work, and not from its numbers. */
  public boolean exhausted() {
    return exhausted;
  }

  /** The bound of the last solve's LP relaxation, or −∞ if it never came to branch. */
  public double rootBound() {
    return rootBound;
  }

  private final class Search {
    private final Milp milp;
    private final Stop stop;
    private final double[] point;
    private final double[] overRow;

    /** The program's row at each place in the LP, and each row's last place there. */
    private final int[] rowAt = new int[MOST_ACTIVE_ROWS + 1];

    private final int[] placeOf;

    private double cutoff;
    private boolean branched;
    private MilpResult best = MilpResult.without(Outcome.NONE);

    Search(Milp milp, double cutoff, Stop stop) {
      this.milp = milp;
      this.cutoff = cutoff;
      this.stop = stop;
      point = new double[milp.columns()];
      overRow = new double[milp.rows()];
      placeOf = new int[milp.rows()];
    }

    MilpResult run() {
      Outcome outcome = explore();
      return outcome == Outcome.NONE
          ? best
          : best.with(outcome, Math.min(rootBound, best.objective()));
    }

    /** Returns NONE once nothing better is left below this node. */
    private Outcome explore() {
      boolean refined = false;
      while (true) {
        if (stop.reached()) {
          return Outcome.STOPPED;
        }
        exhausted =
            (work() > workLimit
                    && (best.objective() <= rootBound + NEAR * Math.abs(rootBound)
                        || work() > farLimit))
                || lp.rows() > MOST_ACTIVE_ROWS;
        if (exhausted) {
          return Outcome.DOUBT;
        }
        Outcome outcome = lp.solve(cutoff);
        if (outcome != Outcome.OPTIMAL) {
          return outcome;
        }
        for (int j = 0; j < point.length; j++) {
          point[j] = Math.min(lp.upper(j), Math.max(lp.lower(j), lp.value(j)));
        }
        if (addViolatedRows()) {
          continue;
        }
        int branch = fractionalColumn();
        if (branch != Integer.MIN_VALUE) {

          fixByReducedCost();
          int j = branch < 0 ? ~branch : branch;
          outcome = branchOn(j, Math.floor(point[j]), branch >= 0);
        } else {
          double[] whole = milp.snapped(point);
          int missed = RowCheck.missed(milp, whole);
          if (missed >= 0) {
            whole = RowCheck.withoutResidue(milp, whole);
            missed = RowCheck.missed(milp, whole);
          }
          if (missed < 0 && accept(whole)) {
            return Outcome.NONE;
          }
          if (!refined) {
            refined = true;
            lp.refine();
            continue;
          }
          if (missed >= 0 && RowCheck.excludes(milp, missed, lp::lower, lp::upper)) {
            return Outcome.NONE;
          }
          // Within the LP's tolerance a point may lean on a big-M, or miss a row by a cent.
          int j = missed < 0 ? -1 : RowCheck.culprit(milp, missed, lp::lower, lp::upper);
          outcome =
              j < 0
                  ? Outcome.DOUBT
                  : branchOn(j, Math.min(whole[j], lp.upper(j) - 1), whole[j] < lp.upper(j));
        }
        refined = false;
        if (outcome != Outcome.NONE) {
          return outcome;
        }
      }
    }

    /** Explores one side, and leaves the LP on the other. */
    private Outcome branchOn(int j, double floor, boolean upFirst) {
      if (!branched) {
        branched = true;
        rootBound = lp.provedBound();
      }
      if (!lp.save()) {
        exhausted = true;
        return Outcome.DOUBT;
      }
      restrict(j, floor, upFirst);
      Outcome outcome = explore();
      lp.restore();
      restrict(j, floor, !upFirst);
      return outcome;
    }

    private void restrict(int j, double floor, boolean up) {
      lp.tighten(j, up ? floor + 1 : lp.lower(j), up ? lp.upper(j) : floor);
    }

    /** Adds the rows that are violated nearly as much as the worst. */
    private boolean addViolatedRows() {
      double worst = 0;
      for (int i = 0; i < overRow.length; i++) {
        boolean active = placeOf[i] < lp.rows() && rowAt[placeOf[i]] == i;
        overRow[i] = active ? 0 : RowCheck.violation(milp, i, point);
        worst = overRow[i] > worst ? overRow[i] : worst;
      }
      scanned += 4L * milp.start(milp.rows());
      if (worst <= 2 * FEASIBILITY) {
        return false;
      }
      for (int i = 0; i < overRow.length && lp.rows() <= MOST_ACTIVE_ROWS; i++) {
        if (overRow[i] > 0.7 * worst) {
          double[] row = lp.beginRow();
          for (int e = milp.start(i); e < milp.start(i + 1); e++) {
            row[milp.column(e)] = milp.value(e);
          }
          placeOf[i] = lp.rows();
          rowAt[lp.rows()] = i;
          lp.endRow(milp.rowLower(i), milp.rowUpper(i), milp.hidden(i));
        }
      }
      return true;
    }

    /**
     * The column whose two branches cost most, complemented if down is the cheaper one, or {@link
     * Integer#MIN_VALUE} if the point is whole.
     */
    private int fractionalColumn() {
      int pick = Integer.MIN_VALUE;
      double highest = -1;
      for (int j = 0; j < point.length; j++) {
        double fraction = point[j] - Math.floor(point[j]);
        if (milp.integer(j) && fraction > FEASIBILITY && fraction < 1 - FEASIBILITY) {
          double down = fraction * (Math.min(1e9, lp.priceOfMoving(j, false)) + LEAST_PRICE);
          double up = (1 - fraction) * (Math.min(1e9, lp.priceOfMoving(j, true)) + LEAST_PRICE);
          if (down * up > highest) {
            highest = down * up;
            pick = up <= down ? j : ~j;
          }
        }
      }
      return pick;
    }

    private void fixByReducedCost() {
      if (cutoff == Double.POSITIVE_INFINITY) {
        return;
      }
      double room = cutoff - lp.provedBound();
      for (int j = 0; j < point.length; j++) {
        double slope = lp.provedSlope(j);
        double side = slope > 0 ? lp.lower(j) : lp.upper(j);
        if (milp.integer(j) && Math.abs(slope) > room && point[j] == side) {
          lp.tighten(j, side, side);
        }
      }
    }

    /** Takes a feasible point, if it is proved the best below this node. */
    private boolean accept(double[] whole) {
      double objective = milp.objective(whole);
      if (!Tolerances.meets(lp.provedBound(), Math.min(cutoff, objective))) {
        return false;
      }
      if (objective < cutoff) {
        double[] multipliers = new double[milp.linear() ? milp.rows() : 0];
        for (int place = 0; place < lp.rows() && multipliers.length > 0; place++) {
          multipliers[rowAt[place]] = lp.multiplier(place);
        }
        best = new MilpResult(Outcome.OPTIMAL, objective, whole, objective, multipliers);
        cutoff = milp.cutoffBelow(objective);
      }
      return true;
    }
  }
}
