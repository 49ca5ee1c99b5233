package io.kadapt.internal.method.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.Options;
import io.kadapt.internal.solve.Solve;
import io.kadapt.internal.solve.TestClock;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.oracle.Stated;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReoptimisationTest {
  private static final int JOBS = 12;

  /**
   * Each job goes to one of three crews for 1, or outside for 10. Two crews may be away, so it
   * takes three policies, each with another crew, to keep any job inside.
   */
  private static Problem crews() {
    String job =
        """
        second a# b# c# out# int 0 1; done# a# b# c# out# = 1
        ina# a# p <= 1; inb# b# q <= 1; inc# c# r <= 1
        """;
    return Stated.problem(
        "uncertain p q r int 0 1; set p q r <= 2;"
            + forEachJob(job)
            + "min "
            + forEachJob("a# b# c# 10*out# "));
  }

  private static String forEachJob(String text) {
    return IntStream.range(0, JOBS)
        .mapToObj(j -> text.replace("#", String.valueOf(j)))
        .collect(Collectors.joining());
  }

  private static Map<String, Double> everyJob(String place) {
    return IntStream.range(0, JOBS).boxed().collect(Collectors.toMap(j -> place + j, j -> 1.0));
  }

  private static OptionalDouble reoptimised(int k, List<Map<String, Double>> policies) {
    Options options =
        Options.policies(k)
            .withStart(new Plan(Map.of(), policies))
            .withTimeLimit(Duration.ofMillis(500));
    return Solve.run(crews(), options, TestClock.setup().only(Set.of("reoptimisation")))
        .objective();
  }

  @ParameterizedTest
  @CsvSource({"2, 120", "3, 12", "6, 12"})
  void onePolicyIsSplitIntoAsManyAsAGainNeeds(int k, double optimum) {
    assertThat(reoptimised(k, List.of(everyJob("out")))).hasValue(optimum);
  }

  /** When crew a is away, the first policy must serve alone, so it cannot leave the outside. */
  @Test
  void policiesThatTheOthersCoverMakeRoomForCopies() {
    Map<String, Double> mixed = new HashMap<>(everyJob("a"));
    mixed.putAll(Map.of("a0", 0.0, "out0", 1.0));

    assertThat(reoptimised(3, List.of(everyJob("out"), everyJob("a"), mixed))).hasValue(12);
  }
}
