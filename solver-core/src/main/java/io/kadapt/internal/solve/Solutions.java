package io.kadapt.internal.solve;

import io.kadapt.Result;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * All that one solve returns.
 *
 * @param entries one for each K that was asked for, in rising order
 * @param unlimited the bound that holds for any number of policies
 * @param progress by method that had some time: how much of the way to the last plan it made
 */
public record Solutions(
    List<Entry> entries,
    OptionalDouble unlimited,
    List<MethodReport> methods,
    Map<String, Double> progress) {
  /** The result for one K, whose search began so many seconds into the solve. */
  public record Entry(int k, double startedAt, Result result) {}

  public Entry last() {
    return entries.get(entries.size() - 1);
  }
}
