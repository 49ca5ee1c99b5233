package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.NeighbourhoodSearch;
import io.kadapt.internal.milp.Reduction;
import io.kadapt.internal.milp.Stop;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A first plan, from guarding against every parameter at its worst at once (Soyster). It fixes the
 * integer variables one by one, each in the direction that endangers fewer rows, and propagates.
 * That takes milliseconds, where loading a library takes most of a second. Only if it fails is a
 * library asked.
 */
public final class PlainPlan extends Resumable {
  /** A variable that fits at neither end is fixed first in the next dive. */
  private static final int MOST_DIVES = 10;

  /** In a smaller model the one-policy program has a solution at once. */
  private static final int FEWEST_FOR_LIBRARY = 150;

  public PlainPlan(Board board) {
    super(board);
  }

  private boolean planned() {
    return board.incumbent().best() != null;
  }

  @Override
  protected void run() {
    Stop stop = stop().or(this::planned);
    if (stop.reached()) {
      return;
    }
    Program program =
        RobustProgram.over(model, List.of(Cell.box(model.set(), solvers().programs(), stop)));
    for (boolean tiesUp : new boolean[] {false, true}) {
      double[] solution = planned() ? null : dive(program.milp(), tiesUp, stop);
      if (solution != null) {
        offer(program.points(solution));
      }
    }

    if (!planned()
        && model.size() >= FEWEST_FOR_LIBRARY
        && !model.set().region().rows().isEmpty()) {
      MilpResult any =
          solvers()
              .library()
              .solve(
                  program.milp().withoutCosts().limitNodes(Integer.MAX_VALUE - 1),
                  Double.POSITIVE_INFINITY,
                  stop);
      if (any.hasPoint()) {
        offer(program.points(any.point()));
      }
    }
  }

  /** Where both directions endanger as many rows, the cost decides, unless {@code tiesUp}. */
  private double @Nullable [] dive(Milp milp, boolean tiesUp, Stop stop) {
    int[] pull = pull(milp);
    List<Integer> order =
        IntStream.range(0, milp.columns())
            .filter(milp::integer)
            .boxed()
            .sorted(
                Comparator.comparingInt((Integer j) -> -Math.abs(pull[j]))
                    .thenComparingDouble(j -> -Math.abs(milp.cost(j))))
            .collect(Collectors.toCollection(ArrayList::new));
    for (int dive = 0; dive < MOST_DIVES && !stop.reached(); dive++) {
      Reduction reduction = new Reduction(milp);
      if (!reduction.propagate()) {
        return null;
      }
      double[] values = new double[pull.length];
      int fixed = 0;
      for (; fixed < order.size() && (fixed % 64 > 0 || !stop.reached()); fixed++) {
        int j = order.get(fixed);
        boolean up = pull[j] > 0 || (pull[j] == 0 && (tiesUp || milp.cost(j) < 0));
        if (reduction.free(j)
            && !reduction.tryFixing(j, reduction.end(j, up))
            && !reduction.tryFixing(j, reduction.end(j, !up))) {
          break;
        }
        values[j] = reduction.end(j, up);
      }
      if (fixed == order.size()) {
        return new NeighbourhoodSearch(solvers().library(), false, board.random())
            .complete(milp, values, j -> true, Double.POSITIVE_INFINITY, stop);
      }
      order.add(0, order.remove(fixed));
    }
    return null;
  }

  /** By column: the rows that lowering it can break, less those that raising it can. */
  private static int[] pull(Milp milp) {
    int[] pull = new int[milp.columns()];
    for (int i = 0; i < milp.rows(); i++) {
      int sides =
          (Double.isFinite(milp.rowLower(i)) ? 1 : 0) - (Double.isFinite(milp.rowUpper(i)) ? 1 : 0);
      for (int e = milp.start(i); e < milp.start(i + 1); e++) {
        pull[milp.column(e)] += milp.value(e) > 0 ? sides : -sides;
      }
    }
    return pull;
  }
}
