package io.kadapt.internal.model;

import io.kadapt.internal.milp.LazyRows;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.util.MathArrays;

/**
 * One or more ellipsoids, cut by bounds and linear rows. In a program, the ellipsoids are lazy
 * rows: their tangents, taken at that program's own optimum (Duran and Grossmann).
 */
final class Ellipsoid extends Region implements LazyRows {
  /** Of the radius: what the round-off of the covariance may take from a bound in closed form. */
  private static final double DOUBT = 1e-7;

  private final List<Ball> balls;
  private final double[] nominal;

  /** Those of the first ball, if it limits every parameter. Otherwise they are empty. */
  private final double[] centre;

  private final double[][] covariance;

  Ellipsoid(Problem problem, MilpSolver solver, Stop stop) {
    super(problem, new SetBounds(problem, solver, stop));
    balls = problem.quadraticRows().stream().map(row -> Ball.of(row, this)).toList();
    Ball first = balls.get(0);
    DecompositionSolver inverse =
        new LUDecomposition(new Array2DRowRealMatrix(first.curvature()), DOUBT).getSolver();
    boolean round =
        first.axes().size() == size()
            && first.tilt().parameters().length == 0
            && inverse.isNonSingular();
    covariance = round ? inverse.getInverse().getData() : new double[0][];
    double[] downhill = MathArrays.scale(-0.5, first.tangent(new double[size()]).coefficients());
    centre = round ? inverse.solve(new ArrayRealVector(downhill)).toArray() : new double[0];
    if (round && contains(centre, 0)) {
      nominal = centre;
    } else {
      double[] any = anyPoint(solver, stop);
      nominal =
          solve(toMilp(), any, false, stop)
              .filter(z -> contains(z, Tolerances.SCENARIO))
              .orElse(any);
    }
  }

  /** The centre or, where that is cut off, a point well inside. */
  @Override
  public double[] nominal() {
    return nominal.clone();
  }

  @Override
  public List<Ball> balls() {
    return balls;
  }

  @Override
  public boolean contains(double[] scenario, double tolerance) {
    return super.contains(scenario, tolerance) && inBalls(scenario, tolerance);
  }

  private boolean inBalls(double[] scenario, double tolerance) {
    return balls.stream().allMatch(ball -> ball.excess(scenario) <= 2 * tolerance);
  }

  @Override
  public Optional<List<double[]>> points(Stop stop) {
    return Optional.empty();
  }

  @Override
  public double most(int[] support, double[] slopes, int offset) {
    double inBox = super.most(support, slopes, offset);
    double atCentre = 0;
    double variance = 0;
    for (int s = 0; s < support.length && centre.length > 0; s++) {
      atCentre += slopes[offset + s] * centre[support[s]];
      for (int t = 0; t < support.length && slopes[offset + s] != 0; t++) {
        variance += slopes[offset + s] * covariance[support[s]][support[t]] * slopes[offset + t];
      }
    }
    return variance > 0 ? Math.min(inBox, atCentre + (1 + DOUBT) * Math.sqrt(variance)) : inBox;
  }

  @Override
  public Optional<double[]> peak(Map<Integer, Double> slopes) {
    if (centre.length == 0) {
      return Optional.empty();
    }
    double[] way = new double[size()];
    slopes.forEach((p, slope) -> Arrays.setAll(way, q -> way[q] + slope * covariance[p][q]));
    double variance =
        slopes.entrySet().stream().mapToDouble(e -> e.getValue() * way[e.getKey()]).sum();
    double[] peak =
        variance > 0
            ? MathArrays.ebeAdd(centre, MathArrays.scale(1 / Math.sqrt(variance), way))
            : nominal();
    return Optional.of(peak).filter(z -> contains(z, Tolerances.SCENARIO));
  }

  /** No parameter of an ellipsoid rests, so the program's first columns are the parameters. */
  @Override
  public void addRows(Milp milp, int[] columnOf, RowTolerance tolerance) {
    super.addRows(milp, columnOf, tolerance);
    milp.withLazyRows(this);
  }

  @Override
  public Optional<double[]> separate(Milp milp, double[] point, Stop stop) {
    if (inBalls(point, Tolerances.ROUND_OFF)) {
      return Optional.empty();
    }
    Optional<double[]> best = solve(milp, point, false, stop);
    Optional<double[]> touching = best.or(() -> solve(milp, point, true, stop));
    touching.ifPresent(z -> addTangents(milp, z));
    if (best.isEmpty()) {
      addTangents(milp, point);
    }
    return touching.filter(z -> inBalls(z, Tolerances.FEASIBILITY));
  }

  private Optional<double[]> solve(Milp milp, double[] start, boolean deepest, Stop stop) {
    return new InteriorPoint(milp, balls, start, deepest).solve(stop).map(milp::snapped);
  }

  /** Each is widened by its round-off, so that exact arithmetic may rely on it. */
  private void addTangents(Milp milp, double[] point) {
    for (Ball ball : balls) {
      SetRow tangent = ball.tangent(point);
      double magnitude = Math.abs(tangent.side());
      for (int p = 0; p < size(); p++) {
        milp.addEntry(p, tangent.coefficients()[p]);
        magnitude +=
            (Math.abs(tangent.coefficients()[p]) + ball.curvature()[p][p] * reach(p)) * reach(p);
      }
      milp.endRow(
          Double.NEGATIVE_INFINITY, tangent.side() + Tolerances.sumError(size(), magnitude));
    }
  }
}
