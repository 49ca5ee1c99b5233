package io.kadapt.internal.milp;

import io.kadapt.model.InvalidInputException;
import java.util.Optional;

/**
 * Gurobi. This class names none of Gurobi's types, so it loads without the jar; the calls are in
 * {@link GurobiApi}. A solve without the jar or a licence throws {@link InvalidInputException}, and
 * one that finds no free seat {@link Seats.BusyException}.
 */
public final class GurobiSolver implements MilpSolver {
  /** What one call asks for. */
  enum Question {
    OPTIMUM,
    /** Without the reductions that blur infeasible and unbounded. */
    OPTIMUM_UNREDUCED,
    /** With no objective. */
    ANY_POINT
  }

  /** Gurobi's status codes, as far as they differ for us. */
  enum Ending {
    OPTIMAL,
    INFEASIBLE_OR_CUT_OFF,
    INFEASIBLE_OR_UNBOUNDED,
    /** There is an improving ray. That says nothing of feasibility. */
    RAY,
    INTERRUPTED,
    TROUBLE
  }

  /** {@code point} is as Gurobi gave it, within its tolerances. An optimal LP has multipliers. */
  record Answer(Ending ending, Optional<double[]> point, double bound, double[] multipliers) {
    Answer(Ending ending, Optional<double[]> point) {
      this(ending, point, Double.NEGATIVE_INFINITY, new double[0]);
    }
  }

  /** One optimization. */
  interface Api {
    Answer ask(Question question, Milp milp, double cutoff, Stop stop);
  }

  private final Api api;

  public GurobiSolver() {
    this(GurobiSolver::askOnASeat);
  }

  GurobiSolver(Api api) {
    this.api = api;
  }

  private static Answer askOnASeat(Question question, Milp milp, double cutoff, Stop stop) {
    Optional<Answer> answer =
        LibraryUse.within(
            use ->
                use.seats().use(stop, seat -> seat.ask(question, milp, cutoff, stop, use.cores())));
    answer.ifPresent(unused -> LibraryUse.noteCall("gurobi"));
    return answer.orElse(new Answer(Ending.INTERRUPTED, Optional.empty()));
  }

  /**
   * Waits for a seat until {@code stop}. Throws if there is no licence, or if the time runs out on
   * a server that has no seat free.
   */
  public static void requireLicence(Stop stop) {
    Optional<String> shortage =
        LibraryUse.within(use -> use.awaitSeat(stop) ? Optional.empty() : use.seats().shortage());
    if (shortage.isPresent() && stop.secondsLeft() == 0) {
      throw new InvalidInputException(
          "the time ran out while waiting for a seat. " + shortage.get() + GurobiLicence.WITHOUT);
    }
  }

  static Seats.Seat openSeat() {
    try {
      return GurobiApi.start();
    } catch (LinkageError e) {
      throw new InvalidInputException(
          "Gurobi's Java library is missing or its native code cannot load: set GUROBI_HOME to an installation, or"
              + " put com.gurobi:gurobi on the class path (KADAPT_GUROBI_JAR for the launcher)."
              + GurobiLicence.WITHOUT,
          e);
    }
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    Answer answer = api.ask(Question.OPTIMUM, milp, cutoff, stop);
    if (answer.ending() == Ending.INFEASIBLE_OR_UNBOUNDED) {
      answer = api.ask(Question.OPTIMUM_UNREDUCED, milp, cutoff, stop);
    }
    return switch (answer.ending()) {
      case OPTIMAL -> read(milp, answer, cutoff, Outcome.OPTIMAL);
      case INTERRUPTED -> read(milp, answer, cutoff, Outcome.STOPPED);
      case TROUBLE -> read(milp, answer, cutoff, Outcome.DOUBT);
      case INFEASIBLE_OR_CUT_OFF -> MilpResult.without(Outcome.NONE);
      case INFEASIBLE_OR_UNBOUNDED, RAY -> MilpResult.without(unboundedIfFeasible(milp, stop));
    };
  }

  private Outcome unboundedIfFeasible(Milp milp, Stop stop) {
    return switch (api.ask(Question.ANY_POINT, milp, Double.POSITIVE_INFINITY, stop).ending()) {
      case OPTIMAL -> Outcome.UNBOUNDED;
      case INFEASIBLE_OR_CUT_OFF, INFEASIBLE_OR_UNBOUNDED -> Outcome.NONE;
      case INTERRUPTED -> Outcome.STOPPED;
      case RAY, TROUBLE -> Outcome.DOUBT;
    };
  }

  private static MilpResult read(Milp milp, Answer answer, double cutoff, Outcome outcome) {
    if (answer.point().isEmpty()) {
      // A search that was stopped has its bound even if it has found no point.
      return outcome == Outcome.STOPPED
          ? MilpResult.without(outcome).with(outcome, answer.bound())
          : MilpResult.without(Outcome.DOUBT);
    }
    double[] raw = answer.point().get();
    double[] point = milp.snapped(raw);
    return new MilpResult(
            outcome,
            milp.objective(point),
            point,
            outcome == Outcome.OPTIMAL && milp.linear() ? milp.objective(raw) : answer.bound(),
            answer.multipliers())
        .below(cutoff);
  }
}
