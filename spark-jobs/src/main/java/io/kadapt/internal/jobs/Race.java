package io.kadapt.internal.jobs;

import io.kadapt.internal.report.Estimate;
import io.kadapt.internal.report.Trial;
import java.util.ArrayList;
import java.util.List;

/** The rounds of a race, and the test that ends a combination's part in it. */
final class Race {
  /** The chance that one combination is dropped wrongly against one other, over all rounds. */
  private static final double RISK = 0.1;

  private static final int FEWEST_FIRST = 4;

  /** So many instances also suffice to take two combinations that always tie for the same. */
  private static final int MOST_FIRST = 8;

  private final int most;
  private final List<Integer> rounds = new ArrayList<>();

  /** With at most so many instances for a combination. */
  Race(int most) {
    this.most = most;
    for (int n = Math.max(FEWEST_FIRST, Math.min(MOST_FIRST, most / 8)); n < most; n *= 2) {
      rounds.add(n);
    }
    rounds.add(most);
  }

  /** How many instances a combination has run at the end of each round. */
  List<Integer> rounds() {
    return rounds;
  }

  /**
   * Whether a paired t-test shows that a trial is behind the leader, or ahead by less than all the
   * instances could show. The risk is divided among the rounds, since each looks again.
   */
  boolean drops(Trial trial, Trial leader) {
    Estimate deficit = leader.leadOver(trial);
    if (deficit.samples() < 2
        || (deficit.deviation() == 0 && deficit.value() == 0 && deficit.samples() < MOST_FIRST)) {
      return false;
    }
    double resolution = 2 * deficit.deviation() / Math.sqrt(most);
    return deficit.lowerLimit(1 - RISK / Math.max(1, rounds.size() - 1)) >= -resolution;
  }
}
