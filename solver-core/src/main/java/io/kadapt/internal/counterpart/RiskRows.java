package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The mean or the CVaR of a table's costs, in a program whose policies each serve a group of rows.
 * A cost is linear in the scenario, so a part of a group counts as its mean scenario. That is exact
 * unless the part has rows on both sides of the value at risk, and never too high.
 */
final class RiskRows {
  /** Up to this many rows of a group, the dearest at a nearby plan, start as parts of their own. */
  private static final int SINGLED_OUT = 40;

  private final Model model;
  private final TableRows table;

  /** By policy. The last list holds the rows of no group, whose costs are given. */
  private final List<List<int[]>> parts = new ArrayList<>();

  private final double @Nullable [] others;
  private int valueAtRisk = -1;

  RiskRows(
      Model model,
      TableRows table,
      int[][] groups,
      double @Nullable [] others,
      double @Nullable [][] near) {
    this.model = model;
    this.table = table;
    this.others = others;
    BitSet grouped = new BitSet();
    for (int k = 0; k < groups.length; k++) {
      Arrays.stream(groups[k]).forEach(grouped::set);
      int[] rows = Arrays.stream(groups[k]).filter(i -> table.weight(i) > 0).toArray();
      boolean whole = table.tail() == 1 || model.objective().certain();
      parts.add(
          divided(
              rows,
              near == null || whole ? new double[rows.length] : costs(near, k, rows),
              whole || (near == null && rows.length > SINGLED_OUT) ? 0 : SINGLED_OUT));
    }
    int[] rest =
        others == null
            ? new int[0]
            : Arrays.stream(table.all())
                .filter(i -> !grouped.get(i) && table.weight(i) > 0)
                .filter(i -> table.tail() == 1 || others[i] > Double.NEGATIVE_INFINITY)
                .toArray();
    parts.add(
        divided(
            rest,
            costs(new double[0][], groups.length, rest),
            table.tail() == 1 ? 0 : SINGLED_OUT));
  }

  private static List<int[]> divided(int[] rows, double[] costs, int singles) {
    List<int[]> parts = new ArrayList<>();
    BitSet taken = new BitSet();
    for (int place : TableProgram.highest(costs, singles, Double.NEGATIVE_INFINITY)) {
      taken.set(place);
      parts.add(new int[] {rows[place]});
    }
    parts.add(
        IntStream.range(0, rows.length).filter(i -> !taken.get(i)).map(i -> rows[i]).toArray());
    parts.removeIf(part -> part.length == 0);
    return parts;
  }

  private double[] costs(double[][] points, int k, int[] rows) {
    return k < points.length
        ? table.most(model, model.profile(points[k]), 0, rows)
        : Arrays.stream(rows).mapToDouble(i -> Objects.requireNonNull(others)[i]).toArray();
  }

  /** Adds the measure to {@code sum}, by column, and returns its constant. */
  double addTo(PolicyColumns columns, Map<Integer, Double> sum) {
    Milp milp = columns.milp;
    if (table.tail() < 1) {
      valueAtRisk = milp.addColumn(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false, 0);
      sum.put(valueAtRisk, 1.0);
    }
    double constant = 0;
    for (int k = 0; k < parts.size(); k++) {
      for (int[] part : parts.get(k)) {
        double weight = table.weight(part);
        if (valueAtRisk < 0) {
          constant +=
              weight * cost(columns, k, part, (j, a) -> sum.merge(j, weight * a, Double::sum));
        } else {
          double own = cost(columns, k, part, milp::addEntry);
          int excess = milp.addColumn(0, Double.POSITIVE_INFINITY, false, 0);
          sum.put(excess, weight / table.tail());
          milp.addEntry(excess, -1);
          milp.addEntry(valueAtRisk, -1);
          milp.endRow(Double.NEGATIVE_INFINITY, -own);
        }
      }
    }
    return constant;
  }

  private double cost(PolicyColumns columns, int k, int[] part, PolicyColumns.Entries entries) {
    if (k < parts.size() - 1) {
      return columns.addWorstEntries(0, k, table.mean(part), entries);
    }
    double[] given = Objects.requireNonNull(others);
    return Arrays.stream(part).mapToDouble(i -> table.weight(i) * given[i]).sum()
        / table.weight(part);
  }

  /** Splits each part that lies on both sides of the value at risk. Returns whether any did. */
  boolean refine(double[][] points, double[] solution) {
    boolean split = false;
    for (int k = 0; valueAtRisk >= 0 && k < parts.size(); k++) {
      double level = solution[valueAtRisk];
      double tie = Tolerances.COST_TIE * (1 + Math.abs(level));
      List<int[]> finer = new ArrayList<>();
      for (int[] part : parts.get(k)) {
        double[] costs = part.length == 1 ? new double[1] : costs(points, k, part);
        if (Arrays.stream(costs).anyMatch(c -> c > level + tie)
            && Arrays.stream(costs).anyMatch(c -> c < level - tie)) {
          split = true;
          for (boolean above : new boolean[] {true, false}) {
            finer.add(
                IntStream.range(0, part.length)
                    .filter(i -> (costs[i] > level) == above)
                    .map(i -> part[i])
                    .toArray());
          }
        } else {
          finer.add(part);
        }
      }
      parts.set(k, finer);
    }
    return split;
  }
}
