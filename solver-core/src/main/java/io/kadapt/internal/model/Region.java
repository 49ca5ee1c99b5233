package io.kadapt.internal.model;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Problem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** A set that bounds and rows describe. Some of its parameters may be limited to whole numbers. */
public abstract sealed class Region extends UncertaintySet permits Polyhedron, Ellipsoid {
  private final List<SetRow> rows;

  Region(Problem problem, SetBounds box) {
    super(problem, box);
    rows = problem.setRows().stream().map(row -> SetRow.of(row, unit)).toList();
  }

  @Override
  public Region region() {
    return this;
  }

  /** The linear ones. */
  public List<SetRow> rows() {
    return rows;
  }

  /** The quadratic ones. */
  public List<Ball> balls() {
    return List.of();
  }

  /** Where a linear function is highest, if a closed form gives that. */
  public Optional<double[]> peak(Map<Integer, Double> slopes) {
    return Optional.empty();
  }

  @Override
  public boolean convex() {
    return IntStream.range(0, size()).noneMatch(p -> integer[p] && lower[p] < upper[p]);
  }

  /** The {@link SetPoints}, if there are few enough to list. Not to be changed. */
  public abstract Optional<List<double[]>> points(Stop stop);

  /** Any of its points, and zero if that is one. Refuses an empty set. */
  final double[] anyPoint(MilpSolver solver, Stop stop) {
    double[] zero = new double[size()];
    return contains(zero, 0) ? zero : SetBounds.anyPoint(toMilp(), solver, stop);
  }

  /** A row of integer parameters alone gets no {@code tolerance}, but for round-off. */
  @Override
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
    addRows(milp, IntStream.range(0, size()).toArray(), SetRow.EXACT);
    return milp;
  }

  /** Adds the set's rows to a program. A parameter whose column is −1 is at its resting value. */
  public void addRows(Milp milp, int[] columnOf, RowTolerance tolerance) {
    for (SetRow row : rows) {
      double rest = 0;
      for (int e = 0; e < row.parameters().length; e++) {
        int p = row.parameters()[e];
        milp.addEntry(columnOf[p], columnOf[p] < 0 ? 0 : row.coefficients()[e]);
        rest += columnOf[p] < 0 ? row.coefficients()[e] * resting(p) : 0;
      }
      milp.endRow(row.lower() - rest, row.upper() - rest, tolerance, Math.abs(rest));
    }
  }
}
