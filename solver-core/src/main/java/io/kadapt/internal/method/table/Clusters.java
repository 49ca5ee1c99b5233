package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.search.Incumbent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Plans from nothing: one policy for the whole table, and then policies for the clusters of
 * k-means, again and again from other seeds.
 */
public final class Clusters extends TableHeuristic {
  /** The centres are fitted to at most this many rows. */
  private static final int SAMPLE = 1000;

  private static final int ITERATIONS = 8;

  private int restarts;

  public Clusters(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    int[][] whole = {table.all()};
    board
        .shared()
        .brokenStart
        .find()
        .ifPresent(start -> solve(whole, new double[][] {start}, model::integer));
    if (board.incumbent().best() == null || k == 1) {
      solve(whole, null, j -> false);
    }
    for (; k > 1 && live() && (restarts == 0 || board.k() != Board.ANY); restarts++) {
      int[][] groups = Assignment.groups(cluster());
      Incumbent.Verified best = board.incumbent().best();
      // A first stage at hand saves the hard part of the program.
      boolean reusing = best != null && restarts % 4 != 1;
      double[][] near = new double[groups.length][];
      Arrays.fill(near, best == null ? model.origin() : best.points()[0]);
      Assignment plan = solve(groups, best == null ? null : near, j -> reusing && model.integer(j));

      if (plan != null) {
        alternate(plan);
      }
    }
  }

  /** By row, its cluster. Each restart stretches the parameters a little differently. */
  private int[] cluster() {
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
      double[] seed = table.centre(sample[drawn(distances)]);
      centres.add(seed);
      Arrays.setAll(
          distances, i -> Math.min(distances[i], distance(table.centre(sample[i]), seed, scale)));
    }
    for (int round = 0; round < ITERATIONS && live(); round++) {
      int[][] groups = Assignment.groups(nearest(sample, centres, scale));
      for (int g = 0; g < groups.length; g++) {
        centres.set(g, table.mean(Arrays.stream(groups[g]).map(i -> sample[i]).toArray()));
      }
    }
    return nearest(table.all(), centres, scale);
  }

  /** A place, drawn in proportion to its weight. */
  private int drawn(double[] weights) {
    double left = random.nextDouble() * Arrays.stream(weights).sum();
    int place = 0;
    while (place < weights.length - 1 && left >= weights[place]) {
      left -= weights[place++];
    }
    return place;
  }

  private int[] nearest(int[] rows, List<double[]> centres, double[] scale) {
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
