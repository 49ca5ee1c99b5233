package io.kadapt.internal.experience;

import io.kadapt.internal.counterpart.RelaxedPolicy;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The general features of an instance's variables, which do not depend on its names or units.
 *
 * @param features by variable, in the order of {@link VariableFeature}
 * @param costs by variable: its nominal cost in the user's units
 * @param deviations by variable: how far its cost can move, in those units
 */
public record InstanceFeatures(
    List<String> names, float[][] features, double[] costs, double[] deviations)
    implements Serializable {
  /** Without a relaxation, its features are zero. */
  static InstanceFeatures of(Model model, @Nullable RelaxedPolicy relaxed) {
    return new Extraction(model).run(relaxed);
  }

  /** The {@link #costs} alone, which need no solve. */
  static double[] costsOf(Model model) {
    return inUsersUnits(model, nominalCosts(model));
  }

  private static double[] nominalCosts(Model model) {
    double[] nominal = model.set().nominal();
    double[] cost = new double[model.size()];
    Form objective = model.objective();
    for (int e = 1; e < objective.entries(); e++) {
      cost[objective.variable(e)] = objective.coefficient(e, nominal);
    }
    return cost;
  }

  private static double[] inUsersUnits(Model model, double[] costs) {
    return IntStream.range(0, costs.length)
        .mapToDouble(j -> model.reported(costs[j]) / model.unit(j))
        .toArray();
  }

  private static final class Extraction {
    private final Model model;
    private final float[][] features;
    private final double[] cost;
    private final double[] deviation;

    Extraction(Model model) {
      this.model = model;
      features = new float[model.size()][VariableFeature.GENERAL];
      cost = nominalCosts(model);
      deviation = new double[model.size()];
      Form objective = model.objective();
      for (int e = 1; e < objective.entries(); e++) {
        deviation[objective.variable(e)] =
            objective.extreme(e, model.set(), true) - objective.extreme(e, model.set(), false);
      }
    }

    InstanceFeatures run(@Nullable RelaxedPolicy relaxed) {
      double typical = model.typicalCost();
      double[] load = load();
      set(VariableFeature.FIRST_STAGE, j -> j < model.firstStage() ? 1 : 0);
      set(VariableFeature.INTEGER, j -> model.integer(j) ? 1 : 0);
      set(VariableFeature.COST, j -> cost[j] / typical);
      set(VariableFeature.DEVIATION, j -> deviation[j] / typical);
      set(VariableFeature.COST_RANK, ranks(j -> cost[j] + deviation[j] / 2));
      set(VariableFeature.LOAD, j -> load[j]);
      set(
          VariableFeature.YIELD_RANK,
          ranks(j -> load[j] > 0 ? (cost[j] + deviation[j] / 2) / load[j] : 0));
      rankInRows();
      if (relaxed != null) {
        describe(relaxed.values(), relaxed.reducedCosts());
      }
      return new InstanceFeatures(
          IntStream.range(0, model.size()).mapToObj(model::name).toList(),
          features,
          inUsersUnits(model, cost),
          inUsersUnits(model, deviation));
    }

    private void set(VariableFeature feature, IntToDoubleFunction value) {
      for (int j = 0; j < features.length; j++) {
        float rounded = (float) value.applyAsDouble(j);
        features[j][feature.column()] = Float.isFinite(rounded) ? rounded : 0;
      }
    }

    /** The share of the variables of the same stage that have a lower value. */
    private IntToDoubleFunction ranks(IntToDoubleFunction value) {
      double[] ranks = new double[model.size()];
      for (int[] stage :
          List.of(
              IntStream.range(0, model.firstStage()).toArray(),
              IntStream.range(model.firstStage(), model.size()).toArray())) {
        int[] lower = countLower(Arrays.stream(stage).mapToDouble(value).toArray());
        for (int i = 0; i < stage.length; i++) {
          ranks[stage[i]] = (double) lower[i] / stage.length;
        }
      }
      return j -> ranks[j];
    }

    private static int[] countLower(double[] values) {
      Map<Double, Integer> first = new HashMap<>();
      double[] sorted = Arrays.stream(values).sorted().toArray();
      for (int i = 0; i < sorted.length; i++) {
        first.putIfAbsent(sorted[i], i);
      }
      return Arrays.stream(values).mapToInt(value -> first.getOrDefault(value, 0)).toArray();
    }

    /** The most that a variable takes of any inequality, over the mean of that row. */
    private double[] load() {
      double[] load = new double[model.size()];
      for (Model.CompiledRow row : model.rows()) {
        Form form = row.constraint().form();
        double mean =
            IntStream.range(1, form.entries()).mapToDouble(form::weight).average().orElse(0);
        for (int e = 1;
            e < form.entries() && !row.constraint().equality() && form.entries() > 3;
            e++) {
          load[form.variable(e)] =
              Math.max(load[form.variable(e)], form.extreme(e, model.set(), true) / mean);
        }
      }
      return load;
    }

    /** How many are cheaper among the variables that could meet a row in its place, at best. */
    private void rankInRows() {
      double[] best = new double[model.size()];
      Arrays.fill(best, Double.POSITIVE_INFINITY);
      for (Model.CompiledRow row : model.rows()) {
        Form form = row.constraint().form();
        if (row.constraint().equality() || form.extreme(0, model.set(), true) > 0) {
          int[] members = IntStream.range(1, form.entries()).map(form::variable).toArray();
          int[] lower =
              countLower(
                  Arrays.stream(members).mapToDouble(j -> cost[j] + deviation[j] / 2).toArray());
          for (int i = 0; i < members.length; i++) {
            best[members[i]] = Math.min(best[members[i]], lower[i]);
          }
        }
      }
      set(VariableFeature.RANK_IN_ROW, j -> Double.isFinite(best[j]) ? best[j] : -1);
    }

    private void describe(double[] value, double[] reduced) {
      int[] partner = partners();
      set(VariableFeature.RELAXED_VALUE, j -> Math.abs(value[j]));
      set(VariableFeature.REDUCED_COST, j -> reduced[j] / model.typicalCost());
      set(VariableFeature.REDUCED_RANK, ranks(j -> reduced[j]));
      set(VariableFeature.PARTNER_VALUE, j -> partner[j] < 0 ? -1 : Math.abs(value[partner[j]]));
      set(
          VariableFeature.PARTNER_REDUCED_COST,
          j -> partner[j] < 0 ? 0 : reduced[partner[j]] / model.typicalCost());
    }

    /**
     * By variable: in its shortest row that has one, the only variable of the other stage, such as
     * the depot that serves a customer; or −1.
     */
    private int[] partners() {
      int[] partner = new int[model.size()];
      int[] length = new int[model.size()];
      Arrays.fill(partner, -1);
      for (Model.CompiledRow row : model.rows()) {
        Form form = row.constraint().form();
        int[] members = IntStream.range(1, form.entries()).map(form::variable).toArray();
        long early = Arrays.stream(members).filter(j -> j < model.firstStage()).count();
        for (int j : members) {
          boolean first = j < model.firstStage();
          if ((first ? members.length - early : early) == 1
              && (partner[j] < 0 || members.length < length[j])) {
            partner[j] = members[first ? members.length - 1 : 0];
            length[j] = members.length;
          }
        }
      }
      return partner;
    }
  }
}
