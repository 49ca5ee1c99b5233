package io.kadapt.internal.model;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.numeric.RowTolerance;
import java.util.function.IntUnaryOperator;

/**
 * A row in the model's units: form ≤ 0, or form = 0.
 *
 * @param size its typical coefficient
 * @param spread its largest term over its smallest
 */
public record Constraint(
    String name, Form form, boolean equality, RowTolerance allowed, double size, double spread) {
  /** How far any usable policy may violate it. One with large values may get more. */
  public double tolerance() {
    return allowed.usual();
  }

  public double tolerance(double[] point) {
    return allowed.usual() == allowed.most() ? allowed.usual() : allowed.at(form.magnitude(point));
  }

  /** By how much more than the tolerance a point violates this row. */
  public double excess(double[] point, double[] scenario) {
    double value = form.value(point, scenario);
    return (equality ? Math.abs(value) : value) - tolerance(point);
  }

  /** The same row with another tolerance. */
  public Constraint within(RowTolerance other) {
    return new Constraint(name, form, equality, other, size, spread);
  }

  /** Adds this row, as it is in one scenario, to a program. */
  public void addTo(Milp milp, IntUnaryOperator columnOf, double[] scenario) {
    double hidden = form.weight(0);
    for (int e = 1; e < form.entries(); e++) {
      milp.addEntry(columnOf.applyAsInt(form.variable(e)), form.entry(e, scenario));
      hidden += form.certain(e) ? 0 : form.weight(e);
    }
    double right = -form.coefficient(0, scenario);
    milp.endRow(equality ? right : Double.NEGATIVE_INFINITY, right, allowed, hidden);
  }
}
