package io.kadapt.internal.explain;

import io.kadapt.model.ScenarioTable;

/** What a plan was made for, which decides what its page may claim. */
public sealed interface Basis {
  /** The problem's own uncertainty set. */
  record OwnSet() implements Basis {}

  /** One central scenario. */
  record CentralScenario() implements Basis {}

  /** {@code measure} names the objective, such as "Mean of the worst tenth". */
  record Table(ScenarioTable table, String measure) implements Basis {}
}
