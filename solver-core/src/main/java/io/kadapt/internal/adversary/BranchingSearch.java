package io.kadapt.internal.adversary;

import io.kadapt.internal.adversary.Disjunctions.Disjunct;
import io.kadapt.internal.milp.DenseLp;
import io.kadapt.internal.milp.LazyRows;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the scenario with the highest score, without any big-M. Each step is an LP in the scenario
 * and its score; it then branches on the disjuncts of the policy that this scenario defeats least.
 */
final class BranchingSearch {
  private static final int MOST_COLUMNS = 1000;
  private static final int MOST_SET_ROWS = 300;
  private static final long MOST_WORK = 2_000_000_000L;
  private static final int MOST_TANGENTS = 10;
  private static final double WHOLE = 10 * Tolerances.SCENARIO;

  /** A proof may leave this many margins open. */
  private static final double OPEN_MARGINS = 10;

  private final Region set;
  private final Disjunctions disjuncts;
  private final FailureCovers covers;
  private final DenseLp lp = new DenseLp();

  /** Null for a polyhedron. */
  private final @Nullable LazyRows tangents;

  /** By column, where the node's program has its optimum within the set. */
  private final double[] values;

  private final int[] columnOf;
  private final int[] parameterOf;
  private final double[] scenario;
  private final double[] bestScenario;
  private boolean[] decided = {};
  private int scoreColumn;
  private double best;
  private double enough;
  private int steps;
  private double feasibility;

  /** The largest magnitude of a disjunct that is not decisive. */
  private double magnitude;

  private Stop stop = Stop.NEVER;

  BranchingSearch(Region set, Disjunctions disjuncts) {
    this.set = set;
    this.disjuncts = disjuncts;
    covers = new FailureCovers(set, disjuncts);
    tangents = set.toMilp().lazyRows();
    values = new double[set.size() + 1];
    columnOf = new int[set.size()];
    parameterOf = new int[set.size()];
    scenario = new double[set.size()];
    bestScenario = new double[set.size()];
  }

  /**
   * Returns early with any scenario that scores above {@code enoughScore}. It lies in the set to
   * within {@code precision}.
   */
  Attack run(double enoughScore, double precision, Stop until) {
    for (int k = 0; k < disjuncts.policies(); k++) {
      if (disjuncts.first(k) == disjuncts.first(k + 1)) {
        return Attack.without(Outcome.NONE);
      }
    }
    feasibility = precision;
    if (!load()) {
      return Attack.without(Outcome.DOUBT);
    }
    if (decided.length < disjuncts.policies()) {
      decided = new boolean[2 * disjuncts.policies()];
    }
    best = disjuncts.floor();
    enough = Math.min(enoughScore, Double.MAX_VALUE);
    stop = until;
    steps = 0;
    Outcome outcome = explore();
    if (outcome == Outcome.STOPPED || outcome == Outcome.DOUBT) {
      return Attack.without(outcome);
    }
    if (best == disjuncts.floor()) {
      return Attack.without(Outcome.NONE);
    }
    return new Attack(Outcome.OPTIMAL, best, bestScenario.clone());
  }

  /** A parameter that no disjunct touches stays at its resting value, outside the LP. */
  private boolean load() {
    Arrays.fill(columnOf, -1);
    magnitude = 0;
    for (int i = 0; i < disjuncts.count(); i++) {
      Disjunct disjunct = disjuncts.get(i);
      double size = Math.abs(disjunct.constant);
      for (int s = 0; s < disjunct.support.length; s++) {
        if (disjunct.profile[disjunct.offset + s] != 0) {
          columnOf[disjunct.support[s]] = 0;
          size += Math.abs(disjunct.profile[disjunct.offset + s]) * set.reach(disjunct.support[s]);
        }
      }
      magnitude = disjunct.decisive || size < magnitude ? magnitude : size;
    }
    int columns = 0;
    for (int p = 0; p < scenario.length; p++) {
      scenario[p] = set.resting(p);
      if (columnOf[p] == 0 || Double.isNaN(scenario[p])) {
        parameterOf[columns] = p;
        columnOf[p] = columns++;
      }
    }
    if (columns > MOST_COLUMNS || set.rows().size() > MOST_SET_ROWS) {
      return false;
    }
    scoreColumn = columns;
    lp.reset(columns + 1, feasibility);
    for (int c = 0; c < columns; c++) {
      lp.setColumn(c, set.lower(parameterOf[c]), set.upper(parameterOf[c]), 0);
    }
    lp.setColumn(scoreColumn, Double.NEGATIVE_INFINITY, disjuncts.ceiling(), -1);
    for (SetRow setRow : set.rows()) {
      double[] row = lp.beginRow();
      double rest = 0;
      for (int e = 0; e < setRow.parameters().length; e++) {
        int p = setRow.parameters()[e];
        if (columnOf[p] >= 0) {
          row[columnOf[p]] = setRow.coefficients()[e];
        } else {
          rest += setRow.coefficients()[e] * scenario[p];
        }
      }
      lp.endRow(setRow.lower() - rest, setRow.upper() - rest, Math.abs(rest));
    }
    return true;
  }

