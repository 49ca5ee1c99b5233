package com.gurobi.gurobi;

/** Each value can be read only where Gurobi's table of callback codes has it. */
public abstract class GRBCallback {
  protected int where;
  double bound = -GRB.INFINITY;
  double best = GRB.INFINITY;
  double[] point = {};
  boolean aborted;

  protected abstract void callback();

  protected double getDoubleInfo(int what) throws GRBException {
    if (where != GRB.CB_MIP || (what != GRB.CB_MIP_OBJBND && what != GRB.CB_MIP_OBJBST)) {
      throw new GRBException(GRB.Error.INVALID_ARGUMENT);
    }
    return what == GRB.CB_MIP_OBJBND ? bound : best;
  }

  protected double[] getSolution(GRBVar[] variables) throws GRBException {
    if (where != GRB.CB_MIPSOL) {
      throw new GRBException(GRB.Error.INVALID_ARGUMENT);
    }
    return point.clone();
  }

  protected void abort() {
    aborted = true;
  }

  /** Whether the optimization is to end. */
  boolean call(int from) {
    where = from;
    callback();
    return aborted;
  }
}
