package io.kadapt.internal.method.local;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import io.kadapt.internal.search.Incumbent.Verified;
import io.kadapt.internal.uncertainty.ScenarioProgram;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Neighbourhood search on one policy given the others, or on the first stage and all policies
 * together. It generates scenarios, so it keeps every kind of row and needs no duality.
 */
public final class Reoptimisation extends Resumable {
  /** The share of the horizon for one step. */
  private static final double STEP = 0.03;

  /** A forced step may end about this much worse, in typical costs. */
  private static final double TEMPERATURE = 0.02;

  /** The steps on one policy that share their scenarios. */
  private static final int STEPS = 4;

  /** The copies that a step on all policies adds, where K allows. Few gains need only one. */
  private static final int NEW_POLICIES = 3;

  private final RandomGenerator random;

  public Reoptimisation(Board board) {
    super(board);
    random = board.random();
  }

  @Override
  protected void run() {
    NeighbourhoodSearch alone = neighbourhoodSearch(false);
    NeighbourhoodSearch together =
        NeighbourhoodSearch.acrossPolicies(model, solvers().library(), random);
    Verified plan = Objects.requireNonNull(board.incumbent().best());
    double known = plan.worstCase();
    Verified thinned = null;
    for (int turn = 0, failures = 0; live(); turn++, failures++) {
      if (board.incumbent().objective() < known) {
        plan = Objects.requireNonNull(board.incumbent().best());
        known = plan.worstCase();
        failures = 0;
      }
      int policies = Math.min(board.k(), plan.points().length + 1);
      int k = turn % (policies + (model.hasFirstStage() || model.hasUncertainRows() ? 1 : 0));
      // Under certain costs the worst case is the dearest policy, and one alone seldom lowers that.
      boolean single = k < policies && !model.objective().certain();
      if (!single && !plan.equals(thinned)) {
        thinned = withoutRedundantPolicies(plan);
        plan = thinned;
      }
      List<double[]> points = withCopies(plan, single ? 1 : NEW_POLICIES);
      boolean forced = single && failures > 2 * policies && random.nextBoolean();
      double level =
          plan.worstCase()
              + (forced
                  ? TEMPERATURE * model.typicalCost() * random.nextExponential()
                  : -4 * model.objectiveTolerance(plan.worstCase()));
      Verified next =
          single
              ? step(alone, List.of(points.remove(k)), points, plan, level, forced)
              : step(together, points, List.of(), plan, level, false);
      if (next != null) {
        failures = next.worstCase() < plan.worstCase() || forced ? 0 : failures;
        plan = next;
        board.offer(plan);
      }
    }
  }

  /** A policy that the others cover would take the place of a copy, and only copies come apart. */
  private Verified withoutRedundantPolicies(Verified plan) {
    Verified kept = plan;
    for (int k = plan.points().length - 1; k >= 0 && kept.points().length > 1; k--) {
      List<double[]> others = new ArrayList<>(List.of(kept.points()));
      others.remove(k);
      double[][] fewer = others.toArray(double[][]::new);
      Attack attack = uncertainty().separate(fewer, plan.worstCase(), within(board.share(STEP)));
      Verified next = attack.found() ? null : verify(fewer);
      if (next != null
          && next.worstCase() <= plan.worstCase() + model.objectiveTolerance(plan.worstCase())) {
        kept = next;
      }
    }
    return kept;
  }

  private List<double[]> withCopies(Verified plan, int most) {
    double[][] own = plan.points();
    List<double[]> points = new ArrayList<>(List.of(own));
    while (points.size() < Math.min(board.k(), own.length + most)) {
      points.add(own[random.nextInt(own.length)]);
    }
    return points;
  }

  private @Nullable Verified step(
      NeighbourhoodSearch search,
      List<double[]> movable,
      List<double[]> others,
      Verified plan,
      double level,
      boolean forced) {
    ScenarioProgram program =
        new ScenarioProgram(
            uncertainty(),
            movable.toArray(double[][]::new),
            others.toArray(double[][]::new),
            level);
    if (!forced) {
      program.add(plan.scenario());
    }
    for (int step = others.isEmpty() ? 1 : STEPS; step > 0; step--) {
      double[] solution =
          search.step(
              program.milp(), program.start(), j -> 1, forced, level, within(board.share(STEP)));
      Verified next = solution == null ? null : verify(program.points(solution));
      if (next != null && next.worstCase() <= level + model.objectiveTolerance(level)) {
        return next;
      }
    }
    return null;
  }
}
