package io.kadapt.internal.model;

import io.kadapt.Backend;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A mixed-integer polytope that is known to be bounded and not empty, in model units. If the
 * uncertainty is a {@link #table}, the polytope is only its bounding box.
 */
public final class UncertaintySet {
  private final double[] unit;

  private final double[] lower;
  private final double[] upper;
  private final boolean[] integer;
  private final double[] resting;
  private final List<SetRow> rows = new ArrayList<>();
  private final double[] nominal;
  private final @Nullable TableRows table;

  /** Null until it is listed, and empty if that proved too much. */
  private volatile @Nullable List<double[]> points;

  /** Refuses a set that is empty or unbounded. */
  public static UncertaintySet of(Problem problem, Stop stop) {
    return of(problem, problem, (parameter, value) -> value, stop);
  }

  /** For a centred problem, and the user's own, which may have a table. */
  public static UncertaintySet of(
      Problem problem, Problem given, TableRows.Translation centring, Stop stop) {
    return new UncertaintySet(problem, given, centring, stop);
  }

  private UncertaintySet(
      Problem problem, Problem given, TableRows.Translation centring, Stop stop) {
    MilpSolver solver = new HandOver(Backends.library(Backend.AUTO));
    SetBounds box = new SetBounds(problem, solver, stop);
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
    problem.setRows().forEach(row -> rows.add(SetRow.of(row, unit)));
    double[] zero = new double[lower.length];
    nominal = contains(zero, 0) ? zero : SetBounds.anyPoint(toMilp(), solver, stop);
    resting = restingValues();
    table =
        given.table().isEmpty()
            ? null
            : TableRows.of(given, (p, value) -> centring.apply(p, value) / unit[p]);
  }

  public Optional<TableRows> table() {
    return Optional.ofNullable(table);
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

  /** Whether it is no table, and no parameter is limited to whole numbers. */
  public boolean convex() {
    return table == null
        && IntStream.range(0, size()).noneMatch(p -> integer[p] && lower[p] < upper[p]);
  }

  /** Whether it is no table, and every parameter is limited to whole numbers or to one value. */
  public boolean finite() {
    return table == null
        && IntStream.range(0, size()).allMatch(p -> integer[p] || lower[p] == upper[p]);
  }

  public double width(int parameter) {
    return upper[parameter] - lower[parameter];
  }

  /** The {@link SetPoints}, which are listed once. Not to be changed. */
  public Optional<List<double[]>> points(Stop stop) {
    List<double[]> known = points;
    if (known == null) {
      known = SetPoints.list(this, stop).orElse(List.of());
      points = known.isEmpty() && stop.reached() ? null : known;
    }
    return known.isEmpty() ? Optional.empty() : Optional.of(known);
  }

  /** A bound at which the parameter leaves every row most room, or NaN if there is none. */
  public double resting(int parameter) {
    return resting[parameter];
  }

  public List<SetRow> rows() {
    return rows;
  }

  /** Zero if the set holds it, and otherwise some point that the set does hold. */
  public double[] nominal() {
    return nominal.clone();
  }

  /** A row of integer parameters alone gets no {@code tolerance}, but for round-off. */
  public boolean contains(double[] scenario, double tolerance) {
    for (int j = 0; j < lower.length; j++) {
      double z = scenario[j];
      if (!(z >= lower[j] - tolerance && z <= upper[j] + tolerance)
          || (integer[j] && Math.abs(z - Math.rint(z)) > tolerance)) {
        return false;
      }
    }
    for (SetRow row : rows) {
      double sum = 0;
      double magnitude = Math.abs(row.side());
      boolean whole = true;
      for (int e = 0; e < row.parameters().length; e++) {
        int j = row.parameters()[e];
        double term = row.coefficients()[e] * (integer[j] ? Math.rint(scenario[j]) : scenario[j]);
        sum += term;
        magnitude += Math.abs(term);
        whole &= integer[j];
      }
      double slack = (whole ? 0 : tolerance) + Tolerances.ROUND_OFF / 4 * magnitude;
      if (sum < row.lower() - slack || sum > row.upper() + slack) {
        return false;
      }
    }
    return true;
  }

  /** The set as a program with no objective, whose columns are the parameters. */
  public Milp toMilp() {
    Milp milp = new Milp();
    for (int j = 0; j < lower.length; j++) {
      milp.addColumn(lower[j], upper[j], integer[j], 0);
    }
    rows.forEach(row -> row.addTo(milp));
    return milp;
  }

  private double[] restingValues() {
    boolean[] pushedUp = new boolean[lower.length];
    boolean[] pushedDown = new boolean[lower.length];
    for (SetRow row : rows) {
      for (int e = 0; e < row.parameters().length; e++) {
        boolean positive = row.coefficients()[e] > 0;
        pushedUp[row.parameters()[e]] |= Double.isFinite(positive ? row.lower() : row.upper());
        pushedDown[row.parameters()[e]] |= Double.isFinite(positive ? row.upper() : row.lower());
      }
    }
    double[] values = new double[lower.length];
    Arrays.setAll(values, j -> !pushedUp[j] ? lower[j] : !pushedDown[j] ? upper[j] : Double.NaN);
    return values;
  }
}
