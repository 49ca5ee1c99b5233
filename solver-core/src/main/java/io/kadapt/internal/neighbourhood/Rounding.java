package io.kadapt.internal.neighbourhood;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Reduction;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Solvers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fixes integer variables one by one and propagates, which takes milliseconds and no library.
 * Guarding against every parameter at its worst at once lets the propagation see the uncertain
 * rows. The policies that it gives are not yet verified.
 */
public final class Rounding {
  /** A variable that fits at neither end is fixed first in the next dive. */
  private static final int MOST_DIVES = 10;

  private final Model model;
  private final Program program;
  private final Milp milp;
  private final NeighbourhoodSearch search;
  private final Stop stop;

  public Rounding(Solvers solvers, RandomGenerator random, Stop stop) {
    this.stop = stop;
    model = solvers.model();
    program = RobustProgram.overBox(model, solvers.programs(), stop);
    milp = program.milp();
    search = new NeighbourhoodSearch(solvers.library(), false, random);
  }

  public Program program() {
    return program;
  }

  /**
   * Each variable goes the way that endangers fewer rows. In a tie the cost decides, unless {@code
   * tiesUp}.
   */
  public Optional<double[][]> safest(boolean tiesUp) {
    int[] pull = pull(milp);
    return dive(
        IntStream.range(0, milp.columns())
            .filter(milp::integer)
            .boxed()
            .sorted(
                Comparator.comparingInt((Integer j) -> -Math.abs(pull[j]))
                    .thenComparingDouble(j -> -Math.abs(milp.cost(j)))),
        j -> pull[j] > 0 || (pull[j] == 0 && (tiesUp || milp.cost(j) < 0)));
  }

  /**
   * The binary variables go up from the largest of these values down, and then the rest go down.
   *
   * @param settled variables whose values are whole, and go before all others
   */
  public Optional<double[][]> near(double[] values, Set<Integer> settled) {
    IntPredicate up = j -> values[j] > 0.5 || (!settled.contains(j) && meetsDemand(milp, j));
    return dive(
        IntStream.range(0, model.size())
            .filter(model::binary)
            .boxed()
            .sorted(
                Comparator.comparingInt((Integer j) -> settled.contains(j) ? 0 : up.test(j) ? 1 : 2)
                    .thenComparingDouble(j -> up.test(j) ? -values[j] : values[j])
                    .thenComparingDouble(j -> up.test(j) ? milp.cost(j) : -milp.cost(j))),
        up);
  }

  private Optional<double[][]> dive(Stream<Integer> columns, IntPredicate upwards) {
    List<Integer> order = columns.collect(Collectors.toCollection(ArrayList::new));
    for (int dive = 0; dive < MOST_DIVES && !stop.reached(); dive++) {
      Reduction reduction = new Reduction(milp);
      if (!reduction.propagate()) {
        break;
      }
      double[] values = new double[milp.columns()];
      int fixed = 0;
      for (; fixed < order.size() && (fixed % 64 > 0 || !stop.reached()); fixed++) {
        int j = order.get(fixed);
        boolean up = upwards.test(j);
        if (reduction.free(j)
            && !reduction.tryFixing(j, reduction.end(j, up))
            && !reduction.tryFixing(j, reduction.end(j, !up))) {
          break;
        }
        values[j] = reduction.end(j, up);
      }
      if (fixed == order.size()) {
        return Optional.ofNullable(
                search.complete(
                    milp, values, Set.copyOf(order)::contains, Double.POSITIVE_INFINITY, stop))
            .map(program::points);
      }
      order.add(0, order.remove(fixed));
    }
    return Optional.empty();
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

  /** Whether it is in an equality that zeros cannot meet. While it is free, that row is open. */
  private static boolean meetsDemand(Milp milp, int j) {
    return Arrays.stream(milp.rowsByColumn()[j])
        .anyMatch(i -> milp.rowLower(i) == milp.rowUpper(i) && milp.rowLower(i) != 0);
  }
}
