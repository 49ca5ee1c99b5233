package io.kadapt.internal.milp;

import io.kadapt.Backend;
import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import java.util.Optional;

/** Picks the library solver. For AUTO, nothing native loads until a program is sent to it. */
public final class Backends {
  private Backends() {}

  /** How long to wait for Gurobi's server outside a solve or a task, which have their own rules. */
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static final boolean MAYBE_GUROBI =
      GurobiLicence.mayExist(System.getenv(), System.getProperty("user.home"));

  /** The back end's solver, with its claims checked. */
  public static MilpSolver library(Backend backend) {
    return switch (backend) {
      case AUTO ->
          new CheckedSolver(
              MAYBE_GUROBI ? Backends::gurobiElseHighs : new HighsSolver(), new ScipSolver());
      case SCIP -> new CheckedSolver(new ScipSolver(), new HighsSolver());
      case GUROBI -> new CheckedSolver(Backends::gurobiElseScip, new HighsSolver());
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

  /** Throws, saying how to fix it, unless Gurobi has a licence. Its seats may all be taken. */
  public static void requireGurobi() {
    LibraryUse.within(
        use -> use.seats().await(Stop.after(PATIENCE).or(use.seats()::answered), reason -> {}));
  }

  static MilpResult gurobiElseHighs(Milp milp, double cutoff, Stop stop) {
    try {
      return new GurobiSolver().solve(milp, cutoff, stop);
    } catch (InvalidInputException | Seats.BusyException e) {
      LibraryUse.noteFallback(
          "HiGHS", String.valueOf(e.getMessage()).replace(GurobiLicence.WITHOUT, ""));
      return new HighsSolver().solve(milp, cutoff, stop);
    }
  }

  /**
   * SCIP takes a call for which the solve can get no further seat. HiGHS cannot, because it would
   * then give the second opinion on its own answer.
   */
  static MilpResult gurobiElseScip(Milp milp, double cutoff, Stop stop) {
    return LibraryUse.within(
        use -> {
          GurobiSolver.requireLicence(stop.within(PATIENCE));
          try {
            return new GurobiSolver().solve(milp, cutoff, stop);
          } catch (Seats.BusyException e) {
            LibraryUse.noteFallback(
                "SCIP", "some calls needed one more seat than the solve had. " + e.getMessage());
            return new ScipSolver().solve(milp, cutoff, stop);
          }
        });
  }
}
