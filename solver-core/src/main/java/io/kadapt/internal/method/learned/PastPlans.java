package io.kadapt.internal.method.learned;

import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.model.Plan;
import java.util.List;

/**
 * Tries the plans of the training instances on today's numbers, or leaves one to be repaired. Where
 * the costs or the variables are unlike theirs, a poor one would draw the search to it, so a plan
 * is then taken only if it beats whatever a single policy can do.
 */
public final class PastPlans extends Resumable {
  /** Plans that are slow to verify hold up the search for at most this share of the horizon. */
  private static final double MOST = 0.06;

  private final List<Plan> plans;
  private final Formulation formulation;
  private final boolean alike;

  public PastPlans(Board board, Formulation formulation, Experience experience) {
    super(board);
    this.formulation = formulation;
    plans = experience.plans();
    alike = experience.recurs(model);
  }

  /** Only several policies under uncertain rows can beat the relaxation of one. */
  @Override
  public boolean idle() {
    return !alike
        && !(model.hasUncertainRows() && board.k() > 1 && board.shared().relaxation.filled());
  }

  @Override
  protected void run() {
    double bar = alike ? Double.POSITIVE_INFINITY : board.shared().relaxation.get().cost();
    boolean taken = false;
    double[] newest = null;
    for (int i = 0; i < plans.size() && live() && nanos() < board.share(MOST); i++) {
      List<double[]> points = formulation.nearestPoints(plans.get(i), unknown -> {});
      if (points.isEmpty()) {
        continue;
      }
      newest = newest == null ? points.get(0) : newest;
      taken |= offerBelow(points.stream().limit(board.k()).toArray(double[][]::new), bar) < bar;
    }
    if (alike && !taken && newest != null && !board.shared().brokenStart.filled()) {
      board.shared().brokenStart.set(newest);
    }
  }
}
