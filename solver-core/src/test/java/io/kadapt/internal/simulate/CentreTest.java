package io.kadapt.internal.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.model.Problem;
import io.kadapt.oracle.RandomProblem;
import io.kadapt.oracle.Stated;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CentreTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "uncertain a real 2 4; uncertain b real -1 0 | 3 -0.5",
        "uncertain a b c int 0 1; set a b c <= 1 | 0.25 0.25 0.25",
        "uncertain a b c d real 0 1; set a b c d = 1 | 0.25 0.25 0.25 0.25",
        "uncertain a b real 0 1; set a b <= 2 | 0.5 0.5",
        "uncertain a b c real 0 1; set a b <= 0; set a c <= 1 | 0 0 0.5",
        "uncertain z real 0 1; uncertain d real 0 1000; set d -40*z = 100 | 0.5 120",
        "uncertain a b c real 1e7 10000001; set a b c <= 30000001 | 10000000.25 10000000.25 10000000.25",
        "uncertain a b real 0 1; uncertain c real 0 1e6; set a b 1e-6*c <= 1 | 0.25 0.25 250000"
      })
  void theCentreIsWhereSymmetryPutsIt(String set, String expected) {
    Problem problem = Stated.problem("first x real 0 1; min x;" + set);
    assertThat(Centre.of(problem).values().stream().mapToDouble(v -> v).toArray())
        .containsExactly(
            Arrays.stream(expected.split(" ", -1)).mapToDouble(Double::parseDouble).toArray(),
            within(1e-6));
  }

  @Test
  void theScenarioNearestToItIsInTheSet() {
    for (int seed = 0; seed < 60; seed++) {
      Problem problem =
          RandomProblem.draw(List.of(RandomProblem.Kind.values()).get(seed % 3), seed);
      ProblemScale scale = new ProblemScale(problem);
      assertThat(scale.contains(Centre.nearestInSet(scale, Centre.of(problem))))
          .as("seed %d", seed)
          .isTrue();
    }
  }
}
