package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.neighbourhood.Difficulty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * Sample average approximation: the extensive form of a few rows, with continuous recourse,
 * proposes a first stage that is then judged on all rows. The sample grows while its answers gain
 * nothing. Once its program is slow, only a part of the best first stage is freed.
 */
public final class SampleAverages extends RowMethod {
  /** The share of the horizon for one program. */
  private static final double STEP = 0.05;

  private static final int FIRST_SIZE = 3;
  private static final double FIRST_FREED = 20;
  private static final double GROWTH = 1.2;

  /** The columns of a sample's program beyond which even its LP takes longer than a step. */
  private static final int MOST_COLUMNS = 30_000;

  private final int[] integers;

  public SampleAverages(Board board, SharedRows shared) {
    super(board, shared);
    integers = FirstStages.integers(model);
  }

  @Override
  void run(RowSolver solver) {

    double most =
        Math.min(
            table.size(), FIRST_SIZE + MOST_COLUMNS / (1.0 + model.size() - model.firstStage()));
    double size = Math.min(most, FIRST_SIZE);
    Difficulty freed = new Difficulty(FIRST_FREED / integers.length, 1.0 / integers.length, 1);
    while (live()) {
      RowCosts known = shared.best();
      RowCosts best =
          known != null
              ? known
              : solver.judge(Objects.requireNonNull(solver.start()), Double.POSITIVE_INFINITY);
      TableRows sample = sample(best.bounds, (int) size);
      BitSet held = held(best.firstStage, freed.value());
      double[] point = solver.point(best.firstStage);
      Stop step = within(board.share(STEP));
      TableProgram.Solution solution =
          TableProgram.forEach(model, sample, sample.all())
              .relaxedFrom(model.firstStage())
              .holding(held::get, point)
              .near(Collections.nCopies(sample.size(), point).toArray(double[][]::new))
              .solve(this::quickly, step);
      boolean slow = step.reached();
      double before = shared.bestValue();
      boolean same =
          solution.hasPoints()
              && Arrays.equals(
                  solution.points()[0],
                  0,
                  model.firstStage(),
                  best.firstStage,
                  0,
                  model.firstStage());
      if (solution.hasPoints() && !same) {
        solver.propose(solution.points()[0]);
      }
      if (slow) {
        size = Math.max(Math.min(size, FIRST_SIZE), size / GROWTH);
      }
      if (slow || same || size >= most) {
        freed.adapt(!slow, GROWTH);
      }
      if (!slow && shared.bestValue() >= before && (!same || freed.value() == 1)) {
        if (size >= table.size() && freed.value() == 1) {
          // That was the whole problem.
          return;
        }
        size = Math.min(most, size * GROWTH);
      }
    }
  }

  /** All integer variables but about a share of them. One that is in use is freed more often. */
  private BitSet held(double[] firstStage, double freed) {
    BitSet held = new BitSet();
    for (int j : integers) {
      double chance = firstStage[j] == model.lower(j) ? freed : Math.sqrt(freed);
      held.set(j, random.nextDouble() >= chance);
    }
    return held;
  }

  /**
   * One row from each stratum of cost, with that stratum's weight. Half of the strata cover the
   * rows that count in the measure.
   */
  private TableRows sample(double[] costs, int size) {
    if (size >= table.size()) {
      return table;
    }
    int[] order = TableRows.dearestFirst(costs);
    double tail = Math.max(table.tail(), 0.5 * size / table.size());
    List<double[]> centres = new ArrayList<>();
    List<Double> weights = new ArrayList<>();
    double above = 0;
    for (int from = 0, to = 0; to < order.length; ) {
      above += table.weight(order[to++]);
      double covered = (above + Math.min(1, above / tail)) / 2;
      if (covered * size >= centres.size() + 1 || to == order.length) {
        int[] stratum = Arrays.copyOfRange(order, from, to);
        centres.add(table.centre(stratum[random.nextInt(stratum.length)]));
        weights.add(table.weight(stratum));
        from = to;
      }
    }
    return shared.withHardRows(centres, weights.stream().mapToDouble(w -> w).toArray());
  }
}
