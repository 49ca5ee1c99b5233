package io.kadapt.internal.model;

import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A mixed-integer polytope. */
final class Polyhedron extends Region {
  private final double[] nominal;
  private final double[] resting;

  /** Null until it is listed, and empty if that proved too much. */
  private volatile @Nullable List<double[]> points;

  Polyhedron(Problem problem, MilpSolver solver, Stop stop) {
    super(problem, new SetBounds(problem, solver, stop));
    nominal = anyPoint(solver, stop);
    resting = restingValues();
  }

  @Override
  public double[] nominal() {
    return nominal.clone();
  }

  @Override
  public boolean finite() {
    return IntStream.range(0, size()).allMatch(p -> integer[p] || lower[p] == upper[p]);
  }

  @Override
  public double resting(int parameter) {
    return resting[parameter];
  }

  @Override
  public Optional<List<double[]>> points(Stop stop) {
    List<double[]> known = points;
    if (known == null) {
      known = SetPoints.list(this, stop).orElse(List.of());
      points = known.isEmpty() && stop.reached() ? null : known;
    }
    return known.isEmpty() ? Optional.empty() : Optional.of(known);
  }

  private double[] restingValues() {
    boolean[] pushedUp = new boolean[lower.length];
    boolean[] pushedDown = new boolean[lower.length];
    for (SetRow row : rows()) {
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
