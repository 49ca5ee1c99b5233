package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.model.TableRows;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The quickest ways to a plan. The first stage for a typical row saves the hard part of the program
 * for one policy. With unlimited policies, it is a plan once each row is solved for it.
 */
public final class FirstPlan extends TableHeuristic {
  private static final int SAMPLE = 4;

  private final Supplier<SharedRows> shared;
  private final boolean constant;

  public FirstPlan(Board board, Supplier<SharedRows> shared, boolean constant) {
    super(board);
    this.constant = constant;
    this.shared = shared;
  }

  private boolean wanted() {
    return board.incumbent().best() == null && live();
  }

  @Override
  protected void run() {
    int[][] whole = {table.all()};
    int typical = table.nearest(table.mean(table.all()));
    board
        .shared()
        .brokenStart
        .find()
        .filter(start -> board.k() == Board.ANY)
        .ifPresent(start -> solve(whole, new double[][] {start}, model::integer));
    double[][] nominal = forRows(new int[] {typical}, false);
    if (!constant) {
      overTheBox(nominal);
    }
    if (wanted() && nominal.length > 0 && FirstStages.integers(model).length > 0) {
      solve(whole, nominal, model::integer);
    }
    if (board.k() == Board.ANY) {
      replan(typical, nominal);
    }
    // The typical row's first stage may be far from the best for one policy, where others start.
    if (wanted() || board.k() != Board.ANY) {
      solve(whole, null, j -> false);
    }
    if (k > 1 && board.k() != Board.ANY) {
      solve(KMeans.groups(model, table, k, 0, random), null, j -> false);
    }
  }

  /**
   * One policy for the whole box around the table. By duality that is one small program, whereas
   * slopes take many rounds of generating rows.
   */
  private void overTheBox(double[][] nominal) {
    Program program = RobustProgram.overBox(model, solvers().programs(), stop());
    if (table.tail() == 1) {
      program = program.cheapestAt(0, table.mean(table.all()), Double.POSITIVE_INFINITY);
    }
    overTheBox(program, nominal);
  }

  private void overTheBox(Program program, double[][] nominal) {
    Milp held = program.milp().copy();
    for (int j = 0; nominal.length > 0 && j < model.firstStage(); j++) {
      if (model.integer(j)) {
        held.setBounds(j, nominal[0][j], nominal[0][j]);
      }
    }
    Milp.Watcher watcher = Milp.Watcher.of(point -> plan(program.points(point)), bound -> {});
    for (Milp milp :
        FirstStages.integers(model).length > 0 ? List.of(held, program.milp()) : List.of(held)) {
      MilpResult result = quickly(milp.watch(watcher), Double.POSITIVE_INFINITY, stop());
      if (result.hasPoint()) {
        watcher.point(result.point());
      }
    }
  }

  /**
   * Points with a first stage for these rows, or none. Their policies need not be {@code whole}.
   */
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
    // The first stage for one row leaves the others little room, and integer rows are then hard.
    int[] sample =
        rows.integers
            ? Arrays.copyOf(rows.shuffled, Math.min(SAMPLE, table.size()))
            : new int[] {typical};
    for (double[][] points = rows.integers ? forRows(sample, false) : nominal;
        points.length > 0 && live(); ) {
      RowCosts costs = solver.judge(points[0], Double.POSITIVE_INFINITY);
      int[] unserved = costs.unserved(i -> !rows.hard.contains(i), 2 + rows.hard.size());
      if (!wanted() || (unserved.length == 0 && (whole || !rows.integers))) {
        return;
      }
      whole |= unserved.length == 0;
      Arrays.stream(unserved).forEach(rows.hard::add);
      points =
          forRows(
              IntStream.concat(Arrays.stream(sample), rows.hard.stream().mapToInt(i -> i))
                  .toArray(),
              whole);
    }
  }
}
