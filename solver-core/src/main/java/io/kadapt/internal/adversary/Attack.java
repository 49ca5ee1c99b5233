package io.kadapt.internal.adversary;

import io.kadapt.internal.milp.Outcome;

/**
 * What the adversary found.
 *
 * @param outcome OPTIMAL with a scenario; NONE if it is proved that there is none; STOPPED; DOUBT
 * @param value the scenario's violation or cost, which is +∞ if it leaves no policy usable
 */
public record Attack(Outcome outcome, double value, double[] scenario) {
  public static Attack without(Outcome outcome) {
    return new Attack(outcome, Double.NaN, new double[0]);
  }

  public boolean found() {
    return outcome == Outcome.OPTIMAL;
  }
}
