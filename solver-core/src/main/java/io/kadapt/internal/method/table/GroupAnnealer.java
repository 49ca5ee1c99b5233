package io.kadapt.internal.method.table;

import io.kadapt.internal.model.TableRows;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;

/**
 * Simulated annealing on the groups of a table's rows, with a linear model of their costs: a group
 * pays, for each need, a price times the most that any of its rows needs.
 */
final class GroupAnnealer {
  /**
   * The room that the rows of the table need in one robust row.
   *
   * @param amounts by row
   * @param running the price that each group pays on its own days
   * @param shared the price that the first stage pays, for the neediest group
   */
  record Need(double[] amounts, double running, double shared) {}

  private static final int STEPS = 50;

  /** The last temperature, as a share of the typical spread of one need's cost. */
  private static final double COLD = 0.002;

  /** The worst of the groups is smoothed over this many temperatures. */
  private static final double SMOOTHING = 4;

  private final TableRows table;
  private final RandomGenerator random;
  private final int k;
  private final int[] owner;
  private final double[] runningPrice;
  private final double[] sharedPrice;

  /** By row and need, the amount above the least, and the row's place in {@link #order}. */
  private final double[][] amount;

  private final int[][] place;

  /** By need, the rows from the neediest down. */
  private final int[][] order;

  /** By group and need: the place of its neediest row, and that row's amount. */
  private final int[][] top;

  private final double[][] most;
  private final double[] running;
  private final double[] shared;
  private final double[] weight;
  private final double spread;

  GroupAnnealer(TableRows table, List<Need> needs, int[] start, int k, RandomGenerator random) {
    this.table = table;
    this.random = random;
    this.k = k;
    owner = start.clone();
    int n = owner.length;
    runningPrice = needs.stream().mapToDouble(Need::running).toArray();
    sharedPrice = needs.stream().mapToDouble(Need::shared).toArray();
    amount = new double[n][needs.size()];
    place = new int[n][needs.size()];
    order = new int[needs.size()][];
    double sum = 0;
    for (int r = 0; r < order.length; r++) {
      double[] given = needs.get(r).amounts();
      order[r] = TableRows.dearestFirst(given);
      for (int at = 0; at < n; at++) {
        place[order[r][at]][r] = at;
        amount[order[r][at]][r] = given[order[r][at]] - given[order[r][n - 1]];
      }
      sum += (runningPrice[r] + sharedPrice[r]) * amount[order[r][0]][r];
    }
    spread = sum / order.length;
    top = new int[k][order.length];
    most = new double[k][order.length];
    running = new double[k];
    shared = new double[k];
    weight = new double[k];
    for (int g = 0; g < k; g++) {
      for (int r = 0; r < order.length; r++) {
        setTop(g, r, next(g, r, 0));
      }
    }
    Arrays.stream(table.all()).forEach(i -> weight[owner[i]] += table.weight(i));
  }

  /** The best groups that it meets, as the group of each row. */
  int[] anneal(long moves, BooleanSupplier goesOn) {
    int[] best = owner.clone();
    double least = Double.POSITIVE_INFINITY;
    double hot = 0.05 * Math.exp(-2 * random.nextDouble());
    for (int step = 0; step <= STEPS && spread > 0 && goesOn.getAsBoolean(); step++) {
      double temperature = spread / k * hot * Math.pow(COLD / 4 / hot, (double) step / STEPS);
      double energy = energy(SMOOTHING * temperature);
      for (long move = 0; move < moves / STEPS; move++) {
        int row = pick();
        int from = owner[row];
        int to = (from + 1 + random.nextInt(k - 1)) % k;
        move(row, to);
        double after = energy(SMOOTHING * temperature);
        if (after <= energy || after - energy < temperature * random.nextExponential()) {
          energy = after;
        } else {
          move(row, from);
        }
      }
      if (step > STEPS / 2 && energy(0) < least) {
        least = energy(0);
        best = owner.clone();
      }
    }
    return best;
  }

  /** Half the time a row that sets some group's need, since only moving those can lower it. */
  private int pick() {
    int r = random.nextInt(2 * order.length);
    int at = r < order.length ? top[random.nextInt(k)][r] : owner.length;
    return at < owner.length ? order[r][at] : random.nextInt(owner.length);
  }

  private void move(int row, int to) {
    int from = owner[row];
    owner[row] = to;
    weight[from] -= table.weight(row);
    weight[to] += table.weight(row);
    int[] places = place[row];
    for (int r = 0; r < places.length; r++) {
      if (top[from][r] == places[r]) {
        setTop(from, r, next(from, r, places[r] + 1));
      }
      if (places[r] < top[to][r]) {
        setTop(to, r, places[r]);
      }
    }
  }

  private int next(int group, int need, int from) {
    int at = from;
    while (at < owner.length && owner[order[need][at]] != group) {
      at++;
    }
    return at;
  }

  private void setTop(int group, int need, int at) {
    double now = at < owner.length ? amount[order[need][at]][need] : 0;
    running[group] += runningPrice[need] * (now - most[group][need]);
    shared[group] += sharedPrice[need] * (now - most[group][need]);
    most[group][need] = now;
    top[group][need] = at;
  }

  private double energy(double smoothing) {
    if (table.tail() == 0) {
      return highest(running, smoothing);
    }
    // CVaR is the least, over the levels, of a level plus the scaled mean excess over it.
    double least = Double.POSITIVE_INFINITY;
    for (int level = 0; level < (table.tail() == 1 ? 1 : k); level++) {
      double floor = table.tail() == 1 ? 0 : running[level];
      double excess = 0;
      for (int g = 0; g < k; g++) {
        excess += weight[g] * Math.max(0, running[g] - floor);
      }
      least = Math.min(least, floor + excess / table.tail());
    }
    return least + highest(shared, smoothing);
  }

  private static double highest(double[] values, double smoothing) {
    double highest = values[TableRows.dearest(values)];
    if (smoothing == 0) {
      return highest;
    }
    double sum = 0;
    for (double value : values) {
      sum += value == highest ? 1 : Math.exp((value - highest) / smoothing);
    }
    return highest + smoothing * Math.log(sum);
  }
}