  /** Returns NONE once nothing better is left below this node, and OPTIMAL if enough was found. */
  private Outcome explore() {
    return explore(false);
  }

  private Outcome explore(boolean refined) {
    if ((++steps & 63) == 0 && stop.reached()) {
      return Outcome.STOPPED;
    }
    Outcome outcome = lp.work() > MOST_WORK ? Outcome.DOUBT : solve();
    if (outcome != Outcome.OPTIMAL) {
      return outcome;
    }
    int fractional = readScenario(WHOLE);
    double score = Double.POSITIVE_INFINITY;
    double weakestScore = values[scoreColumn] - Tolerances.SCENARIO;
    int weakest = -1;
    for (int k = 0; k < disjuncts.policies(); k++) {
      double own = disjuncts.score(k, scenario);
      score = own < score ? own : score;
      if (own < weakestScore && !decided[k]) {
        weakestScore = own;
        weakest = k;
      }
    }
    if (fractional < 0 && score > best && set.contains(scenario, 2 * feasibility)) {
      best = score;
      System.arraycopy(scenario, 0, bestScenario, 0, scenario.length);
      if (best > enough) {
        return Outcome.OPTIMAL;
      }
    }
    if (weakest >= 0 && addCovers()) {
      return explore();
    }
    if (weakest >= 0) {
      decided[weakest] = true;
      outcome = branchOnDisjuncts(weakest);
      decided[weakest] = false;
      return outcome;
    }
    if (fractional >= 0) {
      return branchOnColumn(fractional);
    }
    if (-lp.provedBound() <= best + OPEN_MARGINS * margin(best)) {
      return Outcome.NONE;
    }
    if (!refined) {
      lp.refine();
      return explore(true);
    }
    // Beside a large coefficient, rounding a parameter that is almost whole can undo a violation.
    fractional = readScenario(0);
    return fractional >= 0 ? branchOnColumn(fractional) : Outcome.DOUBT;
  }

  /**
   * With the right tangents, an LP has the optimum's bound, although its vertex may lie outside.
   */
  private Outcome solve() {
    Outcome outcome = lp.solve(-best - margin(best));
    for (int round = 0; outcome == Outcome.OPTIMAL; round++) {
      for (int c = 0; c <= scoreColumn; c++) {
        values[c] = lp.value(c);
      }
      if (tangents == null) {
        break;
      }
      Milp node = lp.toMilp();
      Optional<double[]> inside =
          tangents.separate(node, Arrays.copyOf(values, node.columns()), stop);
      if (node.rows() == lp.rows()) {
        break;
      }
      lp.addRows(node, lp.rows());
      outcome =
          stop.reached()
              ? Outcome.STOPPED
              : round == MOST_TANGENTS ? Outcome.DOUBT : lp.solve(-best - margin(best));
      if (inside.isPresent()) {
        System.arraycopy(inside.get(), 0, values, 0, node.columns());
        break;
      }
    }
    return outcome;
  }

  /** Scores this close count as equal. Large terms widen it, but never to a share that matters. */
  private double margin(double score) {
    double size = Math.min(magnitude, Tolerances.NEAR_BOUND * Math.max(1, Math.abs(score)));
    return Double.isFinite(score)
        ? Tolerances.COST_TIE + 4 * Tolerances.ROUND_OFF * Math.max(size, Math.abs(score))
        : 0;
  }

