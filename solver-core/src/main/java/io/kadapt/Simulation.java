package io.kadapt;

import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * How a plan fares on a table of scenarios. The figures are weighted, are in the problem's own
 * sense, and cover the served rows alone. They are empty if there is no such row.
 *
 * @param rows in the table's order
 * @param served how many rows have an objective
 * @param servedShare their share of the table's weight
 * @param p95 the objective that only 5% of the served weight is worse than
 * @param policyShares each policy's share of the served weight; empty after replanning
 */
public record Simulation(
    List<Outcome> rows,
    int served,
    double servedShare,
    OptionalDouble mean,
    OptionalDouble median,
    OptionalDouble p95,
    OptionalDouble worst,
    List<Double> policyShares) {
  public Simulation {
    rows = List.copyOf(rows);
    policyShares = List.copyOf(policyShares);
  }

  /**
   * What happens in one row.
   *
   * @param status {@code FEASIBLE} if a policy is usable, and {@code INFEASIBLE} if none is. After
   *     replanning, that of {@link Replanned}
   * @param policy the best usable one, from 0; empty after replanning
   * @param objective of both stages; empty if the row is not served
   */
  public record Outcome(Status status, OptionalInt policy, OptionalDouble objective) {}
}
