package io.kadapt.internal.explain;

import io.kadapt.Simulation;
import io.kadapt.model.Plan;

/** A plan, what people call it, and how it fares on a table. */
public record SimulatedPlan(String name, Plan plan, Simulation simulation) {
  boolean replanned() {
    return simulation.policyShares().isEmpty();
  }

  boolean servesAll() {
    return simulation.served() == simulation.rows().size();
  }
}
