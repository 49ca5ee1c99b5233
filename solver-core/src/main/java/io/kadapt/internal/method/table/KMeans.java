package io.kadapt.internal.method.table;

import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.uncertainty.Assignment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/** Clusters of a table's rows, from seeds that are drawn far apart. */
final class KMeans {
  /** The centres are fitted to at most this many rows. */
  private static final int SAMPLE = 1000;

  private static final int ITERATIONS = 8;

  private KMeans() {}

  /**
   * At most {@code k} groups of rows. Each restart stretches the parameters a little differently.
   */
  static int[][] groups(Model model, TableRows table, int k, int restarts, RandomGenerator random) {
    double[] scale = new double[model.set().size()];
    Arrays.setAll(
        scale,
        p -> {
          double range = model.set().upper(p) - model.set().lower(p);
          return range == 0
              ? 0
              : (restarts == 0 ? 1 : Math.exp(0.5 * random.nextGaussian())) / range;
        });
    int[] sample =
        table.size() <= SAMPLE ? table.all() : random.ints(SAMPLE, 0, table.size()).toArray();
    List<double[]> centres = new ArrayList<>();
    double[] distances = new double[sample.length];
    Arrays.fill(distances, Double.MAX_VALUE / sample.length);
    while (centres.size() < k) {
      double[] seed = table.centre(sample[drawn(distances, random)]);
      centres.add(seed);
      Arrays.setAll(
          distances, i -> Math.min(distances[i], distance(table.centre(sample[i]), seed, scale)));
    }
    for (int round = 0; round < ITERATIONS; round++) {
      int[][] groups = Assignment.groups(nearest(table, sample, centres, scale));
      for (int g = 0; g < groups.length; g++) {
        centres.set(g, table.mean(Arrays.stream(groups[g]).map(i -> sample[i]).toArray()));
      }
    }
    return Assignment.groups(nearest(table, table.all(), centres, scale));
  }

  /** A place, drawn in proportion to its weight. */
  private static int drawn(double[] weights, RandomGenerator random) {
    double left = random.nextDouble() * Arrays.stream(weights).sum();
    int place = 0;
    while (place < weights.length - 1 && left >= weights[place]) {
      left -= weights[place++];
    }
    return place;
  }

  private static int[] nearest(
      TableRows table, int[] rows, List<double[]> centres, double[] scale) {
    double[] nearness = new double[centres.size()];
    int[] owner = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      double[] row = table.centre(rows[i]);
      Arrays.setAll(nearness, c -> -distance(row, centres.get(c), scale));
      owner[i] = TableRows.dearest(nearness);
    }
    return owner;
  }

  private static double distance(double[] one, double[] other, double[] scale) {
    double sum = 0;
    for (int p = 0; p < scale.length; p++) {
      double step = scale[p] * (one[p] - other[p]);
      sum += step * step;
    }
    return sum;
  }
}
