package com.gurobi.gurobi;

import java.util.LinkedHashMap;
import java.util.Map;

public class GRBLinExpr {
  final Map<Integer, Double> terms = new LinkedHashMap<>();

  public void addTerm(double coefficient, GRBVar variable) {
    terms.merge(variable.index, coefficient, Double::sum);
  }
}
