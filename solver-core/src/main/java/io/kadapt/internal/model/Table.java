package io.kadapt.internal.model;

import io.kadapt.model.Problem;
import java.util.Optional;

/** The rows of a table of scenarios, each with its margin. */
final class Table extends UncertaintySet {
  private final Region box;
  private final TableRows rows;

  Table(Region box, Problem given, TableRows.Translation centring) {
    super(box);
    this.box = box;
    rows = TableRows.of(given, (p, value) -> centring.apply(p, value) / unit[p]);
  }

  @Override
  public Region region() {
    return box;
  }

  @Override
  public Optional<TableRows> table() {
    return Optional.of(rows);
  }

  @Override
  public double[] nominal() {
    return box.nominal();
  }

  @Override
  public boolean contains(double[] scenario, double tolerance) {
    return rows.contains(scenario, tolerance);
  }
}
