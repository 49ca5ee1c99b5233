package io.kadapt.internal.method.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.internal.Samples;
import io.kadapt.internal.model.Model;
import io.kadapt.model.Problem;
import io.kadapt.oracle.RandomProblem;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MovesTest {
  private static final int POLICIES = 3;

  @Test
  void everyProposalIsAPlanAndItsProfilesAreUpToDate() {
    int kept = 0;
    for (int seed = 0; seed < 90; seed++) {
      Problem problem =
          switch (seed % 3) {
            case 0 -> Samples.budgeting(6, true, seed);
            case 1 -> Samples.binaries(seed, true);
            default -> RandomProblem.draw(RandomProblem.Kind.FEW_SCENARIOS, seed);
          };
      Model model = Model.of(problem);
      if (model.admits(model.origin())
          && IntStream.range(0, model.size()).anyMatch(j -> !model.fixed(j))) {
        kept += wander(model, new SplittableRandom(seed));
      }
    }
    assertThat(kept).isGreaterThan(3000);
  }

  /** Keeps every proposal that is offered, and returns how many there were. */
  private static int wander(Model model, SplittableRandom random) {
    Columns columns = new Columns(model);
    Draft draft = new Draft(model, columns, new double[][] {model.origin()}, POLICIES);
    Moves moves = new Moves(model, columns, random);
    int kept = 0;
    for (int step = 0; step < 100; step++) {
      if (moves.propose(draft)) {
        draft.keep();
        kept++;
      } else {
        draft.undo();
      }
      for (int k = 0; k < POLICIES; k++) {
        double[] point = draft.points[k];
        assertThat(model.admits(point)).isTrue();
        assertThat(Arrays.copyOf(point, model.firstStage()))
            .containsExactly(Arrays.copyOf(draft.points[0], model.firstStage()), within(0.0));
        assertThat(IntStream.range(0, point.length))
            .allMatch(j -> model.lower(j) <= point[j] && point[j] <= model.upper(j))
            .allMatch(j -> !model.integer(j) || point[j] == Math.rint(point[j]));
        assertThat(draft.profiles[k]).containsExactly(model.profile(point), within(1e-4));
      }
    }
    return kept;
  }
}
