package com.gurobi.gurobi;

public class GRBConstr {
  double[] multiplier = {};

  public double get(GRB.DoubleAttr name) throws GRBException {
    if (multiplier.length == 0) {
      throw new GRBException(GRB.Error.DATA_NOT_AVAILABLE);
    }
    return multiplier[0];
  }
}
