package io.kadapt.internal.method.columns;

import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Picks K columns whose mixture is nearly as good as that of many. */
record MixtureThinning(Model model, MilpSolver solver, Stop stop) {
  /** Columns that are tried as the one to drop, and as the one to bring in. */
  private static final int TRIED = 6;

  private static final int MOST_SWAPS = 40;

  /** Drops light columns one by one, and then trades columns with the {@code spare} ones. */
  @Nullable Mixture thin(Mixture all, List<PolicyColumn> spare, int k) {
    Mixture mixture = all;
    while (mixture != null && mixture.columns().size() > k) {
      int size = mixture.columns().size();
      mixture =
          size > 2 * k + TRIED
              ? Mixture.of(
                  model, mixture.columns().subList(0, size - 1 - (size - 2 * k) / 4), solver, stop)
              : withoutOne(mixture.columns(), size - 1);
    }
    for (int swap = 0; swap < MOST_SWAPS && mixture != null && all.columns().size() > k; swap++) {
      Mixture better = swapped(mixture, spare, k);
      if (better == null) {
        break;
      }
      mixture = better;
    }
    return mixture;
  }

  private @Nullable Mixture swapped(Mixture mixture, List<PolicyColumn> spare, int k) {
    double target = mixture.cost() - model.objectiveTolerance(mixture.cost());
    List<PolicyColumn> entering =
        spare.stream()
            .filter(column -> column.cost(mixture.scenario()) < target)
            .sorted(Comparator.comparingDouble(column -> column.cost(mixture.scenario())))
            .limit(TRIED * TRIED / Math.min(k, TRIED))
            .toList();
    for (PolicyColumn column : entering) {
      List<PolicyColumn> more = new ArrayList<>(mixture.columns());
      more.add(column);
      Mixture next =
          more.size() <= k ? Mixture.of(model, more, solver, stop) : withoutOne(more, k - 1);
      if (next != null && next.cost() < target) {
        return next;
      }
    }
    return null;
  }

  /** The best mixture that lacks the column at {@code last}, or one of the few before it. */
  private @Nullable Mixture withoutOne(List<PolicyColumn> columns, int last) {
    Mixture best = null;
    for (int i = last; i >= Math.max(0, last + 1 - TRIED); i--) {
      List<PolicyColumn> fewer = new ArrayList<>(columns);
      fewer.remove(i);
      Mixture mixture = Mixture.of(model, fewer, solver, stop);
      best = mixture != null && (best == null || mixture.cost() < best.cost()) ? mixture : best;
    }
    return best;
  }
}
