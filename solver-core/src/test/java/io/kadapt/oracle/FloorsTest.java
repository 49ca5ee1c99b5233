package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.solve.Hint;
import io.kadapt.internal.solve.Solve;
import io.kadapt.internal.solve.TestClock;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every solve gives by construction, and the methods for failures and large integers. */
class FloorsTest {
  /** Jobs go to crews that must be called, and may overrun. Any job can be bought in. */
  private static Problem crews(int crews, int jobs, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder text = new StringBuilder();
    StringBuilder cost = new StringBuilder("min");
    StringBuilder budget = new StringBuilder("set");
    int[] minutes = random.ints(jobs, 30, 120).toArray();
    for (int j = 0; j < jobs; j++) {
      text.append("uncertain late%d real 0 1; second out%d int 0 1;".formatted(j, j));
      cost.append(" %d*out%d".formatted(2 * minutes[j], j));
      budget.append(" late").append(j);
    }
    StringBuilder[] done =
        IntStream.range(0, jobs)
            .mapToObj(j -> new StringBuilder("job%d out%d".formatted(j, j)))
            .toArray(StringBuilder[]::new);
    for (int i = 0; i < crews; i++) {
      StringBuilder load = new StringBuilder("crew%d -480*call%d".formatted(i, i));
      text.append("first call%d int 0 1;".formatted(i));
      cost.append(" %d*call%d".formatted(random.nextInt(200, 300), i));
      for (int j = 0; j < jobs; j++) {
        String y = "y" + i + "_" + j;
        text.append("second %s int 0 1;".formatted(y));
        cost.append(" %d*%s".formatted(random.nextInt(10, 60), y));
        load.append(" %d*%s %d*late%d*%s".formatted(minutes[j], y, minutes[j] / 2, j, y));
        done[j].append(' ').append(y);
      }
      text.append(load).append(" <= 0;");
    }
    Arrays.stream(done).forEach(row -> text.append(row).append(" = 1;"));
    return Stated.problem(text + ";" + cost + ";" + budget + " <= 4");
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 16})
  void aPlainPlanComesFirstAndNeedsNoLibrary(int size) {
    Options options = Options.policies(3).withTimeLimit(Duration.ofMillis(15));
    Result result = Solve.run(crews(size, 5 * size, size), options, TestClock.setup());
    assertThat(result.plan()).isPresent();
    assertThat(result.libraries()).isEmpty();
  }

  /** Stock goes to one of two towns. Two policies share 90,001 units, which one cannot. */
  @Test
  void largeIntegersAreRelaxedAndRoundedWithoutLosingCover() {
    Problem problem =
        Stated.problem(
            "first w int 0 1e6; second a b int 0 1e6; uncertain p q real 0 60000.5; set p q <= 60000.5; min w; all a b -w <= 0; ra a -p >= 0; rb b -q >= 0");
    Options options = Options.policies(2).withTimeLimit(Duration.ofMillis(500));
    Result result = Solve.run(problem, options, TestClock.setup().only(Set.of("relax and round")));
    assertThat(result.objective().orElseThrow()).isBetween(90_001.0, 90_010.0);
    assertThat(result.bound().orElseThrow()).isBetween(60_000.0, 90_002.0);
  }

  /** Each of twelve customers has four links, and any three links may fail. */
  @Test
  void policiesThatShareNothingAreFoundAndVerified() {
    StringBuilder text = new StringBuilder();
    StringBuilder cost = new StringBuilder("min");
    StringBuilder budget = new StringBuilder("set");
    for (int j = 0; j < 12; j++) {
      StringBuilder once = new StringBuilder("once" + j);
      for (int i = 0; i < 4; i++) {
        String link = i + "_" + j;
        text.append(
            "second y%s int 0 1; uncertain z%s int 0 1; up%s y%s z%s <= 1;"
                .formatted(link, link, link, link, link));
        cost.append(" -%d*y%s".formatted(1 + j, link));
        once.append(" y").append(link);
        budget.append(" z").append(link);
      }
      text.append(once).append(" <= 1;");
    }
    Problem problem = Stated.problem(text + ";" + cost + ";" + budget + " <= 3");
    Result result =
        Solve.run(problem, Options.policies(4), TestClock.setup().only(Set.of("chosen groups")));
    assertThat(result.objective().orElseThrow()).isCloseTo(-78, within(1e-9));
    Plan plan = result.plan().orElseThrow();
    assertThat(Kadapt.check(problem, new Plan(Map.of(), plan.policies().subList(0, 3))).robust())
        .isFalse();
  }

  @Test
  void theNotesSayWhenPoliciesRepeatAndWhatToTryInstead() {
    Problem problem = Stated.problem("second y real 0 9; uncertain p real 0 1; min y; r y -p >= 1");
    assertThat(Kadapt.solve(problem, Options.policies(3)).notes())
        .contains(Hint.AFFINE.text)
        .anyMatch(note -> note.contains("policies are"));
  }
}
