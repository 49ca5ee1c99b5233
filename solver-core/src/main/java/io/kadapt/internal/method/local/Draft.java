package io.kadapt.internal.method.local;

import io.kadapt.internal.method.local.Columns.Column;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** K policies under change, with their profiles and certain rows kept up to date, and an undo. */
final class Draft {

  private static final int MOST_REPAIRS = 4;

  final double[][] points;
  final double[][] profiles;

  private final Model model;
  private final Columns columns;
  private final double[][] activity;
  private int[] logPolicy = new int[64];
  private int[] logVariable = new int[64];
  private double[] logValue = new double[64];
  private int changes;

  /** If there are fewer than {@code k} points, they repeat. */
  Draft(Model model, Columns columns, double[][] start, int k) {
    this.model = model;
    this.columns = columns;
    points = new double[k][];
    Arrays.setAll(points, i -> start[i % start.length].clone());
    profiles = Arrays.stream(points).map(model::profile).toArray(double[][]::new);
    activity = new double[k][columns.rows.length];
    for (int i = 0; i < k; i++) {
      for (int r = 0; r < columns.rows.length; r++) {
        activity[i][r] = columns.rows[r].form().value(points[i], new double[0]);
      }
    }
  }

  /** Sets a variable in one policy only, even one of the first stage. */
  void set(int k, int j, double value) {
    if (value == points[k][j]) {
      return;
    }
    if (changes == logValue.length) {
      logPolicy = Arrays.copyOf(logPolicy, 2 * changes);
      logVariable = Arrays.copyOf(logVariable, 2 * changes);
      logValue = Arrays.copyOf(logValue, 2 * changes);
    }
    logPolicy[changes] = k;
    logVariable[changes] = j;
    logValue[changes++] = points[k][j];
    apply(k, j, value);
  }

  /**
   * Sets a variable in one policy, and steps other second-stage variables to mend the certain rows
   * that this breaks. If they cannot be mended, it changes nothing and returns false.
   */
  boolean setAndRepair(int k, int j, double value, RandomGenerator random) {
    int mark = changes;
    set(k, j, value);
    for (int c = mark; c < changes; c++) {
      for (int r : columns.inRows[logVariable[c]].at()) {
        while (broken(k, r)) {
          if (changes - mark > MOST_REPAIRS || !mend(k, r, mark, random)) {
            undoTo(mark);
            return false;
          }
        }
      }
    }
    return true;
  }

  /** Trades the values of two variables in one policy, whatever that does to the rows. */
  void swap(int k, int i, int j) {
    double value = points[k][i];
    set(k, i, points[k][j]);
    set(k, j, value);
  }

  /** Whether the certain rows that the changes have touched still hold. */
  boolean satisfiesCertainRows() {
    for (int c = 0; c < changes; c++) {
      for (int r : columns.inRows[logVariable[c]].at()) {
        if (broken(logPolicy[c], r)) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean broken(int k, int r) {
    return activity[k][r] > columns.leeway[r]
        || (activity[k][r] < -columns.leeway[r] && columns.rows[r].equality());
  }

  private boolean mend(int k, int r, int mark, RandomGenerator random) {
    Constraint row = columns.rows[r];
    Form form = row.form();
    int count = form.entries() - 1;
    int offset = count > 2 ? random.nextInt(count) : 0;
    for (int i = 0; i < count; i++) {
      int e = 1 + (offset + i < count ? offset + i : offset + i - count);
      int j = form.variable(e);
      if (j >= model.firstStage() && !changedSince(mark, j)) {
        double step = -activity[k][r] / form.nominal(e);
        double wanted = points[k][j] + (model.integer(j) ? Math.signum(step) : step);
        double value = Math.min(model.upper(j), Math.max(model.lower(j), wanted));
        if (value != points[k][j]) {
          set(k, j, value);
          return true;
        }
      }
    }
    return false;
  }

  private boolean changedSince(int mark, int j) {
    for (int c = mark; c < changes; c++) {
      if (logVariable[c] == j) {
        return true;
      }
    }
    return false;
  }

  /** The one policy that has changed; K if several have; −1 if none has. */
  int changedPolicy() {
    if (changes == 0) {
      return -1;
    }
    for (int c = 1; c < changes; c++) {
      if (logPolicy[c] != logPolicy[0]) {
        return points.length;
      }
    }
    return logPolicy[0];
  }

  void keep() {
    changes = 0;
  }

  void undo() {
    undoTo(0);
  }

  private void undoTo(int mark) {
    while (changes > mark) {
      changes--;
      apply(logPolicy[changes], logVariable[changes], logValue[changes]);
    }
  }

  private void apply(int k, int j, double value) {
    double step = value - points[k][j];
    points[k][j] = value;
    add(profiles[k], columns.inProfile[j], step);
    add(activity[k], columns.inRows[j], step);
  }

  private static void add(double[] target, Column column, double times) {
    int[] at = column.at();
    double[] by = column.by();
    for (int i = 0; i < at.length; i++) {
      target[at[i]] += times * by[i];
    }
  }

  /** Whether policy {@code k} is usable in a scenario, at a cost of at most {@code limit}. */
  boolean covers(int k, double[] scenario, double limit) {
    double[] profile = profiles[k];
    if (model.objective().planeAt(profile, 0, scenario) > limit) {
      return false;
    }
    for (int r = 1; r < model.robustRows(); r++) {
      Constraint row = model.robustRow(r);
      if (row.form().planeAt(profile, model.offset(r), scenario) > row.tolerance()) {
        return false;
      }
    }
    return true;
  }

  boolean covered(double[] scenario, double limit) {
    for (int k = 0; k < points.length; k++) {
      if (covers(k, scenario, limit)) {
        return true;
      }
    }
    return false;
  }

  double[][] snapshot() {
    return Arrays.stream(points).map(double[]::clone).toArray(double[][]::new);
  }
}
