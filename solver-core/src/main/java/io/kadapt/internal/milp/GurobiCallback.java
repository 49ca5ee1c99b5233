package io.kadapt.internal.milp;

import com.gurobi.gurobi.GRB;
import com.gurobi.gurobi.GRBCallback;
import com.gurobi.gurobi.GRBException;
import com.gurobi.gurobi.GRBVar;
import io.kadapt.internal.numeric.Tolerances;
import org.jspecify.annotations.Nullable;

/** Passes on the points and bounds of one optimization, and ends it at the stop. */
final class GurobiCallback extends GRBCallback {
  private final Milp milp;
  private final GRBVar[] columns;
  private final Milp.@Nullable Watcher watcher;
  private final Stop stop;
  private double reported = Double.NEGATIVE_INFINITY;
  private @Nullable Throwable failure;

  GurobiCallback(Milp milp, GRBVar[] columns, Milp.@Nullable Watcher watcher, Stop stop) {
    this.milp = milp;
    this.columns = columns;
    this.watcher = watcher;
    this.stop = stop;
  }

  /** Gurobi gives 1e100, with either sign, for a value that it does not have. */
  static boolean known(double value) {
    return Math.abs(value) < GRB.INFINITY;
  }

  /** An exception cannot pass through native code, so it ends the solve and is thrown after it. */
  @Override
  protected void callback() {
    try {
      if (failure == null && watcher != null) {
        report(watcher);
      }
      if (failure != null || stop.reached()) {
        abort();
      }
    } catch (RuntimeException | Error e) {
      failure = e;
      abort();
    }
  }

  private void report(Milp.Watcher listener) {
    try {
      if (where == GRB.CB_MIPSOL) {
        listener.point(milp.snapped(getSolution(columns)));
      } else if (where == GRB.CB_MIP) {
        double bound = getDoubleInfo(GRB.CB_MIP_OBJBND);
        double best = getDoubleInfo(GRB.CB_MIP_OBJBST);
        // A bound that has met the best point comes with the result, where it is checked.
        if (known(bound) && bound > reported && !(known(best) && Tolerances.meets(bound, best))) {
          reported = bound;
          listener.bound(bound);
        }
      }
    } catch (GRBException e) {
      // The best point and the bound still come with the answer.
    }
  }

  void rethrow() {
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure instanceof RuntimeException exception) {
      throw exception;
    }
  }
}
