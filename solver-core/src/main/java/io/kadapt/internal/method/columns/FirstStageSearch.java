package io.kadapt.internal.method.columns;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import io.kadapt.internal.neighbourhood.Walk;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Searches the first stages with the second stage relaxed, which is quick, and generates policies
 * for each that the search ends on.
 */
public final class FirstStageSearch extends Resumable {
  /** The share of the horizon for one step. */
  private static final double STEP = 0.03;

  /** Steps without a gain, after which the search's best first stage is tried. */
  private static final int PATIENCE = 25;

  public FirstStageSearch(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Pricing pricing = new Pricing(solvers(), board, this::nanos);
    ColumnGeneration columns = new ColumnGeneration(board, solvers(), pricing, stop(), this::offer);
    Program program = board.shared().onePolicyProgram.get().copy();
    program.milp().relaxFrom(model.firstStage());
    NeighbourhoodSearch search = neighbourhoodSearch(false);
    Walk walk = walk(search);
    double[] solution = null;
    for (int round = 0; live(); round++) {
      double[] incumbent = Objects.requireNonNull(board.incumbent().best()).points()[0];
      boolean onFreshHint = board.candidates().freshFirstStage();
      double[] hint = board.candidates().takeFirstStage();
      if (solution == null || hint != null || round % 4 == 0) {
        double[] start = program.columns(new double[][] {hint == null ? incumbent : hint});
        solution =
            search.complete(program.milp(), start, j -> true, Double.POSITIVE_INFINITY, stop());
      }
      // The relaxation's newest first stage may be the best of all, so it waits for no walk.
      if (onFreshHint) {
        tryOnce(columns, program, solution);
      }
      AtomicReference<double[]> best = new AtomicReference<>();
      if (solution != null) {
        best.set(solution);
        solution =
            walk.descend(
                program,
                solution,
                PATIENCE,
                () -> within(board.share(STEP)).or(board.candidates()::freshFirstStage),
                best::set);
      }
      if (board.candidates().freshFirstStage()) {
        continue;
      }
      boolean fresh = tryOnce(columns, program, best.get()) || tryOnce(columns, program, solution);
      if (!fresh || round % 4 == 1) {
        columns.tryFirstStage(j -> incumbent[j]);
      }
    }
  }

  private boolean tryOnce(ColumnGeneration columns, Program program, double @Nullable [] solution) {
    return solution != null
        && program.cost(solution) < board.cutoff()
        && columns.tryFirstStage(j -> solution[j]);
  }
}
