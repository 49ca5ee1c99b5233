package io.kadapt.internal.model;

import io.kadapt.Backend;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Problem;
import java.util.Optional;

/** Where the parameters lie, in model units. It is known to be bounded and not empty. */
public abstract sealed class UncertaintySet permits Region, Table {
  final double[] lower;
  final double[] upper;
  final double[] unit;
  final boolean[] integer;

  /** Refuses a set that is empty or unbounded. */
  public static UncertaintySet of(Problem problem, Stop stop) {
    return of(problem, problem, (parameter, value) -> value, stop);
  }

  /** For a centred problem, and the user's own, which may have a table. */
  public static UncertaintySet of(
      Problem problem, Problem given, TableRows.Translation centring, Stop stop) {
    MilpSolver solver = new HandOver(Backends.library(Backend.AUTO));
    Region region =
        problem.quadraticRows().isEmpty()
            ? new Polyhedron(problem, solver, stop)
            : new Ellipsoid(problem, solver, stop);
    return given.table().isEmpty() ? region : new Table(region, given, centring);
  }

  UncertaintySet(Problem problem, SetBounds box) {
    lower = box.lower;
    upper = box.upper;
    unit = new double[lower.length];
    integer = new boolean[lower.length];
    for (int j = 0; j < unit.length; j++) {
      integer[j] = problem.parameters().get(j).domain().integer();
      unit[j] = integer[j] ? 1 : ColumnUnits.rounded(Math.max(-lower[j], upper[j]));
      lower[j] /= unit[j];
      upper[j] /= unit[j];
    }
  }

  UncertaintySet(UncertaintySet box) {
    lower = box.lower;
    upper = box.upper;
    unit = box.unit;
    integer = box.integer;
  }

  /** The set itself or, if it is a table, its bounding box. */
  public abstract Region region();

  public Optional<TableRows> table() {
    return Optional.empty();
  }

  /** Zero if the region holds it, and otherwise some point that the region does hold. */
  public abstract double[] nominal();

  public abstract boolean contains(double[] scenario, double tolerance);

  public boolean convex() {
    return false;
  }

  /** Whether it is a polyhedron whose parameters are all whole or limited to one value. */
  public boolean finite() {
    return false;
  }

  /** At least the most that some slopes reach, which start at {@code offset} in their array. */
  public double most(int[] support, double[] slopes, int offset) {
    double sum = 0;
    for (int s = 0; s < support.length; s++) {
      double slope = slopes[offset + s];
      if (slope != 0) {
        sum += slope * (slope > 0 ? upper[support[s]] : lower[support[s]]);
      }
    }
    return sum;
  }

  /** A bound at which the parameter leaves the others most room, or NaN if none is known. */
  public double resting(int parameter) {
    return Double.NaN;
  }

  /** What 1 of a parameter is in the user's units: a power of two. */
  public double unit(int parameter) {
    return unit[parameter];
  }

  /** The largest absolute value of a parameter. */
  public double reach(int parameter) {
    return Math.max(-lower[parameter], upper[parameter]);
  }

  public int size() {
    return lower.length;
  }

  /** A finite bound, derived from the rows if none was given. */
  public double lower(int parameter) {
    return lower[parameter];
  }

  /** A finite bound, derived from the rows if none was given. */
  public double upper(int parameter) {
    return upper[parameter];
  }

  public boolean integer(int parameter) {
    return integer[parameter];
  }

  public double width(int parameter) {
    return upper[parameter] - lower[parameter];
  }
}
