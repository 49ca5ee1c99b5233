package io.kadapt.internal.method.proof;

import io.kadapt.Backend;
import io.kadapt.internal.master.Catalogue;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's part in proving the incumbent optimal by refuting the first stages one at a time,
 * where they can be listed. Given a good incumbent, that is far faster than the shared tree.
 *
 * <p>A first stage that takes a whole turn is postponed until all have been met. It is hard when
 * its best plan is close to the incumbent, and the others may yet improve on that.
 */
public final class StageProof implements Method {
  /** A prime above any count of first stages: stepping by it visits each once, well scattered. */
  private static final long STRIDE = 2_654_435_761L;

  /** What the threads of a solve share. */
  public static final class Tally {
    private final AtomicInteger taken = new AtomicInteger();
    private final AtomicInteger refuted = new AtomicInteger();
    private final Queue<Integer> postponed = new ConcurrentLinkedQueue<>();
  }

  private final Board board;
  private final Tally tally;
  private @Nullable Supplier<Optional<Refuter>> finder;
  private @Nullable Refuter refuter;
  private int current = -1;

  public StageProof(Board board, Tally tally) {
    this(board, () -> find(board), tally);
  }

  StageProof(Board board, Supplier<Optional<Refuter>> finder, Tally tally) {
    this.board = board;
    this.finder = finder;
    this.tally = tally;
  }

  private static Optional<Refuter> find(Board board) {
    Catalogue catalogue = Catalogue.find(board.model());
    if (catalogue == null) {
      return Optional.ofNullable(TreeRefuter.find(board));
    }
    Solvers solvers = Solvers.general(board.model(), Backend.AUTO);
    return Optional.of(
        new CoverRefuter(solvers, catalogue, board.k(), board.incumbent(), board::cutoff));
  }

  @Override
  public boolean done() {
    return finder == null && refuter == null;
  }

  @Override
  public void work(Slice slice) {
    if (finder != null) {
      refuter = finder.get().orElse(null);
      finder = null;
    }

    int opening = current;
    while (refuter != null && !slice.over()) {
      int count = refuter.firstStages();
      current = current < 0 ? next(count) : current;
      if (current < 0) {
        refuter = null;
        break;
      }
      Outcome outcome = refuter.refute(current, slice);
      if (outcome == Outcome.STOPPED) {
        if (current == opening && slice.over() && tally.taken.get() < count) {
          refuter.forget();
          tally.postponed.add(current);
          current = -1;
        }
        break;
      }
      current = -1;
      if (outcome != Outcome.NONE) {
        refuter = null;
        board.giveUp("it could not settle one of the first stages");
      } else {
        int left = count - tally.refuted.incrementAndGet();
        board.contribution().noteProof(left + 1, left);
        if (left == 0) {
          board.prove(board.cutoff());
        }
      }
    }
  }

  /**
   * A fresh first stage, else a postponed one, else −1. The empty one is often hardest, so last.
   */
  private int next(int count) {
    int place = tally.taken.incrementAndGet();
    return place <= count
        ? (int) (place * STRIDE % count)
        : Objects.requireNonNullElse(tally.postponed.poll(), -1);
  }
}
