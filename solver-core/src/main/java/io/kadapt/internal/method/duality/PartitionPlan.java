package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;

/** A partition, and a solution of its program. */
record PartitionPlan(Partition partition, double[] solution) {
  Grouping grouping() {
    return partition.grouping();
  }

  Program program() {
    return partition.program();
  }

  double[][] points() {
    return program().points(solution);
  }

  double cost() {
    return program().cost(solution);
  }
}
