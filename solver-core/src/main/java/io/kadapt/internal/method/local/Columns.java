package io.kadapt.internal.method.local;

import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The model by variable: what changes, in a profile and in the certain rows, when one moves. */
final class Columns {
  /** A sparse vector. */
  record Column(int[] at, double[] by) {}

  private record Entry(int at, double by) {}

  final Column[] inProfile;
  final Column[] inRows;
  final Constraint[] rows;
  final double[] leeway;
  final double[] nominalCost;

  /** The variables that are not fixed, by stage. */
  final int[] first;

  final int[] second;

  Columns(Model model) {
    rows = model.certainRows().toArray(Constraint[]::new);
    leeway = Arrays.stream(rows).mapToDouble(model::leeway).toArray();
    first = IntStream.range(0, model.firstStage()).filter(j -> !model.fixed(j)).toArray();
    second =
        IntStream.range(model.firstStage(), model.size()).filter(j -> !model.fixed(j)).toArray();
    List<List<Entry>> profile = lists(model.size());
    double[] scratch = new double[model.offset(model.robustRows())];
    for (int r = 0; r < model.robustRows(); r++) {
      Form form = model.robustRow(r).form();
      for (int e = 1; e < form.entries(); e++) {
        form.addEntryTo(scratch, 0, e, 1);
        for (int place : form.places(e)) {
          profile.get(form.variable(e)).add(new Entry(model.offset(r) + place, scratch[place]));
          scratch[place] = 0;
        }
      }
    }
    List<List<Entry>> certain = lists(model.size());
    for (int r = 0; r < rows.length; r++) {
      Form form = rows[r].form();
      for (int e = 1; e < form.entries(); e++) {
        certain.get(form.variable(e)).add(new Entry(r, form.nominal(e)));
      }
    }
    nominalCost = new double[model.size()];
    Form objective = model.objective();
    double[] nominal = model.set().nominal();
    for (int e = 1; e < objective.entries(); e++) {
      nominalCost[objective.variable(e)] = objective.coefficient(e, nominal);
    }
    inProfile = pack(profile);
    inRows = pack(certain);
  }

  /** A variable that shares a certain row with {@code j}, or {@code j} itself. */
  int neighbour(int j, RandomGenerator random) {
    int[] own = inRows[j].at();
    if (own.length == 0) {
      return j;
    }
    Form form = rows[own[random.nextInt(own.length)]].form();
    int e = 1 + random.nextInt(form.entries() - 1);
    return form.variable(form.variable(e) == j ? 1 + e % (form.entries() - 1) : e);
  }

  private static List<List<Entry>> lists(int count) {
    return IntStream.range(0, count).<List<Entry>>mapToObj(j -> new ArrayList<>()).toList();
  }

  private static Column[] pack(List<List<Entry>> lists) {
    return lists.stream()
        .map(
            list ->
                new Column(
                    list.stream().mapToInt(Entry::at).toArray(),
                    list.stream().mapToDouble(Entry::by).toArray()))
        .toArray(Column[]::new);
  }
}
