package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.model.Risk;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Bounds a mean or CVaR by programs over parts of the table, which grow towards the extensive form.
 * Unlike Benders' cuts, they let a library strengthen the rows that link the two stages.
 */
public final class Aggregation extends RowMethod {
  private static final int GROWTH = 4;

  public Aggregation(Board board, SharedRows shared) {
    super(board, shared);
  }

  /** With certain coefficients and continuous policies, a row's cost is convex in its scenario. */
  public static boolean convex(Model model) {
    return IntStream.range(0, model.robustRows())
        .allMatch(r -> model.robustRow(r).form().certainCoefficients());
  }

  @Override
  void run(RowSolver solver) {

    if (!convex(model)) {
      solver.prove(table.measure(Arrays.stream(table.all()).mapToDouble(this::floor).toArray()));
    }
    for (int size = 1;
        size < table.size() && live() && ExtensiveForm.fits(model, size);
        size *= GROWTH) {
      if (convex(model)) {
        byMeans(solver, size);
      }
      // Means do not see what whole policies cost.
      if (!convex(model) || (size == 1 && shared.integers && board.k() != Board.ANY)) {
        inBatches(solver, size);
      }
    }
  }

  /** By row, what it costs in the best plan. */
  private double[] costs() {
    RowCosts best = shared.best();
    Incumbent.Verified plan = Objects.requireNonNull(board.incumbent().best());
    double[] costs = best != null ? best.bounds : table.leastCosts(model, plan.points());
    return Arrays.stream(costs)
        .map(cost -> Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, cost)))
        .toArray();
  }

  /** The least that the variables' bounds alone let a row cost. */
  private double floor(int row) {
    Form cost = model.objective();
    double sum = cost.coefficient(0, table.centre(row));
    for (int e = 1; e < cost.entries(); e++) {
      double price = cost.entry(e, table.centre(row));
      int j = cost.variable(e);
      sum += price == 0 ? 0 : price * (price > 0 ? model.lower(j) : model.upper(j));
    }
    return sum;
  }

  /** The means of some parts of the table cost no more than the rows do (Jensen). */
  private void byMeans(RowSolver solver, int count) {
    int[][] parts = TableRows.equalParts(TableRows.dearestFirst(costs()), count);
    TableRows means =
        shared.withHardRows(
            Arrays.stream(parts).map(table::mean).toList(),
            Arrays.stream(parts).mapToDouble(table::weight).toArray());
    TableProgram.Solution solution =
        TableProgram.forEach(model, means, means.all())
            .relaxedFrom(model.firstStage())
            .watched(points -> propose(solver, points), solver::prove)
            .solve(solvers().programs(), stop());
    solver.prove(solution.bound());
    propose(solver, solution.points());
  }

  /** Lets each batch of rows have a first stage of its own. */
  private void inBatches(RowSolver solver, int size) {
    double[] costs = costs();
    double[] shares = table.shares(costs);
    int[] order = Arrays.stream(TableRows.dearestFirst(costs)).filter(i -> shares[i] > 0).toArray();
    int batches = (order.length + size - 1) / size;
    double open = Arrays.stream(order).mapToDouble(i -> shares[i] * floor(i)).sum();
    double proved = 0;
    for (int batch = 0; batch < batches; batch++) {
      int[] rows =
          IntStream.iterate(batch, i -> i < order.length, i -> i + batches)
              .map(i -> order[i])
              .toArray();
      double[] weights = Arrays.stream(rows).mapToDouble(i -> shares[i]).toArray();
      TableRows part =
          table.with(
              Arrays.stream(rows).mapToObj(table::centre).toArray(double[][]::new),
              weights,
              Risk.MEAN);
      TableProgram.Solution solution =
          TableProgram.forEach(model, part, part.all())
              .relaxedFrom(size == 1 && !convex(model) ? 0 : model.size())
              .solve(solvers().programs(), stop());
      if (!Double.isFinite(solution.bound())) {
        return;
      }
      proved += Arrays.stream(weights).sum() * solution.bound();
      open -= Arrays.stream(rows).mapToDouble(i -> shares[i] * floor(i)).sum();
      solver.prove(proved + (batch == batches - 1 ? 0 : open));
      if (batch == 0 && size > 1) {
        propose(solver, solution.points());
      }
    }
  }

  private void propose(RowSolver solver, double[][] points) {
    if (points.length > 0 && board.k() == Board.ANY) {
      solver.propose(points[0]);
    }
  }
}
