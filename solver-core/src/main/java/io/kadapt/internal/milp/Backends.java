package io.kadapt.internal.milp;

import io.kadapt.Backend;
import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import java.util.Optional;

/** Picks the library solver. For AUTO, nothing native loads until a program is sent to it. */
public final class Backends {
  private Backends() {}

  /** With another library at hand, a seat is not worth a long wait. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final boolean MAYBE_GUROBI =
      GurobiLicence.mayExist(System.getenv(), System.getProperty("user.home"));

  /** The back end's solver, with its claims checked. */
  public static MilpSolver library(Backend backend) {
    return switch (backend) {
      case AUTO ->
          new CheckedSolver(
              MAYBE_GUROBI ? Backends::gurobiElseHighs : new HighsSolver(), new ScipSolver());
      case SCIP -> new CheckedSolver(new ScipSolver(), new HighsSolver());
      case GUROBI -> new CheckedSolver(new GurobiSolver(), new HighsSolver());
    };
  }

  /**
   * The back end for a second try, where a search is stuck on the answers of this one. Nobody who
   * chose SCIP is made to take a seat of Gurobi's.
   */
  public static Optional<Backend> other(Backend backend) {
    return backend != Backend.SCIP
        ? Optional.of(Backend.SCIP)
        : Optional.of(Backend.AUTO).filter(auto -> !MAYBE_GUROBI);
  }

  /** Throws, saying how to fix it, unless Gurobi can be used. */
  public static void requireGurobi() {
    GurobiSolver.requireLicence(Stop.NEVER);
  }

  static MilpResult gurobiElseHighs(Milp milp, double cutoff, Stop stop) {
    try {
      return new GurobiSolver(PATIENCE).solve(milp, cutoff, stop);
    } catch (InvalidInputException e) {
      LibraryUse.noteFallback(String.valueOf(e.getMessage()).replace(GurobiLicence.WITHOUT, ""));
      return new HighsSolver().solve(milp, cutoff, stop);
    }
  }
}
