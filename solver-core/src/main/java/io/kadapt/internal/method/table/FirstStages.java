package io.kadapt.internal.method.table;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Programs over the first stage alone. Its variables are their leading columns. */
public final class FirstStages {
  private static final double[] NO_SCENARIO = {};

  private FirstStages() {}

  /** The integer variables that are left to decide. */
  public static int[] integers(Model model) {
    return IntStream.range(0, model.firstStage())
        .filter(j -> model.integer(j) && !model.fixed(j))
        .toArray();
  }

  private static boolean own(Model model, Constraint row) {
    return row.form().certain() && row.form().lastVariable() < model.firstStage();
  }

  /** Whether it satisfies the certain rows that have no second-stage variable. */
  static boolean admits(Model model, double[] firstStage) {
    for (Constraint row : model.certainRows()) {
      if (own(model, row) && !(row.excess(firstStage, NO_SCENARIO) <= 0)) {
        return false;
      }
    }
    return true;
  }

  /** With those rows, and no costs. */
  static Milp program(Model model) {
    Milp milp = new Milp();
    for (int j = 0; j < model.firstStage(); j++) {
      milp.addColumn(model.lower(j), model.upper(j), model.integer(j), 0);
    }
    model.certainRows().stream()
        .filter(row -> own(model, row))
        .forEach(row -> row.addTo(milp, j -> j, NO_SCENARIO));
    return milp;
  }

  /** For the admitted first stage that is nearest to a target and has its value in one variable. */
  static Milp nearest(Model model, double[] target, int kept) {
    Milp milp = program(model).setBounds(kept, target[kept], target[kept]);
    for (int j = 0; j < target.length; j++) {
      if (target[j] == model.lower(j) || target[j] == model.upper(j)) {
        milp.setCost(j, target[j] == model.lower(j) ? 1 : -1);
      } else {
        milp.addEntry(j, 1);
        milp.addEntry(milp.addColumn(0, Double.POSITIVE_INFINITY, false, 1), 1);
        milp.addEntry(milp.addColumn(0, Double.POSITIVE_INFINITY, false, 1), -1);
        milp.endRow(target[j], target[j]);
      }
    }
    return milp;
  }

  /** For the cheapest admitted first stage that leaves every policy as much room as a target. */
  static Milp cheapest(Model model, double[] target, double[] scenario) {
    Milp milp = program(model);
    Form cost = model.objective();
    for (int e = 1; e < cost.entries() && cost.variable(e) < target.length; e++) {
      milp.setCost(cost.variable(e), cost.entry(e, scenario));
    }
    Stream.concat(
            model.certainRows().stream(),
            IntStream.range(1, model.robustRows()).mapToObj(model::robustRow))
        .filter(
            row ->
                !own(model, row)
                    && row.form().entries() > 1
                    && row.form().variable(1) < target.length)
        .forEach(
            row -> {
              Form form = row.form();
              double tender = 0;
              for (int e = 1; e < form.entries() && form.variable(e) < target.length; e++) {
                milp.addEntry(form.variable(e), form.entry(e, scenario));
                tender += form.entry(e, scenario) * target[form.variable(e)];
              }
              milp.endRow(row.equality() ? tender : Double.NEGATIVE_INFINITY, tender);
            });
    return milp;
  }
}
