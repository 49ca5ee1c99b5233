package io.kadapt.internal.method.proof;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.LazyRows;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.model.Model;
import java.util.stream.IntStream;

/**
 * The best single policy over an integer set, where duality guards against too much. One policy
 * must withstand each robust row by itself, so every violated robust row gets its own worst
 * scenario in each round, where the tree would add one in all.
 */
public final class CuttingPlanes extends Resumable {

  public CuttingPlanes(Board board) {
    super(board);
  }

  public static boolean suits(Model model) {
    return !model.set().convex()
        && IntStream.range(0, model.robustRows())
            .mapToObj(r -> model.robustRow(r).form())
            .anyMatch(form -> form.support().length > 1 && !form.certainCoefficients());
  }

  @Override
  protected void run() {
    Program program = Program.withoutScenarios(model, 1, Double.NEGATIVE_INFINITY);
    Milp milp = program.milp();
    IntStream.range(0, model.robustRows())
        .forEach(r -> program.addRow(milp, 0, r, model.set().nominal()));
    Milp.Watcher watcher =
        Milp.Watcher.of(
            point -> offerBelow(program.points(point), board.cutoff()),
            bound ->
                board.prove(
                    1, bound < Double.POSITIVE_INFINITY ? bound : Double.NEGATIVE_INFINITY));
    milp.watch(watcher).withLazyRows(LazyRows.of((grown, solution) -> cut(program, solution)));
    MilpResult result = solvers().programs().solve(milp, Double.POSITIVE_INFINITY, stop());
    if (result.hasPoint()) {
      watcher.point(result.point());
    }
    watcher.bound(result.bound());
  }

  /** Adds each robust row that the solution does not withstand, in its own worst scenario. */
  private void cut(Program program, double[] solution) {
    double[] point = program.points(solution)[0];
    double theta = program.worst(solution);
    double[] profile = model.profile(point);
    for (int r = 0; r < model.robustRows() && live(); r++) {
      double allowed =
          r == 0
              ? theta + model.objectiveTolerance(theta) / 2
              : model.robustRow(r).tolerance(point);
      Attack attack = solvers().adversary().worstFor(profile, r, allowed, stop());
      if (attack.found()) {
        program.addRow(program.milp(), 0, r, attack.scenario());
      }
    }
  }
}
