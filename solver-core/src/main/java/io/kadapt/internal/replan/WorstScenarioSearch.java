package io.kadapt.internal.replan;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.SetPoints;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Solvers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/**
 * One search for the dearest scenario of one first stage. It keeps the highest cost so far, its
 * <em>level</em>, and a pool of policies, which spare it every scenario that they serve within
 * that. Each way of searching returns whether it has shown that no scenario costs more.
 */
final class WorstScenarioSearch {
  /** As many as a plan may have. */
  private static final int MOST_POOLED = 1000;

  private static final int MOST_ASCENT_STEPS = 20;

  /** A pool too large to search against is cut to its newest few, for so many more replies. */
  private static final int RIVALS = 5;

  private static final int MOST_REPLIES = 20;

  private final Model model;
  private final Region set;
  private final Solvers solvers;
  private final double[] firstStage;
  private final RecourseSolver recourse;
  private final double enough;
  private final Stop stop;
  private final List<PooledPolicy> pool = new ArrayList<>();
  private boolean pooled;
  private boolean doubted;
  private double level = Double.NEGATIVE_INFINITY;
  private double[] dearest;

  /**
   * @param enough the search ends once a scenario costs more
   * @param pooled whether one policy may stand in for another scenario's, within the rows'
   *     tolerance
   */
  WorstScenarioSearch(
      Solvers solvers,
      double[] firstStage,
      RecourseSolver recourse,
      double enough,
      boolean pooled,
      Stop stop) {
    this.solvers = solvers;
    this.firstStage = firstStage;
    this.recourse = recourse;
    this.enough = enough;
    this.pooled = pooled;
    this.stop = stop;
    model = solvers.model();
    set = model.set().region();
    dearest = set.nominal();
  }

  void seed(double[] point) {
    pool.add(new PooledPolicy(model, point));
  }

  /** Whether there is anything left to look for. */
  boolean open() {
    return level <= enough && level < Double.POSITIVE_INFINITY && !doubted && !stop.reached();
  }

  Evaluation result(boolean exhausted, boolean withPolicies) {
    boolean exact = level == Double.POSITIVE_INFINITY || (exhausted && !doubted);
    List<double[]> policies =
        exact && withPolicies && pooled && Double.isFinite(level)
            ? pool.stream().map(PooledPolicy::point).toList()
            : List.of();
    return new Evaluation(level, dearest, exact, policies);
  }

  private double ceiling() {
    return level + model.objectiveTolerance(level) / 4;
  }

  /** Raises the level to a scenario's cost, if that is higher. Any policy within it will do. */
  void visit(double[] scenario) {
    visit(scenario, level);
  }

  private void visit(double[] scenario, double floor) {
    double known = Double.POSITIVE_INFINITY;
    for (int i = pool.size() - 1; i >= 0 && known > ceiling(); i--) {
      known = Math.min(known, pool.get(i).cost(scenario));
    }
    if (known <= ceiling()) {
      return;
    }
    RecourseSolver.Reply reply = recourse.solve(scenario, floor, Math.max(enough, ceiling()), stop);
    double cost = Math.min(known, reply.cost());
    doubted |= !reply.settled() && cost > ceiling();
    if (!doubted && cost > level) {
      level = cost;
      // A policy on the floor can pass it by round-off, which says nothing of its scenario.
      dearest = reply.floored() ? dearest : scenario;
    }
    if (reply.point() != null && pooled) {
      pool.add(new PooledPolicy(model, reply.point()));
      pooled = pool.size() <= MOST_POOLED;
    }
    if (!pooled) {
      pool.clear();
    }
  }

  boolean through(List<double[]> scenarios) {
    for (double[] scenario : scenarios) {
      if (!open()) {
        return false;
      }
      visit(scenario);
    }
    return level <= enough;
  }

  /** From a scenario to the one that its relaxed cost's slopes point to, while that costs more. */
  void ascend(double[] start) {
    Milp polytope = set.toMilp();
    double[] scenario = start;
    double[] best = start;
    double reached = Double.NEGATIVE_INFINITY;
    for (int step = 0; step < MOST_ASCENT_STEPS && open(); step++) {
      RecourseSolver.Tangent tangent = recourse.tangent(scenario, stop);
      if (!(tangent.cost() > reached + model.objectiveTolerance(reached))) {
        break;
      }
      best = scenario;
      reached = tangent.cost();
      double steepest = Arrays.stream(tangent.slopes()).map(Math::abs).max().orElse(0);
      IntStream.range(0, set.size())
          .forEach(p -> polytope.setCost(p, steepest == 0 ? 0 : -tangent.slopes()[p] / steepest));
      MilpResult vertex = solvers.programs().solve(polytope, Double.POSITIVE_INFINITY, stop);
      if (steepest == 0 || !vertex.hasPoint()) {
        break;
      }
      scenario = vertex.point();
    }
    if (open()) {
      visit(best);
    }
  }

