package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.DenseMilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One program with a second stage for each row, which solves the unlimited problem and bounds every
 * K. The worst case and CVaR depend only on the dearest rows, so there the program starts with
 * those, and gains in batches the ones that its first stage serves worst.
 */
public final class ExtensiveForm extends RowMethod {
  /** A library takes minutes and gigabytes for the first LP of a program with more columns. */
  private static final long MOST_COLUMNS = 300_000;

  private static final double STALL = 0.05;

  private final BitSet stated = new BitSet();
  private boolean waited;

  public ExtensiveForm(Board board, SharedRows shared) {
    super(board, shared);
  }

  @Override
  void run(RowSolver solver) {

    if (!model.hasFirstStage() && rowByRow(solver)) {
      return;
    }
    shared.hard.forEach(stated::set);
    double[] start = solver.start();
    if (table.tail() == 1) {
      stated.set(0, table.size());
    } else if (board.incumbent().best() != null && board.k() != Board.ANY) {
      double[] costs =
          table.leastCosts(model, Objects.requireNonNull(board.incumbent().best()).points());
      stated.set(TableRows.dearest(costs));
    } else if (start != null) {
      RowCosts best = shared.best();
      addDearest(
          best != null ? best : solver.judge(start, Double.POSITIVE_INFINITY),
          Double.NEGATIVE_INFINITY);
    }
    // Fewer rows than make up the tail would leave the value at risk without a floor.
    double weight = table.weight(stated.stream().toArray());
    for (int i = 0; i < table.size() && weight <= table.tail(); i++) {
      weight += stated.get(shared.shuffled[i]) ? 0 : table.weight(shared.shuffled[i]);
      stated.set(shared.shuffled[i]);
    }
    while (live() && round(solver)) {
      shared.hard.forEach(stated::set);
    }
  }

  /** Without a first stage the program falls apart. Returns whether that has settled it. */
  private boolean rowByRow(RowSolver solver) {
    RowCosts rough = solver.judge(model.origin(), Double.POSITIVE_INFINITY);
    solver.prove(rough.bound());
    RowCosts costs = solver.polish(rough, 0);
    solver.prove(costs.bound());
    for (int row : costs.unserved(i -> true, 1)) {
      TableRows own = table.only(row);
      solver.noteInfeasible(
          new TableProgram(model, own, own.all()).solve(solvers().programs(), stop()),
          new int[] {row});
    }
    return costs.value() <= shared.bestValue()
        && Double.isFinite(shared.bestValue())
        && costs.exact();
  }

  static boolean fits(Model model, long rows) {
    return rows * (model.size() - model.firstStage()) <= MOST_COLUMNS
        && rows * model.size() <= SharedRows.ROOM;
  }

  /** Returns whether the program has grown. */
  private boolean round(RowSolver solver) {
    int[] rows = stated.stream().toArray();
    long columns = model.firstStage() + (long) rows.length * (model.size() - model.firstStage());
    if (!fits(model, rows.length)) {
      board.giveUp(
          "with %d rows it has %d columns, which is too large for one program"
              .formatted(rows.length, columns));
      return false;
    }
    if (columns > DenseMilpSolver.MOST_COLUMNS && model.hasIntegers(0) && !waited) {
      // A library's start cannot be replaced on its way, so it should be a good one.
      waited = true;
      awaitStall(STALL);
    }
    TableProgram program =
        TableProgram.forEach(model, table, rows)
            .watched(points -> use(solver, rows, points, shared.bestValue()), solver::prove);
    double[][] start = start(solver, rows);
    TableProgram.Solution solution =
        (start == null ? program : program.near(start)).solve(solvers().programs(), stop());
    solver.prove(solution.bound());
    solver.noteInfeasible(solution, rows);
    if (solution.outcome() == Outcome.UNBOUNDED) {
      if (rows.length == table.size() && board.k() == Board.ANY) {
        board.proveUnbounded();
      }
      stated.set(0, table.size());
    } else if (solution.hasPoints()) {
      RowCosts costs =
          solver.polish(use(solver, rows, solution.points(), Double.POSITIVE_INFINITY), 0);
      addDearest(costs, solution.bound() + model.objectiveTolerance(solution.bound()) / 2);
    }
    boolean grown = stated.cardinality() > rows.length;
    if (!grown && solution.outcome() == Outcome.DOUBT) {
      board.giveUp("round-off kept the solvers from settling it");
    }
    return grown;
  }

  private RowCosts use(RowSolver solver, int[] rows, double[][] points, double bar) {
    // The program's own policies need no more time, which may be over.
    if (rows.length == table.size() && rows.length <= Math.min(RowSolver.MOST_LISTED, board.k())) {
      offer(points);
    }
    return solver.judge(points[0], bar);
  }

  /** The best plan so far, as a point for each of these rows. */
  private double @Nullable [][] start(RowSolver solver, int[] rows) {
    double[] firstStage = solver.start();
    if (firstStage == null || !model.hasIntegers(0)) {
      return null;
    }
    RowCosts known = shared.best();
    RowCosts best = known != null ? known : solver.judge(firstStage, Double.POSITIVE_INFINITY);
    double[][] points = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] policy = best.policy(rows[i]);
      points[i] = policy != null ? policy : solver.point(best.firstStage);
    }
    return points;
  }

  /** Adds rows that have no policy or, if there are none, the dearest that count above a level. */
  private void addDearest(RowCosts costs, double level) {
    int batch = 2 + stated.cardinality() / 2;
    int[] rows = costs.unserved(i -> !stated.get(i), batch);
    if (rows.length == 0 && costs.value() > level && costs.value() < Double.POSITIVE_INFINITY) {
      double[] others = costs.bounds.clone();
      double[] shares = table.shares(others);
      int missing =
          (int)
              IntStream.range(0, shares.length)
                  .filter(i -> shares[i] > 0 && !stated.get(i))
                  .count();
      stated.stream().forEach(i -> others[i] = Double.NEGATIVE_INFINITY);
      // Those just below the value at risk are likely to rise above it under the next first stage.
      rows =
          table.tail() == 0
              ? TableProgram.highest(others, batch, level)
              : TableProgram.highest(others, 2 * missing, Double.NEGATIVE_INFINITY);
    }
    Arrays.stream(rows).forEach(stated::set);
  }
}
