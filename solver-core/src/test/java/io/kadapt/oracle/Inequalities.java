package io.kadapt.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** Linear inequalities in whole numbers, solved exactly by Fourier–Motzkin elimination. */
final class Inequalities {
  /** slope · unknowns + constant ≤ 0, or below 0 if strict. */
  record Inequality(long[] slope, long constant, boolean strict) {
    Inequality negated(boolean strictly) {
      return new Inequality(Arrays.stream(slope).map(a -> -a).toArray(), -constant, strictly);
    }
  }

  private Inequalities() {}

  /** The infimum of the last unknown: +∞ if there is no solution, and −∞ if there is no limit. */
  static double least(List<Inequality> system, int unknowns) {
    List<Inequality> rest = system;
    for (int j = 0; j < unknowns - 1; j++) {
      rest = eliminate(rest, j);
    }
    for (Inequality left : eliminate(rest, unknowns - 1)) {
      if (left.constant > 0 || (left.constant == 0 && left.strict)) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return rest.stream()
        .filter(row -> row.slope[unknowns - 1] < 0)
        .mapToDouble(row -> (double) row.constant / -row.slope[unknowns - 1])
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /** The projection that drops one unknown. Of parallel inequalities it keeps the tightest. */
  static List<Inequality> eliminate(List<Inequality> system, int unknown) {
    Map<List<Long>, Inequality> byDirection = new HashMap<>();
    for (Inequality above : system) {
      if (above.slope[unknown] == 0) {
        keep(byDirection, above);
      }
      for (int i = 0; above.slope[unknown] > 0 && i < system.size(); i++) {
        Inequality below = system.get(i);
        if (below.slope[unknown] < 0) {
          keep(byDirection, add(-below.slope[unknown], above, above.slope[unknown], below));
        }
      }
    }
    return new ArrayList<>(byDirection.values());
  }

  private static Inequality add(long p, Inequality a, long q, Inequality b) {
    long[] slope = new long[a.slope.length];
    Arrays.setAll(slope, j -> combine(p, a.slope[j], q, b.slope[j]));
    long constant = combine(p, a.constant, q, b.constant);
    long divisor = Math.max(1, gcd(content(slope), constant));
    Arrays.setAll(slope, j -> slope[j] / divisor);
    return new Inequality(slope, constant / divisor, a.strict || b.strict);
  }

  private static void keep(Map<List<Long>, Inequality> byDirection, Inequality row) {
    long size = Math.max(1, content(row.slope));
    byDirection.merge(
        LongStream.of(row.slope).mapToObj(a -> a / size).toList(),
        row,
        (old, same) -> {
          long lead = combine(Math.max(1, content(old.slope)), row.constant, -size, old.constant);
          return lead > 0 || (lead == 0 && row.strict) ? row : old;
        });
  }

  static long combine(long p, long a, long q, long b) {
    return Math.addExact(Math.multiplyExact(p, a), Math.multiplyExact(q, b));
  }

  static long content(long[] slope) {
    return LongStream.of(slope).reduce(0, Inequalities::gcd);
  }

  private static long gcd(long a, long b) {
    return b == 0 ? Math.abs(a) : gcd(b, a % b);
  }
}
