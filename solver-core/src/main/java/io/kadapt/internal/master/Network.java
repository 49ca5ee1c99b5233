package io.kadapt.internal.master;

import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model recognised as a shortest-path problem: binary second-stage variables with costs that are
 * never negative, whose only rows send one unit of flow through a graph. A row is a vertex and a
 * variable is an arc; a variable that is in no row has −1 at both ends.
 */
record Network(int vertices, int source, int target, int[] tail, int[] head) {
  /** The path search recurses once per vertex. */
  private static final int MOST_VERTICES = 2000;

  static @Nullable Network find(Model model) {
    List<Constraint> rows = model.certainRows();
    if (model.hasFirstStage() || model.hasUncertainRows() || rows.size() > MOST_VERTICES) {
      return null;
    }
    int[] tail = new int[model.size()];
    int[] head = new int[model.size()];
    Arrays.fill(tail, -1);
    Arrays.fill(head, -1);
    int source = -1;
    int target = -1;
    // A row reads in − out + supply ≤ 0. The rows sum to 0 ≤ 0, so each holds with equality.
    for (int v = 0; v < rows.size(); v++) {
      Form form = rows.get(v).form();
      double unit = form.entries() > 1 ? Math.abs(form.nominal(1)) : 1;
      for (int e = 1; e < form.entries(); e++) {
        int[] end = form.nominal(e) > 0 ? head : tail;
        if (Math.abs(form.nominal(e)) != unit || end[form.variable(e)] >= 0) {
          return null;
        }
        end[form.variable(e)] = v;
      }
      if (form.nominal(0) == unit && source < 0) {
        source = v;
      } else if (form.nominal(0) == -unit && target < 0) {
        target = v;
      } else if (form.nominal(0) != 0) {
        return null;
      }
    }
    for (int j = 0; j < model.size(); j++) {
      int e = model.objective().entryOf(j);
      boolean neverNegative = e < 0 || model.objective().extreme(e, model.set(), false) >= 0;
      boolean arc = model.binary(j) && neverNegative && (tail[j] < 0) == (head[j] < 0);
      if (!arc && !(model.fixed(j) && tail[j] < 0 && head[j] < 0)) {
        return null;
      }
    }
    return source < 0 || target < 0 ? null : new Network(rows.size(), source, target, tail, head);
  }

  /**
   * Distances to the target over the given arcs, by Bellman–Ford. With the arcs nearest the target
   * first, that takes two or three sweeps.
   */
  void findDistances(int[] from, int[] to, double[] cost, double[] distance) {
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    distance[target] = 0;
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int a = 0; a < from.length; a++) {
        if (from[a] >= 0 && cost[a] + distance[to[a]] < distance[from[a]]) {
          distance[from[a]] = cost[a] + distance[to[a]];
          changed = true;
        }
      }
    }
  }
}
