package com.gurobi.gurobi;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.ScipSolver;
import io.kadapt.internal.milp.Stop;
import java.util.ArrayList;
import java.util.List;

/** SCIP answers in Gurobi's terms. An environment serves one model at a time. */
public class GRBModel {
  private final GRBEnv environment;
  private final Milp milp = new Milp();
  private final List<GRBConstr> rows = new ArrayList<>();
  private double cutoff = Double.POSITIVE_INFINITY;
  private GRBCallback callback;
  private MilpResult result;

  public GRBModel(GRBEnv environment) {
    if (!environment.inUse.compareAndSet(false, true)) {
      GRBEnv.log("shared");
      throw new IllegalStateException("two calls share an environment");
    }
    this.environment = environment;
  }

  public void dispose() {
    environment.inUse.set(false);
  }

  public void set(GRB.IntParam name, int value) {}

  public void set(GRB.DoubleParam name, double value) {
    cutoff = name == GRB.DoubleParam.Cutoff ? unbounded(value) : cutoff;
  }

  public void setCallback(GRBCallback callback) {
    this.callback = callback;
  }

  public GRBVar[] addVars(double[] lower, double[] upper, double[] cost, char[] type, String[] names) {
    GRBVar[] added = new GRBVar[cost.length];
    for (int j = 0; j < added.length; j++) {
      boolean whole = type[j] == GRB.INTEGER;
      added[j] = new GRBVar(milp.addColumn(unbounded(lower[j]), unbounded(upper[j]), whole, cost[j]));
    }
    return added;
  }

  public GRBConstr addConstr(GRBLinExpr sum, char sense, double side, String name) {
    sum.terms.forEach(milp::addEntry);
    milp.endRow(
        sense == GRB.LESS_EQUAL ? Double.NEGATIVE_INFINITY : side,
        sense == GRB.GREATER_EQUAL ? Double.POSITIVE_INFINITY : side);
    rows.add(new GRBConstr());
    return rows.get(rows.size() - 1);
  }

  public void optimize() {
    milp.watch(
        Milp.Watcher.of(
            point -> {
              callback.point = point;
              callback.best = milp.objective(point);
              callback.call(GRB.CB_MIPSOL);
            },
            bound -> callback.bound = bound));
    int where = milp.linear() ? GRB.CB_SIMPLEX : GRB.CB_MIP;
    result = new ScipSolver().solve(milp, cutoff, Stop.NEVER.or(() -> callback.call(where)));
    for (int i = 0; i < result.multipliers().length; i++) {
      rows.get(i).multiplier = new double[] {result.multipliers()[i]};
    }
  }

  public int get(GRB.IntAttr name) {
    if (name == GRB.IntAttr.SolCount) {
      return result.hasPoint() ? 1 : 0;
    }
    return switch (result.outcome()) {
      case OPTIMAL -> GRB.Status.OPTIMAL;
      case NONE -> Double.isFinite(cutoff) ? GRB.Status.CUTOFF : GRB.Status.INFEASIBLE;
      case UNBOUNDED -> GRB.Status.UNBOUNDED;
      case STOPPED -> GRB.Status.INTERRUPTED;
      case DOUBT -> GRB.Status.NUMERIC;
    };
  }

  /** ObjBound, which does not depend on there being a solution. */
  public double get(GRB.DoubleAttr name) {
    return Math.max(-GRB.INFINITY, result.bound());
  }

  public double[] get(GRB.DoubleAttr name, GRBVar[] variables) throws GRBException {
    if (!result.hasPoint()) {
      throw new GRBException(GRB.Error.DATA_NOT_AVAILABLE);
    }
    return result.point();
  }

  private static double unbounded(double value) {
    return Math.abs(value) < GRB.INFINITY ? value : value * Double.POSITIVE_INFINITY;
  }
}
