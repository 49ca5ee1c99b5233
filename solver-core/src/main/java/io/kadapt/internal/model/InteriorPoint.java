package io.kadapt.internal.model;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;

/**
 * Solves a small LP within some {@link Ball}s, by Mehrotra's predictor and corrector. It only
 * proposes: its points are checked, and an LP with the tangents there proves the bound. With
 * tangents alone, a search for two policies made 9 and 23 times fewer nodes in two trials.
 */
final class InteriorPoint {
  private static final int MOST_STEPS = 60;
  private static final double ACCURATE = 1e-12;
  private static final double USABLE = 1e-8;

  /** Multipliers that grow this large show that the rows cannot all hold. */
  private static final double DIVERGED = 1e10;

  /** Keeps the system regular where equalities repeat each other. */
  private static final double REGULAR = 1e-13;

  private final List<Ball> balls;
  private final List<SetRow> inequalities = new ArrayList<>();
  private final List<SetRow> equalities = new ArrayList<>();
  private final double[] cost;
  private final double[] point;

  /** The column by which every ball may be missed, or −1. */
  private final int depth;

  /** By inequality, of which the balls are the first. */
  private final double[] slack;

  private final double[] price;
  private final double[] equalityPrice;

  /** A Newton direction. {@code columns} goes on with the equalities' prices. */
  private record Step(double[] columns, double[] slack, double[] price) {}

  /**
   * Integer columns are held where {@code start} has them.
   *
   * @param deepest whether to seek the point that is furthest inside the balls, whatever it costs
   */
  InteriorPoint(Milp milp, List<Ball> balls, double[] start, boolean deepest) {
    this.balls = balls;
    depth = deepest ? milp.columns() : -1;
    cost = new double[milp.columns() + (deepest ? 1 : 0)];
    Arrays.setAll(cost, j -> deepest ? (j == depth ? 1 : 0) : milp.cost(j));
    point = Arrays.copyOf(start, cost.length);
    for (int j = 0; j < milp.columns(); j++) {
      double low = milp.integer(j) ? start[j] : milp.lower(j);
      double high = milp.integer(j) ? start[j] : milp.upper(j);
      point[j] = high - low < Tolerances.NEAR_BOUND ? (low + high) / 2 : start[j];
      add(new int[] {j}, new double[] {1}, low, high);
    }
    for (int i = 0; i < milp.rows(); i++) {
      int[] entries = IntStream.range(milp.start(i), milp.start(i + 1)).toArray();
      add(
          Arrays.stream(entries).map(milp::column).toArray(),
          Arrays.stream(entries).mapToDouble(milp::value).toArray(),
          milp.rowLower(i),
          milp.rowUpper(i));
    }
    slack = rows().stream().mapToDouble(row -> Math.max(0.5, -row.excess(point))).toArray();
    price = Arrays.stream(slack).map(s -> 1 / s).toArray();
    equalityPrice = new double[equalities.size()];
  }

  private void add(int[] columns, double[] values, double low, double high) {
    double size = Math.max(Double.MIN_NORMAL, MathArrays.safeNorm(values));
    for (int sign = 1; sign >= (low == high ? 1 : -1) && columns.length > 0; sign -= 2) {
      double side = (sign > 0 ? high : -low) / size;
      if (Double.isFinite(side)) {
        (low == high ? equalities : inequalities)
            .add(
                new SetRow(
                    columns,
                    MathArrays.scale(sign / size, values),
                    Double.NEGATIVE_INFINITY,
                    side));
      }
    }
  }

  /** The inequalities, with each ball as its tangent at the present point. */
  private List<SetRow> rows() {
    List<SetRow> rows = new ArrayList<>();
    for (Ball ball : balls) {
      SetRow tangent = ball.tangent(point);
      int n = tangent.parameters().length;
      int[] columns = Arrays.copyOf(tangent.parameters(), n + (depth < 0 ? 0 : 1));
      double[] values = Arrays.copyOf(tangent.coefficients(), columns.length);
      Arrays.fill(columns, n, columns.length, depth);
      Arrays.fill(values, n, columns.length, -1);
      rows.add(new SetRow(columns, values, Double.NEGATIVE_INFINITY, tangent.side()));
    }
    rows.addAll(inequalities);
    return rows;
  }

