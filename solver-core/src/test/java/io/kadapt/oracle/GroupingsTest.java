package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Recourse;
import io.kadapt.model.Problem;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The two oracles against each other, where both apply. */
class GroupingsTest {
  @Test
  void theSimplexMethodAgreesWithElimination() {
    Set<Double> kinds = new HashSet<>();
    SplittableRandom random = new SplittableRandom(1);
    for (int draw = 0; draw < 150; draw++) {
      Problem problem = RandomRecourse.draw(random, true);
      Days days = Days.within(problem).outermost();
      int k = days.size() > 4 ? 1 : 1 + draw % 3;
      if (problem.variables().size() > 5) {
        // Elimination would overflow, or take long.
        continue;
      }
      double cost = new BruteForce(problem).overScenarios(days.centres(), k);
      assertThat(Groupings.optimum(problem, days, k, Recourse.CONSTANT))
          .as("draw %d", draw)
          .isCloseTo(cost, within(1e-9));
      kinds.add(Double.isFinite(cost) ? 0 : cost);
    }
    assertThat(kinds).hasSize(3);
  }
}
