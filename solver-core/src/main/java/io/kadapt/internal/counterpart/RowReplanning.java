package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import java.util.Arrays;

/**
 * The best policy for each row of a table, under one first stage. Each row is solved afresh, so
 * that this can check the solve's quicker ways.
 */
public final class RowReplanning {
  private final Model model;
  private final TableRows table;
  private final double[] firstStage;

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

  public void solve(int row, MilpSolver solver, Stop stop) {
    TableRows own = table.alone(row);
    TableProgram program = new TableProgram(model, own, own.all()).withFirstStage(firstStage);
    TableProgram.Solution solution = program.solve(solver, stop);
    // The tolerance is for serving a row at all, and not for serving it more cheaply.
    boolean served = Double.isFinite(costs[row]) && solution.outcome() == Outcome.NONE;
    if (!solution.hasPoints() && solution.outcome() != Outcome.UNBOUNDED && !served) {
      solution = program.loosened().solve(solver, stop);
    }
    bounds[row] = solution.bound();
    if (solution.outcome() == Outcome.UNBOUNDED) {
      costs[row] = Double.NEGATIVE_INFINITY;
    } else if (solution.hasPoints() && model.admits(solution.points()[0])) {
      costs[row] = Math.min(costs[row], own.costs(model, solution.points()[0], own.all())[0]);
    }
  }
}
