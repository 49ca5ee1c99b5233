package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.StoppedBy;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * Runs seeded trials. {@code -Dunits.problems=N} and {@code -Dunits.first=S} run more, or others.
 */
final class LongRun {
  private LongRun() {}

  /** A trial throws if a claim is wrong, and otherwise says how its solve ended. */
  static void requireNoneWrongAndFewUnproved(int usualCount, LongFunction<StoppedBy> trial) {
    long first = Long.getLong("units.first", 0);
    int problems = Integer.getInteger("units.problems", usualCount);
    Queue<String> wrong = new ConcurrentLinkedQueue<>();
    Queue<String> unproved = new ConcurrentLinkedQueue<>();
    LongStream.range(first, first + problems)
        .parallel()
        .forEach(
            seed -> {
              try {
                StoppedBy reason = trial.apply(seed);
                if (reason != StoppedBy.PROOF) {
                  unproved.add(seed + " " + reason);
                }
              } catch (AssertionError | RuntimeException e) {
                wrong.add("seed " + seed + ": " + e);
                // A long run shows each at once.
                System.out.println("seed " + seed + ": " + e);
              }
            });
    System.out.printf(
        "%d problems, %d wrong, %d unproved: %s%n",
        problems, wrong.size(), unproved.size(), unproved);
    assertThat(wrong).isEmpty();
    assertThat(100 * unproved.size()).isLessThan(problems);
  }
}
