package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;

/**
 * A bound by weak duality that accounts for its own round-off and for the data's (Neumaier and
 * Shcherbina). It holds for any multipliers, so it needs no trust in the simplex that found them.
 */
final class Combination {
  private double[] sum = new double[0];
  private double[] magnitude = new double[0];
  private int columns;
  private int rows;
  private double sides;
  private double sidesMagnitude;

  /** Starts from zero. */
  void reset(int columnCount) {
    if (sum.length < columnCount) {
      sum = new double[columnCount];
      magnitude = new double[columnCount];
    }
    columns = columnCount;
    Arrays.fill(sum, 0, columns, 0);
    Arrays.fill(magnitude, 0, columns, 0);
    rows = 0;
    sides = 0;
    sidesMagnitude = 0;
  }

  void add(int column, double term) {
    sum[column] += term;
    magnitude[column] += Math.abs(term);
  }

  void add(double[] row, double times) {
    for (int j = 0; j < columns; j++) {
      double term = times * row[j];
      sum[j] += term;
      magnitude[j] += Math.abs(term);
    }
  }

  /**
   * Counts the least that a multiple of a row can be. If that is finite it returns true, and the
   * caller subtracts the same multiple of the row's entries.
   *
   * @param hidden the magnitude of the terms from which the row's sides were computed
   */
  boolean addSide(double multiplier, double lower, double upper, double hidden) {
    double side = multiplier > 0 ? lower : upper;
    if (multiplier == 0 || Double.isInfinite(side)) {
      return false;
    }
    rows++;
    sides += multiplier * side;
    sidesMagnitude += Math.abs(multiplier) * (Math.abs(side) + hidden);
    return true;
  }

  /** The least that the combination can be in a box. {@code near} is the LP's last point. */
  double least(double[] lower, double[] upper, double[] near) {
    double relative = Tolerances.sumError(rows + 1, 1);
    double total = sides;
    double partials = 0;
    double error = relative * sidesMagnitude;
    for (int j = 0; j < columns; j++) {
      double factor = sum[j];
      double doubt = relative * magnitude[j];
      double at = factor > 0 ? lower[j] : upper[j];
      double reach =
          Math.abs(factor) > doubt
              ? Math.abs(at)
              : Math.max(Math.abs(lower[j]), Math.abs(upper[j]));
      if (reach > Tolerances.NEAR_BOUND
          && Math.abs(factor) <= Tolerances.CANCELLED * magnitude[j]) {
        // What is left of the factor is round-off of either sign, so it must prove nothing.
        at = 0;
        reach = Math.abs(near[j]);
        error += Math.abs(factor) * reach;
      }
      if (factor != 0 && at != 0) {
        total += factor * at;
        partials += Math.abs(total);
      }
      error += Math.abs(factor) > doubt ? doubt * reach : 2 * doubt * reach;
    }
    return total - error - Tolerances.ROUNDING * partials;
  }

  /** How much the bound rises per unit that a column lies above its lower bound, if positive. */
  double slope(int column) {
    return Math.abs(sum[column]) > Tolerances.CANCELLED * magnitude[column] ? sum[column] : 0;
  }

  /**
   * What a solver's multipliers prove of a program's LP relaxation: a bound on its objective or,
   * without the {@code costs}, a positive number if it is infeasible.
   */
  static double proved(Milp milp, double[] multipliers, boolean costs, double[] near) {
    double largest = Arrays.stream(multipliers).map(Math::abs).max().orElse(0);
    return Math.max(
        of(milp, multipliers, costs, 0).least(milp, near),
        of(milp, multipliers, costs, Tolerances.CANCELLED * largest).least(milp, near));
  }

  /** A program's rows under the multipliers that are above the {@code noise}. */
  static Combination of(Milp milp, double[] multipliers, boolean costs, double noise) {
    Combination combination = new Combination();
    combination.reset(milp.columns());
    for (int j = 0; j < milp.columns() && costs; j++) {
      combination.add(j, milp.cost(j));
    }
    for (int i = 0; i < multipliers.length; i++) {
      if (Math.abs(multipliers[i]) > noise
          && combination.addSide(
              multipliers[i], milp.rowLower(i), milp.rowUpper(i), milp.hidden(i))) {
        for (int e = milp.start(i); e < milp.start(i + 1); e++) {
          combination.add(milp.column(e), -multipliers[i] * milp.value(e));
        }
      }
    }
    return combination;
  }

  double least(Milp milp, double[] near) {
    double[] lower = new double[milp.columns()];
    double[] upper = new double[milp.columns()];
    Arrays.setAll(lower, milp::lower);
    Arrays.setAll(upper, milp::upper);
    return least(lower, upper, near);
  }
}
