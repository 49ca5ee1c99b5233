package io.kadapt.internal.counterpart;

import io.kadapt.internal.model.Boxes;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * For each policy and robust row, the scenarios in which a {@link TableProgram} states it at first.
 */
final class StatedRows {
  /** The most table rows that a nearby point contributes to one robust row. */
  private static final int SEEDS = 24;

  private final Model model;
  private final TableRows table;
  private final int[][] groups;

  /** Arrays are equal only to themselves, which is what tells the table's rows apart. */
  private final List<Set<double[]>> centres = new ArrayList<>();

  /** Those that may still lack a table row. */
  private final BitSet open = new BitSet();

  /** All are stated at once if that takes at most {@code mostEntries}. */
  StatedRows(
      Model model, TableRows table, int[][] groups, double @Nullable [][] near, long mostEntries) {
    this.model = model;
    this.table = table;
    this.groups = groups;
    int first = table.tail() == 0 ? 0 : 1;
    int[] varying =
        IntStream.range(0, model.robustRows())
            .map(r -> onlyUncertainEntry(model.robustRow(r).form()))
            .toArray();
    long entries =
        IntStream.range(first, model.robustRows())
                .filter(r -> varying[r] < 0)
                .mapToObj(r -> model.robustRow(r).form())
                .filter(form -> form.support().length > 1)
                .mapToLong(Form::entries)
                .sum()
            * Arrays.stream(groups).mapToLong(group -> group.length).sum();
    for (int k = 0; k < groups.length; k++) {
      int[] group = groups[k];
      double[] profile = null;
      double[] mean = null;
      for (int r = 0; r < model.robustRows(); r++) {
        Form form = model.robustRow(r).form();
        Set<double[]> own = new LinkedHashSet<>();
        centres.add(own);
        if (r < first) {
          continue;
        }
        int entry = varying[r];
        if (group.length == 1) {
          own.add(table.centre(group[0]));
        } else if (entry >= 0) {
          if (entry == 0
              || model.upper(form.variable(entry)) > 0
              || model.fixed(form.variable(entry))) {
            own.add(highest(group, centre -> most(form, entry, 1, centre)));
          }
          if (entry > 0 && model.lower(form.variable(entry)) < 0) {
            own.add(highest(group, centre -> most(form, entry, -1, centre)));
          }
        } else if (form.support().length == 1) {
          own.add(highest(group, centre -> table.boxes().end(centre, form.support()[0], 1)));
          own.add(highest(group, centre -> -table.boxes().end(centre, form.support()[0], -1)));
        } else if (entries <= mostEntries || group.length <= 2) {
          Arrays.stream(group).forEach(i -> own.add(table.centre(i)));
        } else {
          open.set(centres.size() - 1);
          // The rows imply their mean, and one scenario in all robust rows bounds the program.
          mean = mean == null ? table.mean(group) : mean;
          own.add(mean);
          if (near != null) {
            profile = profile == null ? model.profile(near[k]) : profile;
            int count = Math.min(SEEDS, form.support().length + 1);
            own.addAll(broken(k, r, profile, count, Double.NEGATIVE_INFINITY));
          }
        }
      }
    }
  }

  /**
   * Up to what is the same in every box, the most that a signed coefficient reaches in this one.
   */
  private double most(Form form, int entry, int sign, double[] centre) {
    double[] most = {sign * form.coefficient(entry, centre)};
    Boxes boxes = table.boxes();
    if (boxes.cut()) {
      form.forEachSlope(
          entry, (p, a) -> most[0] += sign * a * (boxes.end(centre, p, sign * a) - centre[p]));
    }
    return most[0];
  }

  /** Its extremes are then the worst scenarios. It is 0 in a certain form, and −1 among several. */
  private static int onlyUncertainEntry(Form form) {
    int[] uncertain =
        IntStream.range(0, form.entries()).filter(e -> !form.certain(e)).limit(2).toArray();
    return uncertain.length == 0 ? 0 : uncertain.length == 1 ? uncertain[0] : -1;
  }

  private double[] highest(int[] group, ToDoubleFunction<double[]> value) {
    double[] values = new double[group.length];
    Arrays.setAll(values, i -> value.applyAsDouble(table.centre(group[i])));
    return table.centre(group[TableRows.dearest(values)]);
  }

  private int index(int k, int r) {
    return k * model.robustRows() + r;
  }

  List<double[]> centres(int policy, int robustRow) {
    return List.copyOf(centres.get(index(policy, robustRow)));
  }

  boolean whole() {
    return open.isEmpty();
  }

  /** Whether one scenario is the worst for this row, whatever the policy. */
  boolean settled(int policy, int robustRow) {
    return !open.get(index(policy, robustRow)) && centres.get(index(policy, robustRow)).size() == 1;
  }

  /** The table rows in which a policy takes a robust row furthest above {@code floor}. */
  List<double[]> broken(int k, int robustRow, double[] profile, int count, double floor) {
    if (!open.get(index(k, robustRow))) {
      return List.of();
    }
    double[] values = table.most(model, profile, robustRow, groups[k]);
    return Arrays.stream(TableProgram.highest(values, count, floor))
        .mapToObj(place -> table.centre(groups[k][place]))
        .toList();
  }
}
