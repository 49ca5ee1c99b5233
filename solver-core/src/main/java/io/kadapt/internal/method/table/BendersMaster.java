package io.kadapt.internal.method.table;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.TwoStages.Cut;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The first stage, and cuts that the measure of the rows' costs is never below. The rows' cuts are
 * added up in a few groups, so the program does not grow with the table. The mean is the sum of a
 * column for each group. CVaR is a level plus each group's excess over it, and the worst case is
 * the level alone.
 */
final class BendersMaster {
  private static final int MOST_GROUPS = 48;

  /** A cut is dropped once it has been slack in so many LPs in a row. */
  private static final int MOST_SLACK = 12;

  /** The share of a cut's largest term below which a term only troubles the solvers. */
  private static final double NEGLIGIBLE = 1e-9;

  /** The row: slopes · first stage − level · the level − the group's column ≤ side. */
  private static final class Row {
    final double[] slopes;
    final double level;
    final int group;
    final double side;
    int slack;

    Row(double[] slopes, double level, int group, double side) {
      this.slopes = slopes;
      this.level = level;
      this.group = group;
      this.side = side;
    }
  }

  private final Model model;
  private final TableRows table;
  private final int[][] groups;
  private final List<Row> rows = new ArrayList<>();

  /** No row of the table costs less under any first stage. */
  private double floor = Double.NEGATIVE_INFINITY;

  /** Rows that cost about the same under one first stage tend to have like cuts. */
  BendersMaster(Model model, TableRows table, RowCosts start) {
    this.model = model;
    this.table = table;
    groups = TableRows.equalParts(TableRows.dearestFirst(start.bounds), MOST_GROUPS);
  }

  /** Adds the cuts of a first stage whose rows are all relaxed. Returns false if it has none. */
  boolean add(RowCosts costs) {
    int before = rows.size();
    for (int i : costs.unserved(costs::fresh, MOST_GROUPS / 4)) {
      Cut cut = Objects.requireNonNull(costs.cuts[i]);
      double largest = Arrays.stream(cut.slopes()).map(Math::abs).max().orElse(0);
      if (cut.feasibility()) {
        add(costs, new int[] {i}, new double[] {largest > 0 ? 1 / largest : 1}, 0, -1);
      }
    }
    double[] values = new double[table.size()];
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < values.length; i++) {
      Cut cut = costs.cuts[i];
      boolean usable = cut != null && !cut.feasibility();
      values[i] = cut != null && usable ? cut.valueAt(costs.firstStage) : Double.NEGATIVE_INFINITY;
      least = Math.min(least, cut != null && usable ? lowest(cut) : Double.NEGATIVE_INFINITY);
    }
    floor = Math.max(floor, least);
    double[] shares = table.shares(values);
    for (int g = 0; g < groups.length; g++) {
      int[] group = groups[g];
      if (table.tail() == 0) {
        int top =
            group[TableRows.dearest(Arrays.stream(group).mapToDouble(i -> values[i]).toArray())];
        if (Double.isFinite(values[top])) {
          add(costs, new int[] {top}, new double[] {1}, 1, -1);
        }
        continue;
      }
      int[] counted = Arrays.stream(group).filter(i -> shares[i] > 0).toArray();
      if (counted.length > 0 && Arrays.stream(counted).allMatch(i -> Double.isFinite(values[i]))) {
        double price = price(g);
        double[] parts = Arrays.stream(counted).mapToDouble(i -> shares[i] / price).toArray();
        add(costs, counted, parts, table.tail() == 1 ? 0 : Arrays.stream(parts).sum(), g);
      }
    }
    return rows.size() > before;
  }

  private double price(int group) {
    return table.tail() == 0 ? 0 : table.weight(groups[group]) / table.tail();
  }

  private double lowest(Cut cut) {
    double least = cut.value();
    for (int j = 0; j < cut.slopes().length; j++) {
      double slope = cut.slopes()[j];
      least +=
          slope == 0 ? 0 : slope * ((slope > 0 ? model.lower(j) : model.upper(j)) - cut.at()[j]);
    }
    return least - Tolerances.OPTIMALITY * (1 + Math.abs(least));
  }

  private void add(RowCosts costs, int[] members, double[] parts, double level, int group) {
    double[] at = costs.firstStage;
    double[] slopes = new double[at.length];
    double[] magnitudes = new double[at.length];
    double value = 0;
    for (int m = 0; m < members.length; m++) {
      Cut cut = Objects.requireNonNull(costs.cuts[members[m]]);
      value += parts[m] * cut.valueAt(at);
      for (int j = 0; j < slopes.length; j++) {
        slopes[j] += parts[m] * cut.slopes()[j];
        magnitudes[j] += Math.abs(parts[m] * cut.slopes()[j]);
      }
    }
    double largest = Arrays.stream(slopes).map(Math::abs).reduce(1, Math::max);
    for (int j = 0; j < slopes.length; j++) {
      double end = slopes[j] > 0 ? model.lower(j) : model.upper(j);
      if (Math.abs(slopes[j]) <= Tolerances.CANCELLED * magnitudes[j]) {
        slopes[j] = 0;
      } else if (Math.abs(slopes[j]) * Math.max(1, Math.abs(end - at[j])) < NEGLIGIBLE * largest) {
        value += slopes[j] * (end - at[j]);
        slopes[j] = 0;
      }
      value -= slopes[j] * at[j];
    }
    rows.add(new Row(slopes, level, group, -value));
  }

  /** Rules out one first stage of binaries. */
  void exclude(double[] firstStage) {
    double[] slopes = new double[firstStage.length];
    double ones = 0;
    for (int j = 0; j < slopes.length; j++) {
      slopes[j] = model.fixed(j) ? 0 : firstStage[j] > model.lower(j) ? 1 : -1;
      ones += slopes[j] * firstStage[j];
    }
    rows.add(new Row(slopes, 0, -1, ones - 1));
  }

  Milp program() {
    Milp milp = FirstStages.program(model);
    boolean mean = table.tail() == 1;
    int level = milp.addColumn(mean ? 0 : floor, mean ? 0 : Double.POSITIVE_INFINITY, false, 1);
    for (int g = 0; g < groups.length; g++) {
      milp.addColumn(mean ? floor : 0, Double.POSITIVE_INFINITY, false, price(g));
    }
    for (Row row : rows) {
      for (int j = 0; j < row.slopes.length; j++) {
        milp.addEntry(j, row.slopes[j]);
      }
      milp.addEntry(level, -row.level);
      milp.addEntry(level + 1 + row.group, row.group < 0 ? 0 : -1);
      milp.endRow(Double.NEGATIVE_INFINITY, row.side);
    }
    return milp;
  }

  /** Drops the cuts on costs that have long been slack, given a solution of the last program. */
  void thin(Milp milp, double[] solution) {
    int first = milp.rows() - rows.size();
    for (int r = 0; r < rows.size(); r++) {
      Row row = rows.get(r);
      boolean onCosts = row.group >= 0 || row.level > 0;
      double room = row.side - milp.activity(first + r, solution);
      row.slack = onCosts && room > Tolerances.NEAR_ZERO ? row.slack + 1 : 0;
    }
    rows.removeIf(row -> row.slack > MOST_SLACK);
  }
}
