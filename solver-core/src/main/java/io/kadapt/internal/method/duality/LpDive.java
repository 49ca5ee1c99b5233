package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RelaxedPolicy;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.ImpliedBounds;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import io.kadapt.internal.neighbourhood.Rounding;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what to open, such as depots, from the one-policy LP with its {@link ImpliedBounds}.
 * Without those the LP opens a little of everything, and a neighbourhood search is slow to undo a
 * poor choice.
 */
public final class LpDive extends Resumable {
  private static final double STALL = 0.15;

  /** The LP is tight enough once a round adds fewer bounds than this for each indicator. */
  private static final double FEW_BOUNDS = 0.3;

  /** Each step of the dive opens one in this many of the fractional indicators. */
  private static final int STEP = 4;

  private static final double WHOLE = 1e-6;

  /** The descent from the rounded plan ends after so many steps in a row without a gain. */
  private static final int MOST_FAILURES = 40;

  private final ImpliedBounds implied;
  private final int[] indicators;
  private final boolean waits;

  /** One that {@code waits} begins only once the other methods have stalled. */
  public LpDive(Board board, boolean waits) {
    super(board);
    this.waits = waits;
    implied = new ImpliedBounds(board.shared().onePolicyProgram.get().milp(), model.size());
    indicators = implied.indicators();
  }

  @Override
  protected void run() {
    RelaxedPolicy relaxed = board.shared().relaxation.get().lp();
    if (relaxed == null) {
      return;
    }
    if (indicators.length == 0) {
      new Rounding(solvers(), board.random(), within(board.share(STALL)))
          .near(relaxed.values(), Set.of())
          .ifPresent(this::offer);
      return;
    }
    if (waits) {
      awaitStall(STALL);
    }
    Program program = board.shared().onePolicyProgram.get().copy();
    Milp lp = program.milp().copy().relax();
    implied.addViolated(lp, relaxed.values());
    double[] root = tighten(lp);
    double[] values = root == null ? null : dive(lp, root);
    if (values == null) {
      return;
    }
    Rounding rounding = new Rounding(solvers(), board.random(), stop());
    rounding
        .near(values, Arrays.stream(indicators).boxed().collect(Collectors.toSet()))
        // The LP may have filled what it opened so tightly that whole demands need one more.
        .or(() -> rounding.near(values, Set.of()))
        .filter(rounded -> Double.isFinite(offer(rounded)))
        .ifPresent(rounded -> descend(program, rounded));
  }

  /** Adds the bounds that the LP needs, and returns its solution, or null. */
  private double @Nullable [] tighten(Milp lp) {
    MilpResult result;
    do {
      result = solve(lp);
      RelaxedPolicy policy = RelaxedPolicy.of(model, lp, result);
      if (result.outcome() != Outcome.OPTIMAL || policy == null) {
        return null;
      }
      board.shared().tightReducedCosts.set(policy.reducedCosts());
      Relaxation.prove(board, result);
    } while (implied.addViolated(lp, result.point()) > FEW_BOUNDS * indicators.length);
    return result.point();
  }

  /** From this solution of the LP to one whose indicators are whole, or null. */
  private double @Nullable [] dive(Milp lp, double[] point) {
    List<Integer> fractional =
        Arrays.stream(indicators)
            .filter(j -> !whole(point[j]))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -point[j]))
            .toList();
    if (fractional.isEmpty()) {
      return Arrays.stream(point).map(v -> whole(v) ? Math.rint(v) + 0.0 : v).toArray();
    }
    for (int j : indicators) {
      if (whole(point[j])) {
        lp.setBounds(j, Math.rint(point[j]), Math.rint(point[j]));
      }
    }
    fractional.stream()
        .limit(Math.max(1, fractional.size() / STEP))
        .forEach(j -> lp.setBounds(j, 1, 1));
    MilpResult result = solve(lp);
    if (result.outcome() != Outcome.OPTIMAL) {
      return null;
    }
    implied.addViolated(lp, result.point());
    return dive(lp, result.point());
  }

  /** Rounding loses several percent, which would hide a good choice behind a polished incumbent. */
  private void descend(Program program, double[][] rounded) {
    NeighbourhoodSearch search = neighbourhoodSearch(false);
    double[] start =
        search.complete(
            program.milp(), program.columns(rounded), j -> true, Double.POSITIVE_INFINITY, stop());
    if (start != null) {
      double[] end =
          walk(search)
              .descend(
                  program,
                  start,
                  MOST_FAILURES,
                  this::stop,
                  better -> offer(program.points(better)));
      board.candidates().addPlan(program.points(end));
    }
  }

  private MilpResult solve(Milp lp) {
    return solvers().programs().solve(lp, Double.POSITIVE_INFINITY, stop());
  }

  private static boolean whole(double value) {
    return Math.abs(value - Math.rint(value)) <= WHOLE;
  }
}
