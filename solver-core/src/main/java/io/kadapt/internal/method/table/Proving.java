package io.kadapt.internal.method.table;

import io.kadapt.internal.milp.Milp;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** Passes on what a long solve finds on its way. */
record Proving(DoubleConsumer bounds, Consumer<double[]> points) implements Milp.Watcher {
  @Override
  public void point(double[] point) {
    points.accept(point);
  }

  @Override
  public void bound(double bound) {
    bounds.accept(bound);
  }
}
