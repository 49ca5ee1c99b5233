package io.kadapt.internal.replan;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Reduction;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Solves the second stage of one first stage, a scenario at a time. One per thread. */
final class RecourseSolver {
  /** Where the rows cannot be met, a policy may use this share of their tolerance. */
  private static final double LEANING = 0.75;

  /** A quick search stops after so many nodes. */
  private static final int QUICK_NODES = 30;

  /** What is asked of a second stage with integer variables. */
  enum Effort {
    RELAXED,
    /** A good policy, without the proof that it is the best. */
    QUICK,
    EXACT
  }

  /**
   * The best policy in a scenario.
   *
   * @param cost without a point: a bound above the ceiling, or else +∞
   * @param settled whether it is as good as the effort asks, or is within the floor, or there is
   *     none
   * @param floored whether the search rested on the floor, so that the scenario may cost far less
   */
  record Reply(double @Nullable [] point, double cost, boolean settled, boolean floored) {
    static Reply without(double cost, boolean settled) {
      return new Reply(null, cost, settled, false);
    }
  }

  private final Model model;
  private final MilpSolver solver;
  private final double[] firstStage;
  private final Effort effort;
  private final boolean leans;

  /** With {@code leans}, a policy may use the rows' tolerance where it must. */
  RecourseSolver(
      Model model, MilpSolver solver, double[] firstStage, Effort effort, boolean leans) {
    this.model = model;
    this.solver = solver;
    this.firstStage = firstStage;
    this.effort = effort;
    this.leans = leans;
  }

  /** Its columns are a point, and its objective lacks the constant. */
  private Milp program(double[] scenario) {
    Milp milp = new Milp();
    for (int j = 0; j < model.size(); j++) {
      if (j < model.firstStage()) {
        milp.addColumn(firstStage[j], firstStage[j], false, 0);
      } else {
        milp.addColumn(model.lower(j), model.upper(j), model.integer(j), 0);
      }
    }
    Form costs = model.objective();
    for (int e = 1; e < costs.entries(); e++) {
      milp.setCost(costs.variable(e), costs.entry(e, scenario));
    }
    for (int r = 1; r < model.robustRows(); r++) {
      model.robustRow(r).addTo(milp, j -> j, scenario);
    }
    model.certainRows().forEach(row -> row.addTo(milp, j -> j, scenario));
    return effort == Effort.RELAXED ? milp.relax() : milp;
  }

  /**
   * Any policy that costs at most {@code floor} will do, and so will a bound above {@code ceiling}.
   * That ends many searches early.
   */
  Reply solve(double[] scenario, double floor, double ceiling, Stop stop) {
    Milp milp = program(scenario);
    Reply reply = solve(milp, scenario, floor, ceiling, stop);
    return Double.isInfinite(reply.cost()) && leans && !stop.reached()
        ? solve(milp.widened(LEANING), scenario, floor, ceiling, stop)
        : reply;
  }

  private Reply solve(Milp milp, double[] scenario, double floor, double ceiling, Stop stop) {
    Reduction reduction = new Reduction(milp);
    if (model.hasEmptyDomain()
        || (milp.spread() < Tolerances.DOUBTFUL_SPREAD && !reduction.propagate())) {
      return Reply.without(Double.POSITIVE_INFINITY, true);
    }
    Milp rest = reduction.remainder();
    int columns = rest.columns();
    double constant = model.objective().coefficient(0, scenario) + reduction.fixedCost();
    boolean hasFloor = Double.isFinite(floor) && rest.mayBeUnbounded();
    if (hasFloor) {
      int theta = rest.addColumn(floor - constant, Double.POSITIVE_INFINITY, false, 1);
      for (int j = 0; j < columns; j++) {
        rest.addEntry(j, rest.cost(j));
        rest.setCost(j, 0);
      }
      rest.addEntry(theta, -1);
      rest.endRow(Double.NEGATIVE_INFINITY, 0);
    }
    MilpResult result = until(rest, floor - constant, ceiling - constant, stop);
    if (result.outcome() == Outcome.STOPPED
        && Double.isFinite(result.bound())
        && result.bound() + constant > ceiling) {
      return Reply.without(result.bound() + constant, true);
    }
    if (!result.hasPoint()) {
      return Reply.without(Double.POSITIVE_INFINITY, result.outcome() == Outcome.NONE);
    }
    double[] point = reduction.expanded(result.point());
    if (!leans) {
      // In a direction, what round-off leaves of zero would pass for a slope beside a large cost.
      Arrays.setAll(point, j -> Math.abs(point[j]) < Tolerances.LEAST_GAIN ? 0 : point[j]);
    }
    if (!model.admits(point) || !model.withstands(point, scenario)) {
      return Reply.without(Double.POSITIVE_INFINITY, false);
    }
    double cost = model.objective().value(point, scenario);
    double aboveFloor = result.objective() - (floor - constant);
    return new Reply(
        point,
        cost,
        effort == Effort.QUICK || result.outcome() == Outcome.OPTIMAL || cost <= floor,
        hasFloor
            && aboveFloor
                <= Tolerances.FEASIBILITY + Tolerances.LEAST_GAIN * Math.abs(result.objective()));
  }

  /**
   * Solves a program until it has a point that costs at most {@code enough}, or a bound above
   * {@code ceiling}.
   */
  private MilpResult until(Milp milp, double enough, double ceiling, Stop stop) {
    AtomicBoolean reached = new AtomicBoolean();
    milp.watch(
        new Milp.Watcher() {
          @Override
          public void point(double[] point) {
            reached.set(reached.get() || milp.objective(point) <= enough);
          }

          @Override
          public void bound(double bound) {
            reached.set(reached.get() || bound > ceiling);
          }
        });
    if (effort == Effort.QUICK) {
      milp.limitNodes(QUICK_NODES).withSubSearches();
    }
    MilpResult result = solver.solve(milp, Double.POSITIVE_INFINITY, stop.or(reached::get));
    // The watcher's point is unchecked, and may not have survived the check.
    return reached.get()
            && result.objective() > enough
            && result.bound() <= ceiling
            && result.outcome() == Outcome.STOPPED
        ? solver.solve(milp.watch(null), Double.POSITIVE_INFINITY, stop)
        : result;
  }

  /**
   * The relaxed cost in a scenario, and its slope in each parameter. The cost is +∞ if the
   * relaxation is infeasible, and NaN if it was not solved.
   */
  record Tangent(double cost, double[] slopes) {}

  Tangent tangent(double[] scenario, Stop stop) {
    MilpResult result = solver.solve(program(scenario).relax(), Double.POSITIVE_INFINITY, stop);
    double[] slopes = new double[scenario.length];
    if (result.outcome() != Outcome.OPTIMAL
        || (result.multipliers().length == 0 && model.hasUncertainRows())) {
      return new Tangent(
          result.outcome() == Outcome.NONE ? Double.POSITIVE_INFINITY : Double.NaN, slopes);
    }
    double[] profile = model.profile(result.point());
    for (int r = 0; r < model.robustRows(); r++) {
      double price = r == 0 ? 1 : -result.multipliers()[r - 1];
      int[] support = model.robustRow(r).form().support();
      for (int s = 0; s < support.length; s++) {
        slopes[support[s]] += price * profile[model.offset(r) + s];
      }
    }
    return new Tangent(model.objective().value(result.point(), scenario), slopes);
  }
}
