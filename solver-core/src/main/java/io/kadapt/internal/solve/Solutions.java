package io.kadapt.internal.solve;

import io.kadapt.Result;
import java.util.List;
import java.util.OptionalDouble;

/**
 * All that one solve returns.
 *
 * @param entries one for each K that was asked for, in rising order
 * @param unlimited the bound that holds for any number of policies
 */
public record Solutions(List<Entry> entries, OptionalDouble unlimited, List<MethodReport> methods) {
  /** The result for one K, whose search began so many seconds into the solve. */
  public record Entry(int k, double startedAt, Result result) {}

  public Entry last() {
    return entries.get(entries.size() - 1);
  }
}
