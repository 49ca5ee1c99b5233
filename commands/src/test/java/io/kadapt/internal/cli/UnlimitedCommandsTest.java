package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** -k any, and --replan. One of ten towns needs a unit, which costs 2 to stock and 1 to ship. */
class UnlimitedCommandsTest extends CommandLineTestBase {
  private static final String ROLES = " --uncertain need* --second-stage ship*";

  @BeforeEach
  void saveTheModel() throws IOException {
    save(
        "m.lp",
        "min\n 2 stock%s\nst\n have: - stock%s <= 0\n one:%s <= 1\n%sbinary\n%s\nend\n"
            .formatted(
                each(t -> " + ship" + t),
                each(t -> " + ship" + t),
                each(t -> " + need" + t),
                each(t -> " town%d: ship%d - need%d >= 0\n".formatted(t, t, t)),
                each(t -> " need" + t)));
  }

  private static String each(IntFunction<String> town) {
    return IntStream.range(0, 10).mapToObj(town).collect(Collectors.joining());
  }

  private static void requireObjective(Run run, double expected) throws IOException {
    assertThat(run.json().get("objective").asDouble()).isCloseTo(expected, within(1e-6));
  }

  @Test
  void theUnlimitedOptimumIsProvedAndPassesCheck() throws IOException {
    Run solved = kadapt("solve TMP/m.lp -k any --json" + ROLES);
    assertThat(solved.json().get("status").asText()).isEqualTo("optimal");
    requireObjective(solved, 3);
    save("plan.json", solved.out());
    requireObjective(kadapt("check TMP/m.lp TMP/plan.json --json" + ROLES), 3);
  }

  @Test
  void replanningKeepsOnlyTheFirstStage() throws IOException {
    save("plan.json", kadapt("solve TMP/m.lp -k 1 --json" + ROLES).out());
    requireObjective(kadapt("check TMP/m.lp TMP/plan.json --json" + ROLES), 30);
    requireObjective(kadapt("check TMP/m.lp TMP/plan.json --json --replan" + ROLES), 21);
    save("day.json", "{}");
    requireObjective(
        kadapt("choose TMP/m.lp TMP/plan.json TMP/day.json --json --replan" + ROLES), 20);
  }

  @Test
  void theSummaryListsOnlyTheFirstPoliciesOfAPool() {
    assertThat(kadapt("solve TMP/m.lp -k any" + ROLES).out())
        .contains("Policy 7", "2 more, which --json gives")
        .doesNotContain("Policy 8");
  }
}
