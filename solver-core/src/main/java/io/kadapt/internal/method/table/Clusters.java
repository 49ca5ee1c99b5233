package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.uncertainty.Assignment;
import java.util.Arrays;

/** Quick policies for the clusters of k-means, again and again from other seeds. */
public final class Clusters extends TableHeuristic {
  public Clusters(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    for (int restart = 0; live(); restart++) {
      int[][] groups = KMeans.groups(model, table, k, restart, random);
      double[][] near = new double[groups.length][];
      Arrays.fill(near, incumbent().point(0));
      // A first stage at hand saves the hard part of the program.
      boolean reusing = restart % 4 != 1;
      Assignment plan = solve(groups, near, j -> reusing && model.binary(j));
      if (plan != null) {
        alternate(plan);
      }
    }
  }
}
