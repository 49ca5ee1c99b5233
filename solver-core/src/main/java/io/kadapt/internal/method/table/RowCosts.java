package io.kadapt.internal.method.table;

import io.kadapt.internal.method.table.RowSolver.Effort;
import io.kadapt.internal.milp.TwoStages.Cut;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What each row of a table costs under one first stage, when it has a policy of its own. The bounds
 * start from the cuts of a nearby first stage, rise with each row's LP and then with its integers,
 * and the work ends as soon as they show that the first stage is of no interest.
 */
final class RowCosts {
  /** The rows of the first batch. Each later batch is half as large as all before it. */
  private static final int FIRST_BATCH = 8;

  /** A guess at the rows to come is this many standard errors below the mean of those so far. */
  private static final double CAUTION = 1.5;

  /** For the worst row, so many policies are tried on the others, since each trial is a scan. */
  private static final int MOST_SCANS = 100;

  final double[] firstStage;

  /** By row, a cost that no policy is below; +∞ if none serves it. */
  final double[] bounds;

  /** By row, the least cost that a policy is known to attain; −∞ if it is unbounded. */
  final double[] costs;

  /** By row, its latest cut, which may be from another first stage. */
  final @Nullable Cut[] cuts;

  private final SharedRows shared;
  private final TableRows table;
  private final Model model;
  private final List<@Nullable Supplier<double[]>> policies;
  private final boolean[] solved;
  private long stored;
  private int scans;
  private int futileScans;
  private double guess = Double.NEGATIVE_INFINITY;
  private double value = Double.POSITIVE_INFINITY;

  RowCosts(SharedRows shared, double[] point, @Nullable RowCosts near) {
    this.shared = shared;
    table = shared.table;
    model = shared.model;
    firstStage = Arrays.copyOf(point, model.firstStage());
    bounds = new double[table.size()];
    costs = new double[table.size()];
    solved = new boolean[table.size()];
    policies = new ArrayList<>(Collections.nCopies(table.size(), null));
    cuts = near == null ? new Cut[table.size()] : near.cuts.clone();
    Arrays.fill(costs, Double.POSITIVE_INFINITY);
    for (int i = 0; i < bounds.length; i++) {
      Cut cut = cuts[i];
      bounds[i] =
          cut == null || cut.feasibility() ? Double.NEGATIVE_INFINITY : cut.valueAt(firstStage);
    }
  }

  /** A copy in which a row counts as unsolved if it may save more than this of the measure. */
  RowCosts reopened(double saving) {
    double[] shares = table.shares(costs);
    RowCosts copy = new RowCosts(shared, firstStage, this);
    for (int i = 0; i < bounds.length; i++) {
      copy.bounds[i] = bounds[i];
      copy.costs[i] = costs[i];
      copy.policies.set(i, policies.get(i));
      copy.solved[i] =
          solved[i]
              && (Tolerances.meets(bounds[i], costs[i])
                  || shares[i] * (costs[i] - bounds[i]) < saving);
    }
    return copy;
  }

  /** Whether a cut for each row fits in memory. If not, only the feasibility cuts are kept. */
  static boolean keepsCuts(SharedRows shared) {
    return (long) shared.table.size() * shared.model.firstStage() <= SharedRows.ROOM;
  }

  /** The measure that the policies attain, once {@link #complete} has returned true; else +∞. */
  double value() {
    return value;
  }

  /** No policies for this first stage have a lower measure. */
  double bound() {
    return table.measure(bounds);
  }

  /** The bound or, where a sample of the rows ended the work, what that sample suggests. */
  double estimate() {
    return Math.max(guess, bound());
  }

  /** Whether the row's cut is from this first stage. */
  boolean fresh(int row) {
    Cut cut = cuts[row];
    return cut != null && Arrays.equals(cut.at(), firstStage);
  }

  /** The row's policy, unless there was no room for it. */
  double @Nullable [] policy(int row) {
    Supplier<double[]> policy = policies.get(row);
    return policy == null ? null : policy.get();
  }

