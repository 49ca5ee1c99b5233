package io.kadapt.internal.master;

import io.kadapt.internal.milp.DenseMilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Subset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gives the kernel a moment, and settles for its best points. Any points below the cutoff yield a
 * scenario to branch on, so a dive need not wait for proofs of optimality; only closing a node
 * needs one. An answer that is cut short has the outcome DOUBT, and a bound below its θ. Below such
 * an answer, most nodes are left to a {@link NearbyMaster}.
 */
public final class QuickMaster implements Master {
  /**
   * When the kernel's best points will do.
   *
   * @param work what the kernel may spend on one master
   * @param gap with no nearby answer, points further than this share from the bound are not enough
   */
  public record Effort(long work, double gap) {
    /** About ten milliseconds. */
    static final Effort USUAL = new Effort(30_000_000, Double.POSITIVE_INFINITY);

    /** About a millisecond: for finding plans, more dives are worth more than better masters. */
    static final Effort HASTY = new Effort(4_000_000, 0.15);
  }

  /**
   * One node in this many still gets the whole master, without which a dive ends early and poor.
   */
  private static final int WHOLE_PERIOD = 7;

  /** The kernel is late in its search once it has used one part in so many of its work. */
  private static final int LATE = 10;

  private final Effort effort;
  private final DenseMilpSolver kernel;
  private final WholeMaster brief;
  private final Master thorough;
  private final NearbyMaster nearby;

  public QuickMaster(Model model, Master thorough, Effort effort) {
    this.thorough = thorough;
    this.effort = effort;
    kernel = new DenseMilpSolver(effort.work());
    brief = new WholeMaster(model, kernel);
    nearby = new NearbyMaster(model);
  }

  @Override
  public boolean specialised() {
    return false;
  }

  @Override
  public MasterResult solve(
      Subset[] subsets, int changed, @Nullable MasterResult parent, double cutoff, Stop stop) {
    MasterResult near =
        parent != null && parent.bound() < parent.theta()
            ? nearby.solve(subsets, changed, parent, stop)
            : null;
    int scenarios = Arrays.stream(subsets).mapToInt(Subset::size).sum();
    if (near != null && scenarios % WHOLE_PERIOD != 0 && scenarios > subsets.length) {
      return near;
    }

    MasterResult result =
        brief.solve(
            subsets, changed, parent, near == null ? cutoff : Math.min(cutoff, near.theta()), stop);
    if (near != null && near.theta() < cutoff && !result.hasPoints()) {
      return result.outcome() == Outcome.NONE
          ? MasterResult.optimal(near.theta(), near.points())
          : near;
    }
    if (result.outcome() != Outcome.DOUBT) {
      return result;
    }
    boolean ranOut = kernel.work() > effort.work();
    boolean tooPoor =
        result.hasPoints()
            ? near == null
                && result.theta() - kernel.rootBound() > effort.gap() * Math.abs(result.theta())
            : cutoff == Double.POSITIVE_INFINITY;
    // A master that the kernel gave up late is a hard one, and its points will do for a dive too.
    boolean hard = ranOut || (result.hasPoints() && kernel.work() > effort.work() / LATE);
    if (!hard || tooPoor) {
      return thorough.solve(subsets, changed, parent, cutoff, stop);
    }
    double bound =
        Math.max(
            ranOut ? kernel.rootBound() : Double.NEGATIVE_INFINITY,
            parent == null ? Double.NEGATIVE_INFINITY : parent.bound());
    return new MasterResult(Outcome.DOUBT, result.theta(), bound, result.points(), null, null);
  }
}
