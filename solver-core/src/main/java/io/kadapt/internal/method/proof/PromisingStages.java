package io.kadapt.internal.method.proof;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Solves exactly for the first stages at which local search did best, long before a full proof
 * would reach them. Annealing meets the best first stage far more often than its best policies.
 */
public final class PromisingStages implements Method {
  /** A first stage is given up after about this much work. */
  private static final long PATIENCE_NANOS = 40_000_000;

  /** So many given up in a row show that K is too large for this to pay. */
  private static final int MOST_FAILURES = 5;

  private static final int MOST_WAITING = 50_000;

  private final Board board;

  private @Nullable TreeRefuter refuter;
  private ObjDoubleConsumer<double[]> watcher = (point, worstCase) -> {};
  private final Map<Integer, Double> waiting = new HashMap<>();
  private final Set<Integer> tried = ConcurrentHashMap.newKeySet();
  private volatile int failures;

  public PromisingStages(Board board) {
    this.board = board;
  }

  @Override
  public boolean done() {
    return failures >= MOST_FAILURES;
  }

  @Override
  public synchronized boolean idle() {
    return refuter != null && waiting.isEmpty();
  }

  private synchronized void suggest(int stage, double worstCase) {
    if (!done() && waiting.size() < MOST_WAITING && !tried.contains(stage)) {
      waiting.merge(stage, worstCase, Math::min);
    }
  }

  /** The waiting first stages, best first. */
  private synchronized List<Integer> take() {
    List<Integer> stages =
        waiting.entrySet().stream()
            .sorted(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .toList();
    waiting.clear();
    return stages;
  }

  /** Drops the suggestions that the slice has no room for. */
  @Override
  public void work(Slice slice) {
    if (refuter == null) {
      TreeRefuter found = TreeRefuter.find(board);
      refuter = found;
      failures = found == null ? MOST_FAILURES : 0;
      if (found != null) {
        watcher = (point, worstCase) -> suggest(found.firstStageOf(point), worstCase);
        board.candidates().watchVisits(watcher);
      }
      return;
    }
    List<Integer> stages = take();
    for (int i = 0; i < stages.size() && !done() && !slice.over(); i++) {
      Slice attempt = new Slice(PATIENCE_NANOS, Clock.counting(), slice.limit());
      tried.add(stages.get(i));
      refuter.forget();
      failures =
          switch (refuter.refute(stages.get(i), attempt)) {
            case NONE -> 0;
            case STOPPED -> failures + 1;
            default -> MOST_FAILURES;
          };
      slice.charge((long) (PATIENCE_NANOS * attempt.spent()));
    }
    if (done()) {
      board.candidates().stopWatching(watcher);
      board.giveUp("single first stages were too hard to solve exactly");
    }
  }
}