  /** The most accurate point that it reaches, unless none is usable. */
  Optional<double[]> solve(Stop stop) {
    double[] best = null;
    double least = USABLE;
    for (int round = 0; round < MOST_STEPS && least > ACCURATE && !stop.reached(); round++) {
      List<SetRow> rows = rows();
      double[] missed =
          IntStream.range(0, slack.length)
              .mapToDouble(i -> rows.get(i).excess(point) + slack[i])
              .toArray();
      double[] residual = residual(rows);
      double gap = MathArrays.linearCombination(slack, price);
      double size = Math.max(1, Math.abs(MathArrays.linearCombination(cost, point)));
      double error =
          Math.max(Math.max(gap, MathArrays.safeNorm(residual)), MathArrays.safeNorm(missed))
              / size;
      if (error < least) {
        least = error;
        best = Arrays.copyOf(point, point.length - (depth < 0 ? 0 : 1));
      }
      DecompositionSolver system = new LUDecomposition(system(rows), Double.MIN_NORMAL).getSolver();
      if (!(gap < DIVERGED)
          || !system.isNonSingular()
          || (best != null && gap < ACCURATE * ACCURATE)) {
        break;
      }
      double[] products = MathArrays.ebeMultiply(slack, price);
      Step predicted = direction(system, rows, residual, missed, products);
      double reach = longest(predicted);
      double target = Math.max(1e-4, Math.pow(1 - reach, 2)) * gap / slack.length;
      Arrays.setAll(
          products,
          i -> products[i] - target + reach * reach * predicted.slack()[i] * predicted.price()[i]);
      take(direction(system, rows, residual, missed, products));
    }
    return Optional.ofNullable(best);
  }

  /** Of the Lagrangian's gradient, and then of the equalities. */
  private double[] residual(List<SetRow> rows) {
    double[] residual = Arrays.copyOf(cost, cost.length + equalities.size());
    IntStream.range(0, rows.size()).forEach(i -> rows.get(i).addTimes(residual, price[i]));
    for (int i = 0; i < equalities.size(); i++) {
      equalities.get(i).addTimes(residual, equalityPrice[i]);
      residual[cost.length + i] = equalities.get(i).excess(point);
    }
    return residual;
  }

  private RealMatrix system(List<SetRow> rows) {
    int size = cost.length + equalities.size();
    double[][] system = new double[size][size];
    for (int b = 0; b < balls.size(); b++) {
      double[][] curvature = balls.get(b).curvature();
      for (int i = 0; i < curvature.length; i++) {
        for (int j = 0; j < curvature.length; j++) {
          system[i][j] += 2 * price[b] * curvature[i][j];
        }
      }
    }
    IntStream.range(0, rows.size())
        .forEach(i -> rows.get(i).addOuterProduct(system, price[i] / slack[i]));
    for (int i = cost.length; i < size; i++) {
      equalities.get(i - cost.length).addTimes(system[i], 1);
      for (int j = 0; j < cost.length; j++) {
        system[j][i] = system[i][j];
      }
    }
    IntStream.range(0, size).forEach(i -> system[i][i] += i < cost.length ? REGULAR : -REGULAR);
    return new Array2DRowRealMatrix(system, false);
  }

  /** The step that takes out the residuals, and lowers each slack times its price by so much. */
  private Step direction(
      DecompositionSolver system,
      List<SetRow> rows,
      double[] residual,
      double[] missed,
      double[] products) {
    double[] side = MathArrays.scale(-1, residual);
    for (int i = 0; i < slack.length; i++) {
      rows.get(i).addTimes(side, (products[i] - price[i] * missed[i]) / slack[i]);
    }
    Step step =
        new Step(
            system.solve(new ArrayRealVector(side, false)).toArray(),
            new double[slack.length],
            new double[slack.length]);
    for (int i = 0; i < slack.length; i++) {
      step.slack()[i] = -missed[i] - rows.get(i).activity(step.columns());
      step.price()[i] = -(products[i] + price[i] * step.slack()[i]) / slack[i];
    }
    return step;
  }

  /** The share of a step that keeps slacks and prices positive. */
  private double longest(Step step) {
    double steepest = 1;
    for (int i = 0; i < slack.length; i++) {
      steepest =
          Math.max(
              steepest, Math.max(-step.slack()[i] / slack[i], -step.price()[i] / price[i]) / 0.99);
    }
    return 1 / steepest;
  }

  private void take(Step step) {
    double length = longest(step);
    Arrays.setAll(point, j -> point[j] + length * step.columns()[j]);
    Arrays.setAll(equalityPrice, i -> equalityPrice[i] + length * step.columns()[point.length + i]);
    Arrays.setAll(slack, i -> slack[i] + length * step.slack()[i]);
    Arrays.setAll(price, i -> price[i] + length * step.price()[i]);
  }
}
