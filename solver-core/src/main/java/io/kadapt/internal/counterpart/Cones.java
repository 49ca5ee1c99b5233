package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.LazyRows;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Ball;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The second-order cones that duality makes of a set's ellipsoids, as lazy rows. Each axis of a
 * ball has a column and cuts of its own (Vielma, Dunning, Huchette and Lubin). The number of rounds
 * then hardly grows with the parameters, where whole scenarios would take thousands.
 */
final class Cones implements LazyRows {
  /** The share of a row's tolerance by which the program may understate its worst case. */
  private static final double LEANING = 1e-3;

  /**
   * With u for an axis's value in the worst scenario, square / axes ≥ u × axis − u² × price. That
   * holds for every u from −1 to 1, and each cut states it for one.
   */
  record Cone(Ball ball, int price, int[] axes, int[] squares) {
    static Cone of(Milp milp, Ball ball, int price, int[] axes) {
      int[] squares =
          Arrays.stream(axes)
              .map(a -> milp.addColumn(0, Double.POSITIVE_INFINITY, false, 0))
              .toArray();
      Cone cone = new Cone(ball, price, axes, squares);
      // Without cuts of every size, each round would try out one more axis.
      for (double u = 0.7 / Math.sqrt(axes.length); u < 1; u *= 4) {
        for (int i = 0; i < axes.length; i++) {
          cone.addCut(milp, i, u);
          cone.addCut(milp, i, -u);
        }
      }
      return cone;
    }

    void addCut(Milp milp, int i, double u) {
      milp.addEntry(axes[i], axes.length * u);
      milp.addEntry(price, -axes.length * u * u);
      milp.addEntry(squares[i], -1);
      milp.endRow(Double.NEGATIVE_INFINITY, 0);
    }

    /** The best price for these axes where nothing else depends on it, and otherwise its own. */
    double bestPrice(double[] solution) {
      return ball.tilt().parameters().length > 0
          ? solution[price]
          : MathArrays.safeNorm(Arrays.stream(axes).mapToDouble(j -> solution[j]).toArray()) / 2;
    }

    /** By axis, its value in the worst scenario. */
    double[] worst(double[] solution) {
      double twice = Math.max(Double.MIN_NORMAL, 2 * bestPrice(solution));
      return Arrays.stream(axes)
          .mapToDouble(j -> Math.max(-1, Math.min(1, solution[j] / twice)))
          .toArray();
    }

    double violation(double[] solution, int i, double u) {
      return u * solution[axes[i]] - u * u * solution[price] - solution[squares[i]] / axes.length;
    }

    /** By how much the solution understates the worst case. */
    double shortfall(double[] solution) {
      double[] u = worst(solution);
      return IntStream.range(0, u.length).mapToDouble(i -> violation(solution, i, u[i])).sum();
    }
  }

  /** A worst case that must not be positive or, without a tolerance, one that is a cost. */
  private record Sum(List<Cone> cones, Map<Integer, Double> expression, OptionalDouble tolerance) {}

  private final List<Sum> sums = new ArrayList<>();

  void add(Milp milp, List<Cone> cones, Map<Integer, Double> expression, OptionalDouble tolerance) {
    if (!cones.isEmpty()) {
      sums.add(new Sum(cones, expression, tolerance));
      milp.withLazyRows(this);
    }
  }

  @Override
  public Optional<double[]> separate(Milp milp, double[] solution, Stop stop) {
    for (Sum sum : sums) {
      double value =
          sum.expression().entrySet().stream()
              .mapToDouble(
                  e -> e.getValue() * (e.getKey() == WorstCaseSum.ONE ? 1 : solution[e.getKey()]))
              .sum();
      double room =
          sum.tolerance().isPresent()
              ? Math.max(0, -value) + LEANING * sum.tolerance().getAsDouble()
              : Tolerances.PROGRAM_GAP * Math.max(1, Math.abs(value));
      if (sum.cones().stream().mapToDouble(cone -> cone.shortfall(solution)).sum() > room) {
        sum.cones().forEach(cone -> cut(milp, cone, solution));
      }
    }
    return Optional.empty();
  }

  private static void cut(Milp milp, Cone cone, double[] solution) {
    double[] u = cone.worst(solution);
    for (int i = 0; i < u.length; i++) {
      if (u.length * cone.violation(solution, i, u[i]) > 2 * Tolerances.FEASIBILITY) {
        cone.addCut(milp, i, u[i]);
      }
    }
  }
}
