package io.kadapt.internal.explain;

import io.kadapt.internal.format.RiskText;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;

/** What a plan was made for, which decides what its page may claim. */
public sealed interface Basis {
  /** The problem's table, if it has one, and otherwise its set. */
  static Basis of(Problem problem) {
    return problem
        .table()
        .<Basis>map(
            set -> {
              String measure = RiskText.describe(set);
              return new Table(
                  set.table(), Character.toUpperCase(measure.charAt(0)) + measure.substring(1));
            })
        .orElseGet(OwnSet::new);
  }

  /** The problem's own uncertainty set. */
  record OwnSet() implements Basis {}

  /** One central scenario. */
  record CentralScenario() implements Basis {}

  /** {@code measure} names the objective, such as "Mean of the worst tenth". */
  record Table(ScenarioTable table, String measure) implements Basis {}
}
