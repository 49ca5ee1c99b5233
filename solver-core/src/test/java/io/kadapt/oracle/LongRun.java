package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.StoppedBy;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntUnaryOperator;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * Runs seeded trials. {@code -Dunits.problems=N} and {@code -Dunits.first=S} run more, or others.
 */
final class LongRun {
  /** Hardly any is one problem in so many. */
  private static final int PER_UNPROVED = 400;

  private static final int IN_A_SHORT_RUN = 2;

  private LongRun() {}

  /** A trial throws if a claim is wrong, and otherwise says how its solve ended. */
  static void requireNoneWrongAndFewUnproved(int usualCount, LongFunction<StoppedBy> trial) {
    requireNoneWrong(usualCount, trial, problems -> (problems - 1) / 100);
  }

  static void requireNoneWrongAndHardlyAnyUnproved(int usualCount, LongFunction<StoppedBy> trial) {
    requireNoneWrong(
        usualCount, trial, problems -> Math.max(IN_A_SHORT_RUN, problems / PER_UNPROVED));
  }

  private static void requireNoneWrong(
      int usualCount, LongFunction<StoppedBy> trial, IntUnaryOperator mostUnproved) {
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
    assertThat(unproved).hasSizeLessThanOrEqualTo(mostUnproved.applyAsInt(problems));
  }
}
