package io.kadapt.internal.method.local;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import io.kadapt.internal.neighbourhood.Walk;
import io.kadapt.internal.uncertainty.Uncertainty;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Improves plans by walks on the uncertainty's program. The program is made again from time to
 * time, so that each policy gets the scenarios that it has come to serve best.
 */
public class LargeNeighbourhoods extends Resumable {
  /** The share of the horizon for one step. */
  private static final double STEP = 0.05;

  /** Rounds without a new best, after which the walk starts again from the incumbent or a hint. */
  private static final int PATIENCE = 25;

  private final boolean large;
  private final Program single;

  /** With {@code large}, its steps are few and go to the library; otherwise many, on the kernel. */
  public LargeNeighbourhoods(Board board, boolean large) {
    super(board);
    this.large = large;
    single = board.shared().onePolicyProgram.get().copy();
  }

  @Override
  public boolean idle() {
    return board.k() == 1 && board.shared().onePolicyOptimum.filled();
  }

  /** The program to walk on from this plan. */
  protected Uncertainty.Around around(double[][] points) {
    return points.length == 1
        ? new Uncertainty.Around(single, points)
        : uncertainty().program(points, uncertainty().evaluate(points, stop()).value(), 0, stop());
  }

  /** The cost of a solution. It is offered if that may beat the incumbent. */
  protected double judge(Program program, double[] solution) {
    double[][] points = program.points(solution);
    double cost = program.worst(solution);
    return cost < board.cutoff() || points.length > 1 ? Math.min(cost, offer(points)) : cost;
  }

  @Override
  protected final void run() {
    NeighbourhoodSearch search = neighbourhoodSearch(large);
    Walk walk = walk(search);
    while (live()) {
      double[][] hint = board.random().nextBoolean() ? board.candidates().takePlan() : null;
      double[][] points =
          hint != null ? hint : Objects.requireNonNull(board.incumbent().best()).points();
      double rival = board.incumbent().objective();
      double least = Double.POSITIVE_INFINITY;
      for (int failures = 0; failures < PATIENCE && live(); failures++) {
        Uncertainty.Around start = around(points);
        Program program = start.program();
        double[] solution = feasible(program, start.points(), search);
        if (solution == null) {
          pause();
          break;
        }
        boolean overtaken = board.incumbent().objective() < rival;
        for (int step = large ? 2 : 16; step > 0 && live(); step--) {
          double[] next = walk.step(program, solution, within(board.share(STEP)));

          solution = next == null ? solution : next;
          double cost = next == null ? least : judge(program, next);
          failures = cost < least - model.objectiveTolerance(cost) ? 0 : failures;
          least = Math.min(least, cost);
        }
        rival = Math.min(rival, least);
        points = program.points(solution);
        if (overtaken && least > board.incumbent().objective()) {
          break;
        }
      }
    }
  }

  private double @Nullable [] feasible(
      Program program, double[][] points, NeighbourhoodSearch search) {
    double[] values = program.columns(points);
    double[] solution =
        search.complete(program.milp(), values, j -> true, Double.POSITIVE_INFINITY, stop());
    // Another method's policies may each serve only a part of the set.
    return solution != null
        ? solution
        : search.complete(
            program.milp(),
            values,
            j -> j < model.firstStage(),
            Double.POSITIVE_INFINITY,
            within(board.share(STEP)));
  }
}
