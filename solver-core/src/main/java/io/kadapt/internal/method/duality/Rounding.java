package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.NeighbourhoodSearch;
import io.kadapt.internal.milp.Reduction;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Solvers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rounds a fractional policy: it takes the binary variables from the largest value down, and
 * propagates. Guarding against every parameter at its worst at once lets the propagation see the
 * uncertain rows.
 */
public final class Rounding {
  private Rounding() {}

  /**
   * One policy near these {@code values} of the variables, or null. It is not yet verified.
   *
   * @param settled variables whose values are whole, and go before all others
   */
  public static double @Nullable [][] of(
      double[] values, int[] settled, Solvers solvers, RandomGenerator random, Stop stop) {
    Model model = solvers.model();
    Program program =
        RobustProgram.over(model, List.of(Cell.box(model.set(), solvers.programs(), stop)));
    Milp milp = program.milp();
    Reduction reduction = new Reduction(milp);
    if (!reduction.propagate()) {
      return null;
    }
    List<Integer> order =
        IntStream.range(0, model.size())
            .filter(model::binary)
            .boxed()
            .sorted(
                Comparator.comparingDouble((Integer j) -> -values[j])
                    .thenComparingDouble(milp::cost))
            .toList();
    for (int j : settled) {
      reduction.tryFixing(j, values[j]);
    }
    for (int j : order) {
      if (reduction.free(j) && (values[j] > 0.5 || meetsDemand(milp, j)) && !stop.reached()) {
        reduction.tryFixing(j, 1);
      }
    }
    double[] whole = new double[milp.columns()];
    for (int i = order.size() - 1; i >= 0; i--) {
      int j = order.get(i);
      if (reduction.free(j)
          && (stop.reached() || !(reduction.tryFixing(j, 0) || reduction.tryFixing(j, 1)))) {
        return null;
      }
      whole[j] = reduction.end(j, true);
    }
    double[] solution =
        new NeighbourhoodSearch(solvers.library(), false, random)
            .complete(
                milp,
                whole,
                j -> j < model.size() && model.binary(j),
                Double.POSITIVE_INFINITY,
                stop);
    return solution == null ? null : program.points(solution);
  }

  /** Whether it is in an equality that zeros cannot meet. While it is free, that row is open. */
  private static boolean meetsDemand(Milp milp, int j) {
    return Arrays.stream(milp.rowsByColumn()[j])
        .anyMatch(i -> milp.rowLower(i) == milp.rowUpper(i) && milp.rowLower(i) != 0);
  }
}
