package io.kadapt.internal.milp;

import java.util.Arrays;

/**
 * The state of a {@link DenseLp} that a branch must save. Variables are numbered columns first,
 * then one per row for its activity. Each basic variable is a combination of the nonbasic ones.
 */
final class Tableau {
  int columns;
  int rows;
  double[][] tableau = new double[0][];
  double[] reducedCost = new double[0];
  int[] nonbasic = new int[0];
  int[] basic = new int[0];

  /** By variable: its tableau row if it is basic, else the complement of its tableau column. */
  int[] place = new int[0];

  double[] lower = new double[0];
  double[] upper = new double[0];
  double[] value = new double[0];

  /** Empties the basis. Buffers only ever grow, so that reuse allocates nothing. */
  void reset(int columnCount) {
    columns = columnCount;
    rows = 0;
    if (reducedCost.length < columns) {
      reducedCost = new double[columns];
      nonbasic = new int[columns];
      tableau = new double[0][];
    }
    reserve(0);
  }

  void reserve(int rowCount) {
    if (tableau.length < rowCount) {
      int old = tableau.length;
      tableau = Arrays.copyOf(tableau, rowCount + 8);
      basic = Arrays.copyOf(basic, tableau.length);
      for (int i = old; i < tableau.length; i++) {
        tableau[i] = new double[reducedCost.length];
      }
    }
    if (value.length < columns + rowCount) {
      int size = columns + rowCount + 16;
      place = Arrays.copyOf(place, size);
      lower = Arrays.copyOf(lower, size);
      upper = Arrays.copyOf(upper, size);
      value = Arrays.copyOf(value, size);
    }
  }

  void copyFrom(Tableau other) {
    reset(other.columns);
    reserve(other.rows);
    rows = other.rows;
    for (int i = 0; i < rows; i++) {
      System.arraycopy(other.tableau[i], 0, tableau[i], 0, columns);
    }
    System.arraycopy(other.reducedCost, 0, reducedCost, 0, columns);
    System.arraycopy(other.nonbasic, 0, nonbasic, 0, columns);
    System.arraycopy(other.basic, 0, basic, 0, rows);
    System.arraycopy(other.place, 0, place, 0, columns + rows);
    System.arraycopy(other.lower, 0, lower, 0, columns + rows);
    System.arraycopy(other.upper, 0, upper, 0, columns + rows);
    System.arraycopy(other.value, 0, value, 0, columns + rows);
  }

  /** Moves the nonbasic variable of tableau column {@code j}, and the basic ones with it. */
  void move(int j, double to) {
    double step = to - value[nonbasic[j]];
    value[nonbasic[j]] = to;
    for (int i = 0; i < rows; i++) {
      value[basic[i]] += step * tableau[i][j];
    }
  }

  /** Swaps the basic variable of row {@code r} with the nonbasic one of column {@code q}. */
  void pivot(int r, int q) {
    double[] row = tableau[r];
    double inverse = 1 / row[q];
    int n = columns;
    for (int j = 0; j < n; j++) {
      row[j] *= -inverse;
    }
    row[q] = inverse;
    for (int i = 0; i < rows; i++) {
      if (i != r) {
        eliminate(tableau[i], row, q, n);
      }
    }
    eliminate(reducedCost, row, q, n);
    int entering = nonbasic[q];
    nonbasic[q] = basic[r];
    place[basic[r]] = ~q;
    basic[r] = entering;
    place[entering] = r;
  }

  private static void eliminate(double[] target, double[] row, int q, int n) {
    double factor = target[q];
    if (factor != 0) {
      target[q] = 0;
      addMultiple(target, factor, row, n);
    }
  }

  static void addMultiple(double[] target, double factor, double[] source, int n) {
    for (int j = 0; j < n; j++) {
      target[j] += factor * source[j];
    }
  }
}
