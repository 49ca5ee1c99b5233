package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Subsearch;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Problems;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.uncertainty.Uncertainty;
import io.kadapt.model.Domain;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Where integers are large, rounding them costs next to nothing, but branching on them is slow.
 * This searches the model in which they are continuous, whose bounds hold here too. It then makes
 * each of that search's plans whole, with every policy still serving the scenarios that it served.
 */
public final class RelaxAndRound implements Method {
  /** An integer variable is large if it can take more values than this. */
  private static final double LARGE = 20;

  /** Rounding that loses less than this share of the objective is not tried with a wider radius. */
  private static final double NEGLIGIBLE = 0.001;

  /**
   * Shares of the horizon for one rounding: at first, and after it has doubled for lack of time.
   */
  private static final double FIRST_ROUNDING = 0.06;

  private static final double LONGEST_ROUNDING = 0.9;

  private static final Duration LAST_ROUNDING = Duration.ofMillis(150);
  private static final int ROUNDING_NODES = 50;

  /** How far a value may move from its relaxed one: first hardly, and then freely. */
  private static final double[] RADII = {2, Double.POSITIVE_INFINITY};

  private final Board board;
  private final Model model;
  private final Model relaxed;
  private final Subsearch search;
  private final Solvers solvers;
  private double rounded = Double.POSITIVE_INFINITY;
  private long searchingLead;
  private double rounding = FIRST_ROUNDING;

  public RelaxAndRound(Board board) {
    this.board = board;
    model = board.model();
    Problem problem =
        Problems.rewritten(
            model.problem(),
            v ->
                large(model, model.position(v.index()))
                    ? Domain.real(v.domain().lower(), v.domain().upper())
                    : v.domain(),
            term -> term);
    relaxed = Model.of(problem, model.set(), model.offsets());
    search = board.open(relaxed, board.k());
    solvers = Solvers.general(model, board.backend());
  }

  public static boolean hasLargeIntegers(Model model) {
    return IntStream.range(0, model.size()).anyMatch(j -> large(model, j));
  }

  private static boolean large(Model model, int j) {
    return model.integer(j) && model.upper(j) - model.lower(j) > LARGE;
  }

  @Override
  public boolean done() {
    return search.over() && !unrounded();
  }

  private boolean unrounded() {
    return search.board().incumbent().objective() < rounded;
  }

  @Override
  public void work(Slice slice) {
    for (long spent = 1; spent > 0 && !done() && !slice.over(); ) {
      spent = search.over() ? 0 : search.turn(slice);
      searchingLead += spent;
      double bound = model.theta(relaxed.cost(search.board().bound()));
      if (Double.isFinite(bound)) {
        board.prove(bound);
      }
      if (unrounded()
          && !slice.limit().reached()
          && (searchingLead > 0 || spent == 0 || search.over())) {
        long before = slice.nanosSpent();
        long end = before + board.share(rounding);
        round(slice.limit().or(() -> slice.nanosSpent() > end), slice.limit());
        searchingLead = Math.min(0, searchingLead) - 3 * (slice.nanosSpent() - before);
      }
    }
  }

  /**
   * The programs go on until {@code stop}, and the verification of their plan until {@code limit}.
   */
  private void round(Stop stop, Stop limit) {
    Incumbent.Verified plan = Objects.requireNonNull(search.board().incumbent().best());

    double theta = model.theta(relaxed.cost(plan.worstCase()));
    rounded = plan.worstCase();
    if (theta >= board.cutoff() || plan.replanned()) {
      return;
    }

    double[][] points = new double[plan.points().length][model.size()];
    for (int k = 0; k < points.length; k++) {
      double[] own = plan.points()[k];
      Arrays.setAll(points[k], j -> own[j] * relaxed.unit(j) / model.unit(j));
    }
    Uncertainty uncertainty = Uncertainty.of(solvers);
    Uncertainty.Around around = uncertainty.program(points, theta, 0.5, stop);
    Program program = around.program();
    double[] values = program.columns(around.points());
    // Libraries keep small numbers far better, so the program counts from its own relaxed solution.
    MilpResult fractional =
        solvers
            .programs()
            .solve(
                around(program.milp(), values, RADII[0]).relax(), Double.POSITIVE_INFINITY, stop);
    double[] origin = program.milp().snapped(fractional.hasPoint() ? fractional.point() : values);
    Milp steps = program.milp().from(origin);
    for (double radius : RADII) {
      MilpResult result =
          solvers
              .programs()
              .solve(
                  around(steps, new double[origin.length], radius).limitNodes(ROUNDING_NODES),
                  Double.POSITIVE_INFINITY,
                  stop);
      if (result.outcome() == Outcome.STOPPED && !result.hasPoint() && stop.reached()) {
        // Lack of time says nothing about what rounding loses, so the plan is tried again with
        // more.
        rounding = Math.min(2 * rounding, LONGEST_ROUNDING);
        rounded = rounding < LONGEST_ROUNDING ? Math.nextUp(rounded) : rounded;
        return;
      }
      Incumbent.Verified whole =
          result.hasPoint()
              ? uncertainty.verify(
                  program.points(
                      IntStream.range(0, origin.length)
                          .mapToDouble(j -> origin[j] + result.point()[j])
                          .toArray()),
                  limit)
              : null;
      if (whole != null) {
        board.offer(whole);
      }
      double loss = whole == null ? Double.POSITIVE_INFINITY : whole.worstCase() - theta;

      if (loss <= NEGLIGIBLE * model.costs().seen(theta)) {
        return;
      }
    }
  }

  private static Milp around(Milp whole, double[] values, double radius) {
    Milp milp = whole.copy();
    for (int j = 0; j < milp.columns(); j++) {
      if (milp.integer(j)) {
        double reach = milp.upper(j) - milp.lower(j) > LARGE ? radius : 0;
        double centre = Math.min(milp.upper(j), Math.max(milp.lower(j), Math.rint(values[j])));
        milp.setBounds(
            j, Math.max(milp.lower(j), centre - reach), Math.min(milp.upper(j), centre + reach));
      }
    }
    return milp;
  }

  /** The last plan gets a moment to be rounded. */
  @Override
  public void close() {
    search.close();
    if (unrounded() && !Double.isInfinite(rounded)) {
      round(Stop.after(LAST_ROUNDING), Stop.after(LAST_ROUNDING.multipliedBy(2)));
    }
  }
}
