package io.kadapt.internal.milp;

import java.util.Arrays;

/** A sparse mixed-integer program to minimise, built row by row. Bounds may be infinite. */
public final class Milp {
  private int columns;
  private double[] lower = new double[16];
  private double[] upper = new double[16];
  private double[] cost = new double[16];
  private boolean[] integer = new boolean[16];

  private int rows;
  private int[] start = new int[17];
  private double[] rowLower = new double[16];
  private double[] rowUpper = new double[16];

  private int entries;
  private int[] column = new int[64];
  private double[] value = new double[64];

  /** Adds a column and returns its index. */
  public int addColumn(double low, double high, boolean whole, double unitCost) {
    if (columns == lower.length) {
      lower = Arrays.copyOf(lower, 2 * columns);
      upper = Arrays.copyOf(upper, 2 * columns);
      cost = Arrays.copyOf(cost, 2 * columns);
      integer = Arrays.copyOf(integer, 2 * columns);
    }
    lower[columns] = low;
    upper[columns] = high;
    cost[columns] = unitCost;
    integer[columns] = whole;
    return columns++;
  }

  /** Adds an entry to the row being built. A column may appear in a row only once. */
  public void addEntry(int index, double coefficient) {
    if (coefficient == 0) {
      return;
    }
    if (entries == column.length) {
      column = Arrays.copyOf(column, 2 * entries);
      value = Arrays.copyOf(value, 2 * entries);
    }
    column[entries] = index;
    value[entries++] = coefficient;
  }

  /** Ends the row being built: low ≤ its entries ≤ high. */
  public void endRow(double low, double high) {
    if (rows == rowLower.length) {
      rowLower = Arrays.copyOf(rowLower, 2 * rows);
      rowUpper = Arrays.copyOf(rowUpper, 2 * rows);
      start = Arrays.copyOf(start, 2 * rows + 1);
    }
    rowLower[rows] = low;
    rowUpper[rows] = high;
    start[++rows] = entries;
  }

  public void setCost(int index, double unitCost) {
    cost[index] = unitCost;
  }

  /** Makes every column continuous, and returns this program. */
  public Milp relax() {
    Arrays.fill(integer, false);
    return this;
  }

  public int columns() {
    return columns;
  }

  public double lower(int index) {
    return lower[index];
  }

  public double upper(int index) {
    return upper[index];
  }

  public double cost(int index) {
    return cost[index];
  }

  public boolean integer(int index) {
    return integer[index];
  }

  public int rows() {
    return rows;
  }

  public double rowLower(int row) {
    return rowLower[row];
  }

  public double rowUpper(int row) {
    return rowUpper[row];
  }

  /** A row's entries run from {@code start(row)} up to {@code start(row + 1)}. */
  public int start(int row) {
    return start[row];
  }

  public int column(int entry) {
    return column[entry];
  }

  public double value(int entry) {
    return value[entry];
  }

  public double activity(int row, double[] point) {
    double sum = 0;
    for (int e = start[row]; e < start[row + 1]; e++) {
      sum += value[e] * point[column[e]];
    }
    return sum;
  }

  public double objective(double[] point) {
    double sum = 0;
    for (int j = 0; j < columns; j++) {
      sum += cost[j] * point[j];
    }
    return sum;
  }
}
