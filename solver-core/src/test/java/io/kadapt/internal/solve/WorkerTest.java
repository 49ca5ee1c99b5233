package io.kadapt.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.StoppedBy;
import io.kadapt.internal.Samples;
import io.kadapt.internal.method.Lane;
import io.kadapt.internal.method.Resumable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WorkerTest {
  private static MethodRow row(String name, Consumer<MethodBoard> action) {
    return MethodRow.of(
        name,
        Resumable.class,
        own ->
            new Resumable(own) {
              @Override
              protected void run() {
                action.accept(own);
              }
            },
        MethodRow.Reads.NOTHING_MORE,
        Lane.IMPROVE);
  }

  private static Result solve(List<MethodRow> rows, long seed) {
    Setup usual = TestClock.setup();
    return Solve.run(
        Samples.budgeting(6, true, 1),
        Options.policies(2).withSeed(seed),
        new Setup(usual.advice(), rows, usual.clock()));
  }

  private static Map<String, Long> firstDraws(long seed, String... names) {
    Map<String, Long> draws = new HashMap<>();
    solve(
        Stream.of(names)
            .map(name -> row(name, b -> draws.put(name, b.random().nextLong())))
            .toList(),
        seed);
    return draws;
  }

  @Test
  void aNewMethodChangesTheSeedOfNoOther() {
    Map<String, Long> before = firstDraws(7, "a", "b");
    assertThat(firstDraws(7, "new", "b", "a")).containsAllEntriesOf(before);
    assertThat(before.get("a")).isNotEqualTo(before.get("b"));
    assertThat(firstDraws(8, "a", "b").values()).doesNotContainAnyElementsOf(before.values());
  }

  @Test
  void aSolveWhoseMethodsAllGiveUpSaysSoAndBlamesNoLimit() {
    Result result = solve(List.of(row("a", board -> board.giveUp("it was too large"))), 0);
    assertThat(result.stoppedBy()).isNotEqualTo(StoppedBy.TIME_LIMIT);
    assertThat(result.notes())
        .containsExactly(
            "The method \"a\" was given up, since it was too large.",
            "The solve ended before its limit, since no method had anything left to try.");
  }
}