  /** Adds the best policy for a scenario that the pool does not serve, until there is none. */
  boolean byPolicies(int mostPolicies) {
    for (int replies = 0; open() && pooled && replies < MOST_REPLIES; ) {
      boolean whole = pool.size() <= mostPolicies;
      replies += whole ? 0 : 1;
      double[][] rivals =
          pool.stream()
              .skip(whole ? 0 : Math.max(0, pool.size() - RIVALS))
              .map(PooledPolicy::point)
              .toArray(double[][]::new);
      // Over a continuum the deepest violation gives the policy that covers most that is new.
      Attack attack =
          model.hasUncertainRows() && !set.finite()
              ? solvers
                  .adversary()
                  .separate(rivals, level - model.objectiveTolerance(level) / 2, stop)
              : solvers
                  .verifier()
                  .worstCase(
                      rivals,
                      Arrays.stream(rivals).map(model::profile).toArray(double[][]::new),
                      level + model.objectiveTolerance(level) / 2,
                      Double.POSITIVE_INFINITY,
                      stop);
      if (!attack.found()) {
        return attack.outcome() == Outcome.NONE;
      }
      int size = pool.size();
      // Under uncertain costs only the cheapest policy cuts deep, so the floor just keeps it
      // finite.
      visit(
          attack.scenario(),
          model.hasUncertainRows() ? level : level - 100 * (Math.abs(level) + model.typicalCost()));
      if (whole && pool.size() == size) {
        return false;
      }
    }
    return false;
  }

  /** For continuous recourse whose coefficients are certain. */
  boolean byDuality() {
    double[] step = SetPoints.steps(set);
    double[] lower = IntStream.range(0, set.size()).mapToDouble(set::lower).toArray();
    double[] upper = IntStream.range(0, set.size()).mapToDouble(set::upper).toArray();
    boolean linked =
        set.rows().stream()
            .anyMatch(
                row ->
                    IntStream.of(row.parameters()).anyMatch(p -> step[p] > 0)
                        && IntStream.of(row.parameters())
                            .anyMatch(p -> step[p] == 0 && set.width(p) > 0));
    if (!linked) {
      return byDuality(lower, upper);
    }
    // Where integer parameters move the continuous ones' polytope, each of its slices is searched.
    return SetPoints.forEachSlice(
        set,
        slice -> {
          double[] top =
              IntStream.range(0, step.length)
                  .mapToDouble(p -> step[p] > 0 ? slice[p] : upper[p])
                  .toArray();
          Milp polytope = set.toMilp();
          IntStream.range(0, step.length).forEach(p -> polytope.setBounds(p, slice[p], top[p]));
          return solvers.programs().solve(polytope, Double.POSITIVE_INFINITY, stop).outcome()
                  == Outcome.NONE
              || byDuality(slice, top);
        },
        stop);
  }

  private boolean byDuality(double[] lower, double[] upper) {
    double finest =
        model.rows().stream()
            .mapToDouble(row -> row.constraint().tolerance())
            .reduce(Tolerances.ROW, Math::min);
    double negligible =
        Math.max(2 * Tolerances.PROGRAM_GAP, Math.min(finest, model.objectiveTolerance(level)) / 2);
    while (open()) {
      double before = level;
      Milp milp;
      try {
        milp =
            new ViolationProgram(model, firstStage, ceiling(), lower, upper)
                .build(solvers.programs(), stop);
      } catch (CancellationException e) {
        return false;
      }
      MilpResult result =
          solvers.programs().solve(milp.withoutSubSearches(), Double.POSITIVE_INFINITY, stop);
      if (result.outcome() == Outcome.OPTIMAL && -result.bound() <= negligible) {
        return true;
      }
      if (result.hasPoint()) {
        double[] scenario = Arrays.copyOf(result.point(), set.size());
        visit(scenario);
        ascend(scenario);
      }
      if (level <= before) {
        // The worst violation is one that every row's tolerance absorbs, or else round-off has won.
        return result.outcome() == Outcome.OPTIMAL
            && -result.bound() <= Math.max(finest, Tolerances.LOOSE_FEASIBILITY)
            && !doubted;
      }
    }
    return false;
  }
}
