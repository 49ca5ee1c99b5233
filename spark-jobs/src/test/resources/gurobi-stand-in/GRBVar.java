package com.gurobi.gurobi;

public class GRBVar {
  final int index;

  GRBVar(int index) {
    this.index = index;
  }

  public void set(GRB.DoubleAttr name, double value) {}
}
