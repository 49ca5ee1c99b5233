package io.kadapt.internal.solve;

import io.kadapt.internal.method.LastGain;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Priority;
import java.util.HashMap;
import java.util.Map;

/**
 * The priorities that the methods earned on past instances. They replace those of the table for as
 * long as they pay, which is until the search has stalled. One worker uses it.
 */
final class LearnedPriorities {
  /** Models store their methods by these names. */
  private static final String INSIDE = " in a subproblem";

  /** The search has stalled after this long, and as long again as before, without a gain. */
  private static final long PATIENCE_NANOS = 1_500_000_000;

  /** A smaller share of the objective is no gain. */
  private static final double NOTABLE = 1e-4;

  private final Search search;

  /** By method: its progress, as a share of the most that any made. */
  private final Map<String, Double> shares = new HashMap<>();

  private final LastGain lastGain;

  LearnedPriorities(Search search) {
    this.search = search;
    lastGain = new LastGain(search.model, NOTABLE);
    Map<String, Double> past = search.pastProgress;
    // Nested searches of one model share a scale, since their methods compete for its time.
    for (MethodTable.Row row : MethodTable.FOR_POLYHEDRA) {
      Double own = past.getOrDefault(key(row, search), past.get(row.name()));
      boolean absent = search.subproblem && row.name().equals(MethodTable.CORE);
      if (own != null && !row.supplies() && !absent) {
        shares.put(row.name(), own);
      }
    }
    double most = shares.values().stream().reduce(0.0, Math::max);
    shares.replaceAll((name, own) -> own / most);
    shares.values().removeIf(share -> !Double.isFinite(share));
  }

  /** A method's name in the record of progress. What pays in a subproblem may not in the whole. */
  static String key(MethodTable.Row row, Search search) {
    return search.subproblem ? row.name() + INSIDE : row.name();
  }

  /** When the search has run for so many {@code seconds}. */
  Priority of(MethodTable.Row row, Method.Outlook outlook, double seconds) {
    Priority usual = row.priority(outlook);
    Double share = shares.get(row.name());
    if (share == null
        || !pay(seconds)
        || search.incumbent.best() == null
        || outlook == Method.Outlook.POOR) {
      return usual;
    }
    if (share >= 0.5) {
      // Two dominant methods would halve each other's time.
      boolean keeps = usual == Priority.DOMINANT || usual == Priority.FIRST;
      return keeps && share >= shares.getOrDefault(MethodTable.CORE, 0.0)
          ? usual
          : Priority.VERY_HIGH;
    }
    if (share >= 0.2) {
      return Priority.HIGH;
    }
    return share >= 0.07 ? Priority.MEDIUM : share >= 0.02 ? Priority.LOW : Priority.NONE;
  }

  private boolean pay(double seconds) {
    long now = (long) (1e9 * seconds);
    lastGain.note(search.incumbent.objective(), now);
    return !lastGain.stalled(now, PATIENCE_NANOS);
  }
}
