package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.model.Risk;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The best policy for each row of a table, under one first stage. */
public final class RowReplanning {
  /** Only so many policies are tried on the other rows, since each trial scans the table. */
  private static final int MOST_SCANNED = 100;

  /** More policies than this are not worth listing. */
  private static final int MOST_LISTED = 500;

  private final Model model;
  private final TableRows table;
  private final double[] firstStage;
  private final Map<DoubleBuffer, double[]> policies = new LinkedHashMap<>();

  /** By row, the least cost that a policy is known to attain; −∞ if it is unbounded. */
  public final double[] costs;

  /** By row, a cost that no policy is below; +∞ if none serves it. */
  public final double[] bounds;

  public RowReplanning(Model model, TableRows table, double[] firstStage) {
    this.model = model;
    this.table = table;
    this.firstStage = firstStage;
    costs = new double[table.size()];
    bounds = new double[table.size()];
    Arrays.fill(costs, Double.POSITIVE_INFINITY);
    Arrays.fill(bounds, Double.NEGATIVE_INFINITY);
  }

  /** Solves a row. For the worst case, its policy may spare other rows their own. */
  public void solve(int row, MilpSolver solver, Stop stop) {
    TableRows own = table.with(new double[][] {table.centre(row)}, new double[] {1}, Risk.WORST);
    TableProgram program = new TableProgram(model, own, own.all()).withFirstStage(firstStage);
    TableProgram.Solution solution = program.solve(solver, stop);
    if (!solution.hasPoints() && solution.outcome() != Outcome.UNBOUNDED) {
      solution = program.loosened().solve(solver, stop);
    }
    bounds[row] = solution.bound();
    if (solution.outcome() == Outcome.UNBOUNDED) {
      costs[row] = Double.NEGATIVE_INFINITY;
    } else if (solution.hasPoints() && model.admits(solution.points()[0])) {
      double[] point = solution.points()[0];
      int[] rows =
          table.tail() == 0 && policies.size() < MOST_SCANNED ? table.all() : new int[] {row};
      double[] served = table.costs(model, point, rows);
      for (int i = 0; i < rows.length; i++) {
        costs[rows[i]] = Math.min(costs[rows[i]], served[i]);
      }
      if (policies.size() <= MOST_LISTED) {
        policies.putIfAbsent(DoubleBuffer.wrap(point), point);
      }
    }
  }

  /** The policies that attain {@link #costs}, or none if they are too many to list. */
  public double[][] policies() {
    return policies.size() > MOST_LISTED
        ? new double[0][]
        : policies.values().toArray(double[][]::new);
  }
}