  /** Rows without a policy that pass the test, those furthest from having one first. */
  int[] unserved(IntPredicate which, int most) {
    return Arrays.stream(shared.shuffled)
        .filter(
            i ->
                bounds[i] == Double.POSITIVE_INFINITY
                    || (solved[i] && costs[i] == Double.POSITIVE_INFINITY))
        .filter(which)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -violation(i)))
        .limit(most)
        .mapToInt(i -> i)
        .toArray();
  }

  private double violation(int row) {
    Cut cut = cuts[row];
    return cut != null && cut.feasibility() && fresh(row) ? cut.value() : 0;
  }

  /** Does all the work that it takes to show the measure, or that it is likely above the bar. */
  boolean settle(RowSolver solver, double bar) {
    for (int i = 0; shared.keeps() && i < bounds.length; i++) {
      RowRecourse.Answer known = solver.recall(shared, i, firstStage);
      bounds[i] = Math.max(bounds[i], known.bound());
      if (known.cost() < Double.POSITIVE_INFINITY) {
        take(i, known);
      }
    }
    return relax(solver, bar, true) && complete(solver, Effort.ROUGH, bar, true);
  }

  /**
   * Solves the rows' LPs. Returns false if the measure is above the bar or the solve has ended.
   *
   * @param guessing whether a sample of the rows may decide that
   */
  boolean relax(RowSolver solver, double bar, boolean guessing) {
    return inBatches(solver, Effort.RELAXED, bar, guessing);
  }

  /** After {@link #relax}, the same with the integers. It is false too if a row has no policy. */
  boolean complete(RowSolver solver, Effort effort, double bar, boolean guessing) {
    if (!inBatches(solver, effort, Math.min(bar, Double.MAX_VALUE), guessing)) {
      return false;
    }
    value = table.measure(costs);
    return value < Double.POSITIVE_INFINITY;
  }

  private boolean inBatches(RowSolver solver, Effort effort, double bar, boolean guessing) {
    double bound = bound();
    if (bound > bar) {
      return false;
    }
    int[] open = Arrays.stream(shared.shuffled).filter(i -> !solved[i]).toArray();
    if (table.tail() < 1) {
      int[] rows = open;
      double[] known = Arrays.stream(rows).mapToDouble(i -> bounds[i]).toArray();
      open = Arrays.stream(TableRows.dearestFirst(known)).map(place -> rows[place]).toArray();
    }
    double sum = 0;
    double squares = 0;
    for (int done = 0; done < open.length; ) {
      int end = Math.min(open.length, done + Math.max(FIRST_BATCH, done / 2));
      // For the worst row, one that is already served below the bound needs no policy of its own.
      double served =
          table.tail() == 0 && Double.isFinite(bound) ? bound : Double.NEGATIVE_INFINITY;
      int[] batch = Arrays.stream(open, done, end).filter(i -> costs[i] > served).toArray();
      List<RowRecourse.Answer> answers = solver.solve(shared, batch, firstStage, effort);
      if (answers.size() < batch.length) {
        return false;
      }
      for (int b = 0; b < batch.length; b++) {
        double before = bounds[batch[b]];
        hear(batch[b], answers.get(b), effort != Effort.RELAXED);
        double rise = table.weight(batch[b]) * (bounds[batch[b]] - before);
        sum += rise;
        squares += rise * rise;
      }
      done = end;
      bound = bound();
      // Bounds only rise, so a sample that lacks the rare large rises errs on the safe side.
      double error = Math.sqrt(Math.max(0, squares - sum * sum / done)) / done;
      double likely = bound + (open.length - done) * (sum / done - CAUTION * error);
      if (bound > bar || (guessing && table.tail() == 1 && likely > bar)) {
        guess = likely > bar && table.tail() == 1 ? likely : guess;
        return false;
      }
    }
    return true;
  }

  private void hear(int row, RowRecourse.Answer answer, boolean whole) {
    bounds[row] = Math.max(bounds[row], answer.bound());
    Cut cut = answer.cut();
    if (cut != null && (cut.feasibility() || keepsCuts(shared))) {
      cuts[row] = cut;
    }
    if (whole || !shared.integers) {
      take(row, answer);
      if (table.tail() == 0 && scans < MOST_SCANS && futileScans < FIRST_BATCH) {
        tryOnOthers(row);
      }
    }
  }

  private void take(int row, RowRecourse.Answer answer) {
    solved[row] = true;
    // A policy may lean on the rows' tolerance, and so pass the cut of another first stage.
    bounds[row] = Math.min(bounds[row], answer.cost());
    if (answer.cost() < costs[row]) {
      costs[row] = answer.cost();
      Supplier<double[]> policy = answer.policy();
      stored += model.size();
      boolean wanted =
          shared.integers
              ? stored <= SharedRows.ROOM
              : stored <= (long) RowSolver.MOST_LISTED * model.size();
      if (policy != null && wanted && !shared.keeps()) {
        double[] point = policy.get();
        policy = () -> point;
      }
      policies.set(row, wanted ? policy : null);
    }
  }

  private void tryOnOthers(int row) {
    double[] point = policy(row);
    if (point == null) {
      return;
    }
    scans++;
    futileScans++;
    double[] own = table.costs(model, point, table.all());
    for (int i = 0; i < own.length; i++) {
      if (!solved[i] && own[i] < costs[i]) {
        costs[i] = own[i];
        policies.set(i, () -> point);
        futileScans = 0;
      }
    }
  }

  /** Whether no policies for this first stage do better than those found. */
  boolean exact() {
    double bound = bound();
    return Tolerances.meets(bound, value) || value <= bound + model.objectiveTolerance(value);
  }
}
