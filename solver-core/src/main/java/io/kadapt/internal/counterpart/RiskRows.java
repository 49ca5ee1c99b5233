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

  /** The others start in so many strata of cost, each of which gets its own cuts. */
  private static final int STRATA = 16;

  private final Model model;
  private final TableRows table;
  private final int singledOut;

  /** By policy. The last list holds the rows of no group, whose costs are given. */
  private final List<List<int[]>> parts = new ArrayList<>();

  private final double @Nullable [] others;
  private final List<Excess> excesses = new ArrayList<>();
  private int valueAtRisk = -1;

  /** The column for a part's mean excess over the value at risk. */
  private record Excess(int policy, int[] part, int column) {}

  /** With {@code rowByRow}, a CVaR is stated whole. */
  RiskRows(
      Model model,
      TableRows table,
      int[][] groups,
      double @Nullable [] others,
      double @Nullable [][] near,
      boolean rowByRow) {
    singledOut = rowByRow ? table.size() : SINGLED_OUT;
    this.model = model;
    this.table = table;
    this.others = others;
    BitSet grouped = new BitSet();
    for (int k = 0; k < groups.length; k++) {
      Arrays.stream(groups[k]).forEach(grouped::set);
      int[] rows = Arrays.stream(groups[k]).filter(i -> table.weight(i) > 0).toArray();
      boolean whole = table.tail() == 1 || (model.objective().certain() && !rowByRow);
      parts.add(
          divided(
              rows, near == null || whole ? new double[rows.length] : costs(near, k, rows), whole));
    }
    int[] rest =
        others == null
            ? new int[0]
            : Arrays.stream(table.all())
                .filter(i -> !grouped.get(i) && table.weight(i) > 0)
                .filter(i -> table.tail() == 1 || others[i] > Double.NEGATIVE_INFINITY)
                .toArray();
    parts.add(divided(rest, costs(new double[0][], groups.length, rest), table.tail() == 1));
  }

  private List<int[]> divided(int[] rows, double[] costs, boolean whole) {
    int[] order = Arrays.stream(TableRows.dearestFirst(costs)).map(place -> rows[place]).toArray();
    int singles = whole ? 0 : Math.min(singledOut, order.length);
    List<int[]> parts = new ArrayList<>();
    Arrays.stream(order, 0, singles).forEach(row -> parts.add(new int[] {row}));
    int[] rest = Arrays.copyOfRange(order, singles, order.length);
    parts.addAll(List.of(TableRows.equalParts(rest, whole ? 1 : STRATA)));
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
      valueAtRisk = milp.addFreeColumn(0);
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
          Excess excess =
              new Excess(k, part, milp.addColumn(0, Double.POSITIVE_INFINITY, false, 0));
          sum.put(excess.column(), weight / table.tail());
          excesses.add(excess);
          addCut(milp, columns, excess, part);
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

  /** A part's excess is at least that of some of its rows (Künzi-Bay and Mayer). */
  private void addCut(Milp milp, PolicyColumns columns, Excess excess, int[] rows) {
    double share = table.weight(rows) / table.weight(excess.part());
    double own = cost(columns, excess.policy(), rows, (j, a) -> milp.addEntry(j, share * a));
    milp.addEntry(valueAtRisk, -share);
    milp.addEntry(excess.column(), -1);
    milp.endRow(Double.NEGATIVE_INFINITY, -share * own);
  }

  /** Whether no part can have rows on both sides of the value at risk. */
  boolean whole() {
    return excesses.stream().allMatch(excess -> excess.part().length == 1);
  }

  /** Adds a cut for each part whose excess the solution understates. */
  void addViolated(Milp milp, PolicyColumns columns, double[][] points, double[] solution) {
    for (Excess excess : excesses) {
      int[] part = excess.part();
      double level = solution[valueAtRisk];
      double[] costs = part.length == 1 ? new double[0] : costs(points, excess.policy(), part);
      int[] above = IntStream.range(0, costs.length).filter(i -> costs[i] > level).toArray();
      double sum =
          Arrays.stream(above).mapToDouble(i -> table.weight(part[i]) * (costs[i] - level)).sum();
      if (sum / table.weight(part)
          > solution[excess.column()] + Tolerances.COST_TIE * (1 + Math.abs(level))) {
        addCut(milp, columns, excess, Arrays.stream(above).map(i -> part[i]).toArray());
      }
    }
  }
}
