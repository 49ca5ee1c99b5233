package io.kadapt.internal.milp;

import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import org.junit.jupiter.api.Assumptions;

/** Skips a test, with the reason, where Gurobi cannot run. */
public final class GurobiAssumption {
  private GurobiAssumption() {}

  public static void licensed() {
    try {
      GurobiSolver.requireLicence(Stop.after(Duration.ofMinutes(1)));
    } catch (InvalidInputException e) {
      Assumptions.abort(e.getMessage());
    }
  }
}
