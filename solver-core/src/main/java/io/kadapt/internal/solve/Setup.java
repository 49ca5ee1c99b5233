package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.internal.search.Clock;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What a solve takes besides its options. Only tests and the benchmark go beyond the advice.
 *
 * @param clock which the time limit and the scheduler go by
 */
public record Setup(Advice advice, List<MethodRow> methods, Clock clock) {
  public static Setup of(Advice advice) {
    return new Setup(advice, MethodTable.ROWS, Clock.WALL);
  }

  public static Setup of(Options options) {
    return of(Advice.of(options));
  }

  /** With the named methods alone, but every method inside the searches that they nest. */
  public Setup only(Set<String> names) {
    List<MethodRow> rows =
        methods.stream()
            .map(
                row ->
                    names.contains(row.name())
                        ? row
                        : row.suiting(row.suits().and(traits -> !traits.outermost())))
            .toList();
    return new Setup(advice, rows, clock);
  }

  /** With only the methods that pass. */
  public Setup keeping(Predicate<MethodRow> kept) {
    return new Setup(advice, methods.stream().filter(kept).toList(), clock);
  }
}
