package io.kadapt.internal.master;

import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Recent;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The min-max path of one subset, by depth-first search. A scenario's table holds each arc's
 * detour, which is its cost beyond the shortest way to the target, and last the shortest cost of
 * all. A path's cost is that plus its detours, so any start of a path has a bound.
 */
final class PathMaster implements Master {
  /** Arc and scenario pairs tried before a MILP solver is likely to be faster. */
  private static final long MOST_WORK = 200_000_000;

  private static final double BETTER = Tolerances.COST_TIE / 10;

  private final Model model;
  private final Network network;
  private final double[] origin;

  /** Arcs are numbered by tail, nearest the target first, and then by nominal detour. */
  private final int[] variable;

  private final int[] entry;
  private final int[] tail;
  private final int[] head;
  private final int[] firstArc;
  private final int[] endArc;
  private final double[] distance;
  private final boolean[] visited;
  private final int[] path;
  private final int[] bestPath;
  private final double[][] bound;
  private final Recent<double[]> recent;
  private double[][] tables = new double[16][];
  private int scenarios;
  private int bestLength;
  private double limit;
  private long work;

  PathMaster(Model model, Network network) {
    this.model = model;
    this.network = network;
    origin = model.origin();
    recent = new Recent<>(origin.length);
    int vertices = network.vertices();
    distance = new double[vertices];
    visited = new boolean[vertices];
    path = new int[vertices];
    bestPath = new int[vertices];
    bound = new double[vertices + 1][16];
    variable = orderedArcs();
    entry = Arrays.stream(variable).map(model.objective()::entryOf).toArray();
    tail = Arrays.stream(variable).map(j -> network.tail()[j]).toArray();
    head = Arrays.stream(variable).map(j -> network.head()[j]).toArray();
    firstArc = new int[vertices];
    endArc = new int[vertices];
    for (int a = 0; a < variable.length; a++) {
      firstArc[tail[a]] = a > 0 && tail[a - 1] == tail[a] ? firstArc[tail[a]] : a;
      endArc[tail[a]] = a + 1;
    }
  }

  private int[] orderedArcs() {
    double[] nominal = model.set().nominal();
    double[] cost = new double[model.size()];
    Arrays.setAll(cost, j -> cost(model.objective().entryOf(j), nominal));
    int[] from = network.tail();
    int[] to = network.head();
    network.findDistances(from, to, cost, distance);
    return IntStream.range(0, cost.length)
        .filter(
            j -> from[j] >= 0 && from[j] != network.target() && Double.isFinite(distance[to[j]]))
        .boxed()
        .sorted(
            Comparator.<Integer>comparingDouble(j -> distance[from[j]])
                .thenComparingInt(j -> from[j])
                .thenComparingDouble(j -> cost[j] + distance[to[j]]))
        .mapToInt(j -> j)
        .toArray();
  }

  private double cost(int objectiveEntry, double[] scenario) {
    return objectiveEntry < 0 ? 0 : model.objective().coefficient(objectiveEntry, scenario);
  }

  private double[] table(Scenario scenario) {
    double[] table = scenario.lines();
    if (table == null) {
      table = new double[variable.length + 1];
      for (int a = 0; a < variable.length; a++) {
        table[a] = Math.max(0, cost(entry[a], scenario.values()));
      }
      network.findDistances(tail, head, table, distance);
      for (int a = 0; a < variable.length; a++) {
        table[a] += distance[head[a]] - distance[tail[a]];
      }
      Form objective = model.objective();
      table[variable.length] =
          distance[network.source()] + objective.value(origin, scenario.values());
      scenario.setLines(table);
    }
    return table;
  }

  @Override
  public MasterResult solve(
      Subset[] subsets, int changed, @Nullable MasterResult parent, double cutoff, Stop stop) {
    scenarios = subsets[0].size();
    if (tables.length < scenarios) {
      tables = new double[2 * scenarios][];
      Arrays.setAll(bound, depth -> new double[tables.length]);
    }
    int s = 0;
    for (Subset rest = subsets[0]; rest != null; rest = rest.older()) {
      tables[s] = table(rest.newest());
      bound[0][s] = tables[s][variable.length];
      if (bound[0][s++] >= cutoff) {
        return MasterResult.without(Outcome.NONE);
      }
    }
    limit = cutoff;
    bestLength = -1;
    work = 0;
    extend(network.source(), 0);
    if (work > MOST_WORK) {
      return MasterResult.without(Outcome.DOUBT);
    }
    if (bestLength < 0) {
      return MasterResult.without(Outcome.NONE);
    }
    return MasterResult.optimal(limit + BETTER, new double[][] {bestPoint()});
  }

  /** A path that holds every arc of the best one is the best one, since neither has a cycle. */
  private double[] bestPoint() {
    int hash = 0;
    for (int i = 0; i < bestLength; i++) {
      hash = 8191 * hash + bestPath[i] + 1;
    }
    double[] point = recent.get(hash);
    for (int i = 0; i < bestLength && point != null; i++) {
      point = point[variable[bestPath[i]]] == 1 ? point : null;
    }
    if (point == null) {
      point = origin.clone();
      for (int i = 0; i < bestLength; i++) {
        point[variable[bestPath[i]]] = 1;
      }
      recent.put(hash, point);
    }
    return point;
  }

  private void extend(int vertex, int depth) {
    double[] here = bound[depth];
    if (vertex == network.target()) {
      double worst = here[0];
      for (int s = 1; s < scenarios; s++) {
        worst = Math.max(worst, here[s]);
      }
      limit = worst - BETTER;
      bestLength = depth;
      System.arraycopy(path, 0, bestPath, 0, depth);
      return;
    }
    visited[vertex] = true;
    work += (long) (endArc[vertex] - firstArc[vertex]) * scenarios;
    double[] next = bound[depth + 1];
    for (int a = firstArc[vertex]; a < endArc[vertex] && work <= MOST_WORK; a++) {
      if (visited[head[a]]) {
        continue;
      }
      int s = 0;
      for (; s < scenarios; s++) {
        next[s] = here[s] + tables[s][a];
        if (next[s] >= limit) {
          break;
        }
      }
      if (s == scenarios) {
        path[depth] = a;
        extend(head[a], depth + 1);
      }
    }
    visited[vertex] = false;
  }
}
