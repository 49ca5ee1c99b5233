package io.kadapt.internal.master;

import io.kadapt.internal.model.Subset;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where each subset's {@link PolicySearch} met its first policy, under one first stage. Every
 * policy before that one failed, and still fails with one more scenario, a lower limit or less
 * relief. So a child's search may go on from there, provided that it keeps the same order.
 */
final class Bookmarks {
  /** A shorter search is repeated rather than resumed, since its own order suits it better. */
  static final int LEAST_STEPS = 100;

  /** Forgetting costs only time. */
  private static final int MOST = 20_000;

  /**
   * The search took the columns in {@code order}, and tried each at its value in {@code preferred}
   * first.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Bookmark(int[] order, int preferred, int policy, double relief, double limit) {}

  private final Map<Subset, Bookmark> bySubset = new HashMap<>();
  private long firstStage = -1;

  /**
   * The subset's own bookmark or else its parent's, if that holds for these terms. Forgets those of
   * any other first stage.
   */
  @Nullable Bookmark find(long stage, Subset subset, double relief, double limit) {
    if (stage != firstStage || bySubset.size() > MOST) {
      bySubset.clear();
    }
    firstStage = stage;
    Bookmark mark = bySubset.get(subset);
    if (mark == null && subset.older() != null) {
      mark = bySubset.get(subset.older());
    }
    return mark != null && relief <= mark.relief() && limit <= mark.limit() ? mark : null;
  }

  void put(Subset subset, Bookmark mark) {
    bySubset.put(subset, mark);
  }
}
