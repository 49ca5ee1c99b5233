package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.model.TableRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Among the plans whose policies serve what these points serve, within the same cap, the one whose
 * given policy is cheapest on one day. Each method returns no points if it finds none.
 */
public final class CheapestTie {
  private static final double[][] NONE = {};

  private final Model model;
  private final double[][] points;
  private final double cap;
  private final int policy;
  private final double[] day;
  private final boolean freeIntegers;

  public CheapestTie(
      Model model, double[][] points, double cap, int policy, double[] day, boolean freeIntegers) {
    this.model = model;
    this.points = points;
    this.cap = cap;
    this.policy = policy;
    this.day = day;
    this.freeIntegers = freeIntegers;
  }

  public double[][] overTable(MilpSolver solver, Stop stop) {
    TableRows table = model.set().table().orElseThrow();
    double[][] costs =
        Arrays.stream(points).map(p -> table.costs(model, p, table.all())).toArray(double[][]::new);
    int[] owner = new int[table.size()];
    for (int i = 0; i < owner.length; i++) {

      for (int k = 1; k < points.length; k++) {
        owner[i] = costs[k][i] < costs[owner[i]][i] ? k : owner[i];
      }
    }
    int[] used =
        IntStream.range(0, points.length)
            .filter(k -> Arrays.stream(owner).anyMatch(own -> own == k))
            .toArray();
    int[] all = IntStream.concat(IntStream.of(policy), Arrays.stream(used)).distinct().toArray();
    int[][] groups = new int[all.length][];
    Arrays.setAll(
        groups, g -> Arrays.stream(table.all()).filter(i -> owner[i] == all[g]).toArray());
    if (groups[0].length == 0) {
      groups[0] =
          new int[] {TableRows.dearest(Arrays.stream(costs[policy]).map(c -> -c).toArray())};
    }
    double[][] near = Arrays.stream(all).mapToObj(k -> points[k]).toArray(double[][]::new);
    return new TableProgram(model, table, groups)
        .near(near)
        .holding(j -> !freeIntegers && model.integer(j), near)
        .cheapestAt(0, day, cap)
        .solve(solver, stop)
        .points();
  }

  public double[][] overSet(MilpSolver solver, MilpSolver forCells, Stop stop) {
    List<double[]> kept = new ArrayList<>();
    List<Cell> cells = new ArrayList<>();
    for (int step = 0; step < points.length; step++) {
      double[] point = points[(policy + step) % points.length];
      List<SetRow> cuts = points.length == 1 ? List.of() : Cell.served(model, point, cap, 0);
      Cell cell = new Cell(model.set(), cuts, forCells, stop);
      if (cuts.isEmpty() || !cell.empty()) {
        kept.add(point);
        cells.add(cell);
      } else if (step == 0) {
        return NONE;
      }
    }
    RobustProgram program = RobustProgram.cheapestAt(model, cells, cap, 0, day);
    Milp milp = program.milp();
    double[] values = program.columns(kept.toArray(double[][]::new));
    for (int j = 0; !freeIntegers && j < milp.columns(); j++) {
      if (milp.integer(j)) {
        milp.setBounds(j, values[j], values[j]);
      }
    }
    MilpResult result =
        solver.solve(freeIntegers ? milp : milp.relax(), Double.POSITIVE_INFINITY, stop);
    return result.hasPoint() ? program.points(result.point()) : NONE;
  }
}