  /** Returns a column that should be whole and is further from it than {@code whole}, or −1. */
  private int readScenario(double whole) {
    int fractional = -1;
    double farthest = whole;
    for (int c = 0; c < scoreColumn; c++) {
      double value = values[c];
      value = value < lp.lower(c) ? lp.lower(c) : value > lp.upper(c) ? lp.upper(c) : value;
      if (set.integer(parameterOf[c])) {
        double distance = Math.abs(value - Math.rint(value));
        value = distance <= whole ? Math.rint(value) : value;
        if (distance > farthest) {
          farthest = distance;
          fractional = c;
        }
      }
      scenario[parameterOf[c]] = value;
    }
    return fractional;
  }

  private boolean addCovers() {
    boolean added = false;
    for (int k = 0; k < disjuncts.policies(); k++) {
      if (!decided[k] && lp.rows() < 2 * MOST_SET_ROWS && covers.violated(k, scenario, best)) {
        covers.addTo(lp, k, columnOf);
        added = true;
      }
    }
    return added;
  }

  private Outcome branchOnDisjuncts(int policy) {
    int from = disjuncts.first(policy);
    // Decisive disjuncts come last in the list and first here: they keep the score high.
    for (int i = disjuncts.first(policy + 1) - 1; i >= from; i--) {
      Disjunct disjunct = disjuncts.get(i);
      if (!disjunct.decisive && disjunct.most <= best) {
        continue;
      }
      if (disjunct.only >= 0 && set.integer(disjunct.support[disjunct.only])) {
        Outcome outcome = branchOnOnset(disjunct);
        if (outcome != Outcome.NONE || !excludeOnset(disjunct)) {
          return outcome;
        }
        continue;
      }
      boolean last = i == from;
      if (!last && !lp.save()) {
        return Outcome.DOUBT;
      }
      require(disjunct);
      Outcome outcome = explore();
      if (!last) {
        lp.restore();
      }
      if (outcome != Outcome.NONE) {
        return outcome;
      }
    }
    return Outcome.NONE;
  }

  /** A disjunct in one integer parameter is a bound, which is much tighter than its row. */
  private Outcome branchOnOnset(Disjunct disjunct) {
    if (!lp.save()) {
      return Outcome.DOUBT;
    }
    Outcome outcome =
        narrow(disjunct, disjunct.direction(), disjunct.wholeOnset()) ? explore() : Outcome.NONE;
    lp.restore();
    return outcome;
  }

  /** Later branches need not look where this one has. False if that leaves nothing. */
  private boolean excludeOnset(Disjunct disjunct) {
    return narrow(disjunct, -disjunct.direction(), 1 - disjunct.wholeOnset());
  }

  /** Requires {@code sign} times the disjunct's parameter to be at least {@code least}. */
  private boolean narrow(Disjunct disjunct, int sign, double least) {
    int column = columnOf[disjunct.support[disjunct.only]];
    double lower = sign > 0 ? Math.max(lp.lower(column), least) : lp.lower(column);
    double upper = sign > 0 ? lp.upper(column) : Math.min(lp.upper(column), -least);
    if (lower <= upper) {
      lp.tighten(column, lower, upper);
    }
    return lower <= upper;
  }

  private void require(Disjunct disjunct) {
    double[] row = lp.beginRow();
    for (int s = 0; s < disjunct.support.length; s++) {
      if (disjunct.profile[disjunct.offset + s] != 0) {
        row[columnOf[disjunct.support[s]]] = disjunct.profile[disjunct.offset + s];
      }
    }
    row[scoreColumn] = disjunct.decisive ? 0 : -1;
    lp.endRow(-disjunct.constant, Double.POSITIVE_INFINITY, 0);
  }

  private Outcome branchOnColumn(int column) {
    double floor = Math.floor(values[column]);
    if (!lp.save()) {
      return Outcome.DOUBT;
    }
    lp.tighten(column, floor + 1, lp.upper(column));
    Outcome outcome = explore();
    lp.restore();
    if (outcome != Outcome.NONE) {
      return outcome;
    }
    lp.tighten(column, lp.lower(column), floor);
    return explore();
  }
}
