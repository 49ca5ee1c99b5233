package io.kadapt.internal.method.columns;

import io.kadapt.internal.master.Master;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.DenseMilpSolver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Reduction;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Solvers;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Finds a point that is cheap in one scenario, with the first stage inside given bounds. */
final class Pricing {
  /** A few milliseconds of the kernel. */
  private static final long QUICK_WORK = 15_000_000;

  /** Of the horizon, for one solve by the library. */
  private static final double LIBRARY_SHARE = 0.03;

  private static final int SEARCH_STEPS = 24;

  /** What a point that may not be the best is worth, where a full answer is worth 1. */
  private static final double PARTIAL = 0.4;

  /** Nanoseconds for a full answer, below which no other way is tried. */
  private static final double FAST = 5e6;

  /**
   * What pricing found.
   *
   * @param point below the cutoff, or null
   * @param bound proved: no point costs less in that scenario
   */
  record Reply(double @Nullable [] point, double bound) {}

  private final Model model;
  private final Solvers solvers;
  private final Board board;
  private final RandomGenerator random;
  private final Milp rows = new Milp();
  private final boolean reducible;
  private final DenseMilpSolver kernel = new DenseMilpSolver(QUICK_WORK);
  private final NeighbourhoodSearch search;
  private final @Nullable Master special;

  private final LongSupplier clock;

  /** The ways to price quickly. Which is best depends on the model, so each keeps a record. */
  private enum Way {
    KERNEL,
    LIBRARY,
    NEIGHBOURHOODS
  }

  private final Map<Way, Double> nanos = new EnumMap<>(Way.class);
  private final Map<Way, Double> worth = new EnumMap<>(Way.class);

  Pricing(Solvers solvers, Board board, LongSupplier clock) {
    this.clock = clock;
    this.solvers = solvers;
    this.board = board;
    random = board.random();
    model = solvers.model();
    search = new NeighbourhoodSearch(solvers.library(), false, random);
    for (int j = 0; j < model.size(); j++) {
      rows.addColumn(model.lower(j), model.upper(j), model.integer(j), 0);
    }
    model.certainRows().forEach(row -> row.addTo(rows, j -> j, new double[0]));
    reducible = rows.spread() < Tolerances.DOUBTFUL_SPREAD;
    Master master =
        solvers.tuned() && !model.hasFirstStage() ? Master.tuned(model, solvers.programs()) : null;
    special = master != null && master.specialised() ? master : null;
  }

  void confine(double[] lower, double[] upper) {
    for (int j = 0; j < lower.length; j++) {
      rows.setBounds(j, lower[j], upper[j]);
    }
  }

  /** Sets the costs, and returns their constant. */
  private double turnTo(double[] scenario) {
    Form objective = model.objective();
    for (int e = 1; e < objective.entries(); e++) {
      rows.setCost(objective.variable(e), objective.coefficient(e, scenario));
    }
    return objective.coefficient(0, scenario);
  }

  /** Takes milliseconds, and often proves nothing. It searches around the points {@code near}. */
  Reply quick(double[] scenario, double cutoff, List<PolicyColumn> near, Stop stop) {
    if (special != null) {
      return thorough(scenario, cutoff, stop);
    }
    Way way =
        Collections.min(
            near.isEmpty() ? List.of(Way.KERNEL, Way.LIBRARY) : List.of(Way.values()),
            Comparator.comparingDouble(this::price));
    Reply reply = attempt(way, scenario, cutoff, near, stop);
    boolean settled =
        reply.point() != null
            || reply.bound() >= cutoff
            || way == Way.NEIGHBOURHOODS
            || near.isEmpty();
    return settled ? reply : attempt(Way.NEIGHBOURHOODS, scenario, cutoff, near, stop);
  }

  /** A way's time for each full answer, taken hopefully while it has had little of the time. */
  private double price(Way way) {
    double hope = 0.02 * worth.values().stream().mapToDouble(sum -> sum).sum();
    return (nanos.getOrDefault(way, 0.0) + (way == Way.KERNEL ? 0 : FAST))
        / (worth.getOrDefault(way, 0.0) + 1 + Math.sqrt(hope));
  }

  private Reply attempt(
      Way way, double[] scenario, double cutoff, List<PolicyColumn> near, Stop stop) {
    long started = clock.getAsLong();
    Reply reply =
        switch (way) {
          case KERNEL -> solve(kernel, scenario, cutoff, stop);
          case LIBRARY ->
              solve(
                  solvers.library(),
                  scenario,
                  cutoff,
                  stop.or(() -> clock.getAsLong() > started + board.share(LIBRARY_SHARE)));
          case NEIGHBOURHOODS -> search(scenario, cutoff, near, stop);
        };
    double[] point = reply.point();
    boolean full =
        Tolerances.meets(
            reply.bound(), point == null ? cutoff : model.objective().value(point, scenario));
    nanos.merge(way, (double) (clock.getAsLong() - started), Double::sum);
    worth.merge(
        way, full ? 1 : point != null || way == Way.NEIGHBOURHOODS ? PARTIAL : 0, Double::sum);
    return reply;
  }

  private Reply search(double[] scenario, double cutoff, List<PolicyColumn> near, Stop stop) {
    double constant = turnTo(scenario);
    double[] reduced = board.shared().reducedCosts();
    double[] best = null;
    double below = cutoff - constant;
    for (int step = 0; step < SEARCH_STEPS && !near.isEmpty() && !stop.reached(); step++) {
      double[] from = best != null ? best : near.get(random.nextInt(near.size())).point();
      double[] next =
          search.step(
              rows,
              from,
              j -> reduced == null ? 1 : model.typicalCost() + Math.max(0, reduced[j]),
              false,
              below,
              stop);
      if (next != null) {
        step = best == null ? Math.max(step, SEARCH_STEPS - 4) : step;
        best = next;
        below = rows.objective(next) - model.objectiveTolerance(cutoff);
      }
    }
    return new Reply(best != null && model.admits(best) ? best : null, Double.NEGATIVE_INFINITY);
  }

  /** Finds the best point, or proves the cutoff, unless the solvers fail. */
  Reply thorough(double[] scenario, double cutoff, Stop stop) {
    if (special == null) {
      return solve(solvers.programs(), scenario, cutoff, stop);
    }
    MasterResult result =
        special.solve(new Subset[] {Subset.of(new Scenario(scenario))}, 0, null, cutoff, stop);
    return new Reply(
        result.outcome() == Outcome.OPTIMAL ? result.points()[0] : null,
        result.outcome() == Outcome.NONE ? cutoff : result.bound());
  }

  private Reply solve(MilpSolver solver, double[] scenario, double cutoff, Stop stop) {
    double constant = turnTo(scenario);
    Reduction reduction = new Reduction(rows);
    if (reducible && !reduction.propagate()) {
      return new Reply(null, Double.POSITIVE_INFINITY);
    }
    Milp rest = reduction.remainder();
    constant += reduction.fixedCost();
    MilpResult result = solver.solve(rest.withoutSubSearches(), cutoff - constant, stop);
    double[] point = result.hasPoint() ? reduction.expanded(result.point()) : null;
    return new Reply(
        point != null && model.admits(point) ? point : null,
        Math.min(cutoff, result.bound() + constant));
  }
}
