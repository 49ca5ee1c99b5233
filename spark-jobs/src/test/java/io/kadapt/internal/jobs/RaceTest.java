package io.kadapt.internal.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.internal.report.Estimate;
import io.kadapt.internal.report.Trial;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RaceTest {
  private static final int INSTANCES = 64;

  /** An instance's own level is shared by all trials, and dwarfs their differences. */
  private static Trial trial(double mean, double noise, Random random, int count) {
    double[] gains =
        IntStream.range(0, count)
            .mapToDouble(i -> 100 * (i % 3) + mean + noise * random.nextGaussian())
            .toArray();
    return new Trial(
        Map.of(),
        Trial.State.RUNNING,
        Estimate.mean(gains),
        Arrays.stream(gains).boxed().toList(),
        0,
        count,
        0,
        Optional.empty());
  }

  /** In how many of 1,000 races a trial with this lead is dropped at any look. */
  private static long dropped(double lead) {
    Race race = new Race(INSTANCES);
    return IntStream.range(0, 1000)
        .filter(
            seed ->
                race.rounds().stream()
                    .filter(count -> count < INSTANCES)
                    .anyMatch(
                        count ->
                            race.drops(
                                trial(lead, 1, new Random(7919L * seed), count),
                                trial(0, 0, new Random(0), count))))
        .count();
  }

  @Test
  void aLeadThatAllInstancesCouldShowSurvivesEveryLookNineTimesInTen() {
    assertThat(dropped(2 / Math.sqrt(INSTANCES))).isBetween(20L, 110L);
  }

  @Test
  void aTrialThatIsBehindIsDropped() {
    assertThat(dropped(-0.5)).isGreaterThan(970);
  }

  @Test
  void aFewTiesDoNotEndATrial() {
    Random random = new Random(0);
    Race race = new Race(16);
    assertThat(race.rounds()).containsExactly(4, 8, 16);
    assertThat(race.drops(trial(0, 0, random, 4), trial(0, 0, random, 4))).isFalse();
    assertThat(race.drops(trial(0, 0, random, 8), trial(0, 0, random, 8))).isTrue();
  }
}
