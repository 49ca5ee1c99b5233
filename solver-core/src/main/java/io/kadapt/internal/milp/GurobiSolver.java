package io.kadapt.internal.milp;

import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import java.util.Optional;

/**
 * Gurobi. This class names none of Gurobi's types, so it loads without the jar; the calls are in
 * {@link GurobiApi}. A solve without the jar or a licence throws {@link InvalidInputException}.
 */
public final class GurobiSolver implements MilpSolver {

  /** How long a call waits for a seat where no other library may stand in. */
  private static final Duration PATIENCE = Duration.ofMinutes(1);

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
    this(PATIENCE);
  }

  GurobiSolver(Duration patience) {
    this(
        (question, milp, cutoff, stop) ->
            LibraryUse.within(
                    use ->
                        use.seats()
                            .use(
                                patience,
                                stop,
                                seat -> {
                                  Answer answer =
                                      seat.ask(question, milp, cutoff, stop, use.cores());
                                  LibraryUse.noteCall("gurobi");
                                  return answer;
                                }))
                .orElse(new Answer(Ending.INTERRUPTED, Optional.empty())));
  }

  GurobiSolver(Api api) {
    this.api = api;
  }

  /** Takes a seat unless {@code stop} comes first, or says what is missing and how to get it. */
  public static void requireLicence(Stop stop) {
    LibraryUse.within(use -> use.seats().use(PATIENCE, stop, seat -> true));
  }

  static Seats.Seat openSeat(Duration patience) {
    try {
      return GurobiApi.start(patience);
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
      return MilpResult.without(outcome == Outcome.OPTIMAL ? Outcome.DOUBT : outcome);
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
