package io.kadapt.internal.method.local;

import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Incumbent.Verified;
import io.kadapt.internal.search.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** Descends with the {@link Reoptimiser}'s moves, and kicks a policy out of each local optimum. */
final class IteratedSearch {
  private static final int REMEMBERED = 200;

  /** A kicked plan is kept if it ends about this much worse, in typical costs, or better. */
  private static final double TEMPERATURE = 0.02;

  /** The share of moves that free two policies rather than one. */
  private static final double PAIR = 0.1;

  private final Model model;
  private final Reoptimiser reoptimiser;
  private final Incumbent incumbent;
  private final RandomGenerator random;
  private final boolean reworks;
  private final List<Scenario> worstScenarios = new ArrayList<>();

  IteratedSearch(
      Model model, Reoptimiser reoptimiser, Incumbent incumbent, RandomGenerator random) {
    this.model = model;
    this.reoptimiser = reoptimiser;
    this.incumbent = incumbent;
    this.random = random;
    reworks = model.hasFirstStage() || model.hasUncertainRows();
  }

  /** Returns the plan that the walk ends on. */
  Verified run(Verified start, Slice slice) {
    Verified current = descend(start, 0, slice);
    while (!slice.over()) {
      int k = random.nextInt(current.points().length);
      Verified next = descend(kick(current, k, slice), k + 1, slice);
      double allowed = TEMPERATURE * model.typicalCost() * random.nextExponential();
      current = next.worstCase() <= current.worstCase() + allowed ? next : current;
    }
    return current;
  }

  /** Takes the policies in turn, from {@code first}, until a whole round improves nothing. */
  Verified descend(Verified start, int first, Slice slice) {
    int policies = start.points().length;
    Verified plan = start;
    int failures = 0;
    for (int turn = first; failures < policies && !slice.over(); turn++) {
      int k = turn % policies;
      int other = random.nextInt(policies);
      boolean pair = other != k && random.nextDouble() < PAIR;
      Verified next = reoptimiser.replace(plan, pair ? new int[] {k, other} : new int[] {k}, slice);
      if (reworks && k == policies - 1) {
        next = reoptimiser.rework(next, slice);
      }
      failures = next.worstCase() < plan.worstCase() ? 0 : failures + 1;
      plan = next;
      incumbent.offer(plan);
      remember(plan);
      slice.charge(1000);
    }
    return plan;
  }

  private void remember(Verified plan) {
    Scenario scenario = new Scenario(plan.scenario());
    if (worstScenarios.size() < REMEMBERED) {
      worstScenarios.add(scenario);
    } else {
      worstScenarios.set(random.nextInt(REMEMBERED), scenario);
    }
  }

  /** Policy {@code k} becomes the best for a few past worst cases, if the plan stays robust. */
  private Verified kick(Verified plan, int k, Slice slice) {
    Subset subset = Subset.of(recall());
    for (int more = random.nextInt(3); more > 0; more--) {
      subset = Subset.extend(subset, recall());
    }
    double[] policy = reoptimiser.policyFor(subset, plan.points()[k], slice);
    if (policy == null) {
      return plan;
    }
    double[][] points = plan.points().clone();
    points[k] = policy;
    Verified kicked = reoptimiser.verify(points, slice);
    return kicked == null ? plan : kicked;
  }

  private Scenario recall() {
    return worstScenarios.get(random.nextInt(worstScenarios.size()));
  }
}
