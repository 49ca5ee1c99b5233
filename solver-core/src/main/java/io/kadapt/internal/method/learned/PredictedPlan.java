package io.kadapt.internal.method.learned;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.NeighbourhoodSearch;
import io.kadapt.internal.milp.Reduction;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rounds the prediction to a first plan: it takes the binary variables from the likeliest down, and
 * propagates. Guarding against every parameter at its worst at once lets the propagation see the
 * uncertain rows.
 */
public final class PredictedPlan extends Resumable {
  /** It gives up after this long. Unless there are general integers, it needs only one LP. */
  private static final long MOST_NANOS = 150_000_000;

  public PredictedPlan(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    double[] use = board.shared().predictedUse.get();
    RobustProgram program =
        RobustProgram.over(model, List.of(Cell.box(model.set(), solvers().programs(), stop())));
    Milp milp = program.milp();
    Reduction reduction = new Reduction(milp);
    if (!reduction.propagate()) {
      return;
    }
    List<Integer> order =
        IntStream.range(0, use.length)
            .filter(model::binary)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -use[j]))
            .toList();
    for (int j : order) {
      if (reduction.free(j) && (use[j] > 0.5 || meetsDemand(milp, j)) && goesOn()) {
        reduction.tryFixing(j, 1);
      }
    }
    double[] values = new double[milp.columns()];
    for (int i = order.size() - 1; i >= 0; i--) {
      int j = order.get(i);
      if (reduction.free(j)
          && !(goesOn() && (reduction.tryFixing(j, 0) || reduction.tryFixing(j, 1)))) {
        return;
      }
      values[j] = reduction.end(j, true);
    }
    double[] solution =
        new NeighbourhoodSearch(solvers().library(), false, board.random())
            .complete(
                milp,
                values,
                j -> j < use.length && model.binary(j),
                Double.POSITIVE_INFINITY,
                within(MOST_NANOS - nanos()));
    if (solution != null) {
      offer(program.points(solution));
    }
  }

  private boolean goesOn() {
    return live() && nanos() < MOST_NANOS;
  }

  /** Whether it is in an equality that zeros cannot meet. While it is free, that row is open. */
  private static boolean meetsDemand(Milp milp, int j) {
    return Arrays.stream(milp.rowsByColumn()[j])
        .anyMatch(i -> milp.rowLower(i) == milp.rowUpper(i) && milp.rowLower(i) != 0);
  }
}
