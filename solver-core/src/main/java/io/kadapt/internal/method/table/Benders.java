package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.numeric.Tolerances;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Benders' decomposition for a policy in each row, whose every round takes time in proportion to
 * the table. The cuts come from the rows' LPs, so they solve continuous recourse and bound any
 * other. With integer recourse and a first stage of binaries, it goes on to rule out each first
 * stage that it has solved in full, which ends in a proof too.
 */
public final class Benders extends RowMethod {
  /** How far from the best first stage towards the master's the next cuts are taken. */
  private static final double STEP = 0.4;

  /** An LP that only prepares for the integers is solved to this share of its objective. */
  private static final double ROUGHLY = 1e-4;

  /** Rounds in a row that narrow the gap by nothing, after which round-off is to blame. */
  private static final int PATIENCE = 30;

  private final boolean integers;

  /** The least bound of the first stages that are ruled out. */
  private double excluded = Double.POSITIVE_INFINITY;

  public Benders(Board board, SharedRows shared) {
    super(board, shared);
    integers = variables().anyMatch(model::integer);
  }

  private IntStream variables() {
    return IntStream.range(0, model.firstStage()).filter(j -> !model.fixed(j));
  }

  @Override
  void run(RowSolver solver) {
    if (!RowCosts.keepsCuts(shared)) {
      board.giveUp("a cut for each row of the table would take too much memory");
      return;
    }

    RowCosts start = relaxed(solver, Objects.requireNonNull(solver.start()));
    if (start == null) {
      return;
    }
    BendersMaster master = new BendersMaster(model, shared.table, start);
    master.add(start);
    descend(solver, master, start, false);
    if (integers) {
      branch(solver, master);
    }
    double best = shared.bestValue();
    if (live() && !(board.bound() >= best - 2 * model.objectiveTolerance(best))) {
      board.giveUp(
          shared.integers
              ? "its cuts relax the second stage's integers, and can prove no more"
              : "its cuts no longer raise the bound");
    }
  }

  /** Null if the solve has ended. */
  private @Nullable RowCosts relaxed(RowSolver solver, double[] firstStage) {
    RowCosts costs = new RowCosts(shared, firstStage, null);
    return costs.relax(solver, Double.POSITIVE_INFINITY, false) ? costs : null;
  }

  /** Offers a first stage that may be the best so far. */
  private void finish(RowSolver solver, RowCosts costs) {
    if (variables().allMatch(j -> !model.integer(j) || costs.firstStage[j] % 1 == 0)
        && costs.complete(solver, RowSolver.Effort.EXACT, shared.bestValue(), false)) {
      solver.offer(costs);
    }
  }

  /**
   * Solves the master as an LP, with the integers relaxed or {@code held} at the start's. The cuts
   * are taken between its answer and the best point so far, which keeps them from zigzagging.
   */
  private void descend(RowSolver solver, BendersMaster master, RowCosts start, boolean held) {
    RowCosts centre = start;
    double best = start.bound();
    double bound = Double.NEGATIVE_INFINITY;
    double reach = 1;
    for (int stalled = 0; stalled < PATIENCE && live(); stalled++) {
      Milp lp = master.program().relax();
      for (int j = 0; held && j < model.firstStage(); j++) {
        if (model.integer(j)) {
          lp.setBounds(j, start.firstStage[j], start.firstStage[j]);
        }
      }
      MilpResult result = solveMaster(lp);
      boolean boxed = result.outcome() == Outcome.UNBOUNDED;
      if (boxed) {
        result = solveMaster(boxed(lp, centre.firstStage, reach));
        reach *= 2;
      }
      if (!result.hasPoint()) {
        break;
      }
      boolean risen = !boxed && !Tolerances.meets(bound, result.bound());
      if (risen) {
        bound = result.bound();
        stalled = 0;
      }
      if (!held) {
        solver.prove(bound);
        if (risen) {
          master.thin(lp, result.point());
        }
      }
      double gap =
          shared.integers || (integers && !held)
              ? ROUGHLY * model.costs().seen(bound)
              : model.objectiveTolerance(bound) / 2;
      if ((Double.isFinite(bound) && bound >= best - gap) || bound >= shared.bestValue()) {
        break;
      }
      double[] next = Arrays.copyOf(result.point(), model.firstStage());
      for (int j = 0; (risen || boxed) && Double.isFinite(best) && j < next.length; j++) {
        next[j] = centre.firstStage[j] + STEP * (next[j] - centre.firstStage[j]);
      }
      RowCosts costs = relaxed(solver, next);
      if (costs == null || !master.add(costs)) {
        break;
      }
      if (costs.bound() < best) {
        stalled = boxed ? stalled : 0;
        centre = costs;
        best = costs.bound();
        if (!shared.integers) {
          finish(solver, costs);
        }
      }
    }
    finish(solver, centre);
  }

  private static Milp boxed(Milp lp, double[] centre, double reach) {
    for (int j = 0; j < centre.length; j++) {
      lp.setBounds(
          j, Math.max(lp.lower(j), centre[j] - reach), Math.min(lp.upper(j), centre[j] + reach));
    }
    return lp;
  }

  private MilpResult solveMaster(Milp milp) {
    return solvers().programs().solve(milp, Double.POSITIVE_INFINITY, stop());
  }

  /** Solves the master with its integers, until its first stage is one that it knows. */
  private void branch(RowSolver solver, BendersMaster master) {
    boolean binary =
        variables().allMatch(j -> model.integer(j) && model.upper(j) - model.lower(j) == 1);
    boolean mixed = !variables().allMatch(model::integer);
    Set<DoubleBuffer> tried = new HashSet<>();
    while (live()) {
      Milp milp = master.program();
      milp.watch(Milp.Watcher.of(point -> {}, bound -> solver.prove(Math.min(bound, excluded))));
      MilpResult result = solveMaster(milp);
      solver.prove(Math.min(result.bound(), excluded));
      if (!result.hasPoint() || result.bound() >= shared.bestValue()) {
        return;
      }
      double[] firstStage = Arrays.copyOf(result.point(), model.firstStage());
      RowCosts costs =
          tried.add(DoubleBuffer.wrap(firstStage)) ? relaxed(solver, firstStage) : null;
      if (costs == null) {
        return;
      }
      double relaxed = costs.bound();
      master.add(costs);
      if (mixed) {
        descend(solver, master, costs, true);
      } else {
        finish(solver, costs);
      }
      if (binary && shared.integers) {
        master.exclude(firstStage);
        excluded = Math.min(excluded, costs.bound());
      } else if (result.bound() >= relaxed - model.objectiveTolerance(relaxed) / 2) {
        return;
      }
    }
  }
}
