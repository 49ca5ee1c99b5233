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

  /** With fewer first stages to go, the pace so far says little of the time that they need. */
  private static final int FEWEST_FOR_PACE = 64;

  /** The weight of earlier turns in the pace, so that one hard first stage does not decide it. */
  private static final double MEMORY = 0.9;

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
  private double recentSeconds;
  private double recentRefuted;
  private Outlook outlook = Outlook.FAIR;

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
  public Outlook outlook() {
    return outlook;
  }

  @Override
  public void work(Slice slice) {
    if (finder != null) {
      refuter = finder.get().orElse(null);
      finder = null;
    }
    int before = tally.refuted.get();
    int opening = current;
    while (refuter != null && !slice.over()) {
      int count = refuter.firstStages();
      current = current < 0 ? next(count) : current;
      Outcome outcome = current < 0 ? Outcome.DOUBT : refuter.refute(current, slice);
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
      } else if (tally.refuted.incrementAndGet() == count) {
        board.prove(board.cutoff());
      }
    }
    if (refuter != null && !slice.over()) {
      // It is waiting for a better incumbent.
      outlook = Outlook.POOR;
    } else if (refuter != null
        && refuter.firstStages() >= FEWEST_FOR_PACE
        && Double.isFinite(slice.secondsLeft())) {
      recentSeconds = MEMORY * recentSeconds + slice.nanosSpent() / 1e9;
      recentRefuted = MEMORY * recentRefuted + tally.refuted.get() - before;
      int left = refuter.firstStages() - tally.refuted.get();
      double need = left * recentSeconds / recentRefuted / slice.secondsLeft();
      // Even part of a proof searches where local search has not, and a better cutoff speeds it up.
      outlook =
          need < 1
              ? Outlook.GOOD
              : need < 4 || left < FEWEST_FOR_PACE ? Outlook.FAIR : Outlook.POOR;
    } else {
      outlook = Outlook.FAIR;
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
