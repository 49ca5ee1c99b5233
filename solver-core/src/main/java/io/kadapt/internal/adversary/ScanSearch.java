package io.kadapt.internal.adversary;

import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import java.util.List;

/**
 * Finds the highest score in a list of scenarios. Unlike branching, it is linear in the policies.
 */
final class ScanSearch {
  private ScanSearch() {}

  /** Returns early with any scenario that scores above {@code enough}. */
  static Attack run(List<double[]> scenarios, Disjunctions disjuncts, double enough, Stop stop) {
    double best = disjuncts.floor();
    double[] found = null;
    int lastServed = 0;
    for (int s = 0; s < scenarios.size() && best <= Math.min(enough, Double.MAX_VALUE); s++) {
      if (s % 256 == 255 && stop.reached()) {
        return Attack.without(Outcome.STOPPED);
      }
      double score = Double.POSITIVE_INFINITY;
      for (int i = 0, first = lastServed; i < disjuncts.policies() && score > best; i++) {
        lastServed = (first + i) % disjuncts.policies();
        score = Math.min(score, disjuncts.score(lastServed, scenarios.get(s)));
      }
      if (score > best) {
        best = score;
        found = scenarios.get(s);
      }
    }
    return found == null
        ? Attack.without(Outcome.NONE)
        : new Attack(Outcome.OPTIMAL, best, found.clone());
  }
}
