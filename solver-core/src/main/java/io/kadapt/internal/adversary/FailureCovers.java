package io.kadapt.internal.adversary;

import io.kadapt.internal.adversary.Disjunctions.Disjunct;
import io.kadapt.internal.milp.DenseLp;
import io.kadapt.internal.model.UncertaintySet;

/**
 * A policy that only the failure of one of several integer parameters defeats needs their sum to be
 * at least 1. Without those rows, policies that share nothing take every combination to refute.
 */
record FailureCovers(UncertaintySet set, Disjunctions disjuncts) {
  /** Branching on fewer ways to fail is quicker than a row for them. */
  private static final int FEWEST_MEMBERS = 4;

  /**
   * Whether every scenario that scores above {@code best} meets such a row, and this one is far
   * from it.
   */
  boolean violated(int policy, double[] scenario, double best) {
    double failed = 0;
    int members = 0;
    for (int i = disjuncts.first(policy); i < disjuncts.first(policy + 1); i++) {
      Disjunct disjunct = disjuncts.get(i);
      if (disjunct.decisive || disjunct.most > best) {
        int p = disjunct.only < 0 ? -1 : disjunct.support[disjunct.only];
        if (p < 0
            || !set.integer(p)
            || disjunct.wholeOnset() <= disjunct.direction() * intact(disjunct)) {
          return false;
        }
        failed += disjunct.direction() * (scenario[p] - intact(disjunct));
        members++;
      }
    }
    return members >= FEWEST_MEMBERS && failed < 0.5;
  }

  void addTo(DenseLp lp, int policy, int[] columnOf) {
    double[] row = lp.beginRow();
    double least = 1;
    for (int i = disjuncts.first(policy); i < disjuncts.first(policy + 1); i++) {
      Disjunct disjunct = disjuncts.get(i);
      if (disjunct.decisive) {
        row[columnOf[disjunct.support[disjunct.only]]] += disjunct.direction();
        least += disjunct.direction() * intact(disjunct);
      }
    }
    lp.endRow(least, Double.POSITIVE_INFINITY, 0);
  }

  /** The bound of a disjunct's one parameter at which it is furthest from holding. */
  private double intact(Disjunct disjunct) {
    int p = disjunct.support[disjunct.only];
    return disjunct.direction() > 0 ? set.lower(p) : set.upper(p);
  }
}
