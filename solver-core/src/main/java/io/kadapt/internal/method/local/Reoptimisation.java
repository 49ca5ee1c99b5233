package io.kadapt.internal.method.local;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import java.util.Arrays;
import java.util.Objects;
import java.util.random.RandomGenerator;

/**
 * Improves the incumbent with the {@link Reoptimiser}'s short trees, which keep every kind of row.
 */
public final class Reoptimisation extends Resumable {
  private static final double FIRST_NANOS = 2e7;
  private static final double GROWTH = 2;

  /** With more policies than this, a move seldom manages to change the first stage. */
  private static final int FEW = 3;

  private final RandomGenerator random;

  public Reoptimisation(Board board) {
    super(board);

    random = board.random();
  }

  @Override
  protected void run() {
    Solvers own = model.hasFirstStage() ? solvers() : Solvers.forProofs(model, board.backend());
    Reoptimiser reoptimiser =
        new Reoptimiser(own, new Columns(model), board::bound, board.guidance(), random);
    IteratedSearch search = new IteratedSearch(model, reoptimiser, board.incumbent(), random);
    Incumbent.Verified few = null;
    double[] other = null;
    for (double length = FIRST_NANOS; live(); length *= GROWTH) {
      Incumbent.Verified plan = Objects.requireNonNull(board.incumbent().best());
      // A first stage that only several policies can serve is out of reach of small moves.
      double[] hint = model.hasUncertainRows() ? board.candidates().takeFirstStage() : null;
      other = hint == null ? other : hint;
      if (other != null
          && !Arrays.equals(
              other, 0, model.firstStage(), plan.points()[0], 0, model.firstStage())) {
        plan = reoptimiser.rebuild(plan, other, Math.min(board.k(), 2 * FEW), slice(length));
        board.incumbent().offer(plan);
      }
      few = plan.points().length <= FEW ? plan : few;
      if (few != null && plan.points().length > FEW + 1 && model.hasFirstStage()) {
        few = search.run(padded(few, FEW), slice(2 * length));
        plan = few.worstCase() < plan.worstCase() ? few : plan;
      }
      // One policy is added at a time, each from the plan before it, so that none ends worse.
      Slice growing = slice(length);
      for (int count = plan.points().length + 1; count < board.k() && !growing.over(); count++) {
        plan = search.descend(padded(plan, count), count - 1, growing);
      }
      Slice turn = slice(length);
      search.run(padded(plan, Math.min(board.k(), plan.points().length + 1)), turn);
    }
  }

  private static Incumbent.Verified padded(Incumbent.Verified plan, int policies) {
    double[][] points = new double[policies][];
    Arrays.setAll(points, i -> plan.points()[Math.min(i, plan.points().length - 1)]);
    return new Incumbent.Verified(points, plan.worstCase(), plan.scenario());
  }
}
