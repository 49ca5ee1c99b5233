package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.model.TableRows;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The quickest ways to a plan. The first stage for a typical row saves the hard part of the program
 * for one policy. With unlimited policies, it is a plan once each row is solved for it.
 */
public final class FirstPlan extends TableHeuristic {
  private final Supplier<SharedRows> shared;

  public FirstPlan(Board board, Supplier<SharedRows> shared) {
    super(board);
    this.shared = shared;
  }

  private boolean wanted() {
    return board.incumbent().best() == null && live();
  }

  @Override
  protected void run() {
    int[][] whole = {table.all()};
    int typical = table.nearest(table.mean(table.all()));
    board.shared().brokenStart.find().ifPresent(start -> solve(whole, new double[][] {start}, model::integer));
    double[][] nominal = forRows(new int[] {typical}, false);
    if (wanted() && nominal.length > 0 && FirstStageMoves.suits(model)) {
      solve(whole, nominal, model::integer);
    }
    if (board.k() == Board.ANY) {
      replan(typical, nominal);
    }
    if (wanted()) {
      solve(whole, null, j -> false);
    }
    if (wanted() && k > 1 && board.k() != Board.ANY) {
      solve(KMeans.groups(model, table, k, 0, random), null, j -> false);
    }
  }

  /** Points with a first stage for these rows, or none. Their policies need not be {@code whole}. */
  private double[][] forRows(int[] rows, boolean whole) {
    if (!model.hasFirstStage()) {
      return new double[][] {model.origin()};
    }
    TableRows own = table.only(rows);
    return TableProgram.forEach(model, own, own.all())
        .relaxedFrom(whole ? model.size() : model.firstStage())
        .solve(this::quickly, stop())
        .points();
  }

  /** Adds the rows that a first stage cannot serve to those that it is made for. */
  private void replan(int typical, double[][] nominal) {
    SharedRows rows = shared.get();
    RowSolver solver = new RowSolver(board, rows, solvers(), stop());
    boolean whole = false;
    for (double[][] points = nominal; points.length > 0 && live(); ) {
      RowCosts costs = solver.judge(points[0], Double.POSITIVE_INFINITY);
      int[] unserved = costs.unserved(i -> !rows.hard.contains(i), 2 + rows.hard.size());
      if (!wanted() || (unserved.length == 0 && (whole || !rows.integers))) {
        return;
      }
      whole |= unserved.length == 0;
      Arrays.stream(unserved).forEach(rows.hard::add);
      points = forRows(IntStream.concat(IntStream.of(typical), rows.hard.stream().mapToInt(i -> i)).toArray(), whole);
    }
  }
}
