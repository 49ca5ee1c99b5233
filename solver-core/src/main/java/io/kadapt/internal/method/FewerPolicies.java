package io.kadapt.internal.method;

import io.kadapt.internal.search.Slice;

/**
 * The whole search for a smaller K, whose plans are plans for this one. It is far easier, so it
 * must not be starved while it may still beat the incumbent.
 */
public final class FewerPolicies implements Method {
  /** A smaller share of the objective is not worth a guaranteed share of the time. */
  private static final double WORTHWHILE = 0.003;

  /**
   * Within this share of the incumbent, its own best plan is a rival however long it has stalled.
   */
  private static final double RIVAL = 0.02;

  /**
   * It is still improving until it has gone this long, and as long again as before, without a gain.
   */
  private static final long PATIENCE_NANOS = 200_000_000;

  private final Board board;
  private final int most;
  private Subsearch search;
  private int policies;
  private double best = Double.POSITIVE_INFINITY;
  private long nanos;
  private long gainedAt;

  /** When it last gained half of what makes a rival. */
  private long leaptAt;

  /**
   * Once the search for {@code policies} is over, that for twice as many follows, up to {@code
   * most}.
   */
  public FewerPolicies(Board board, int policies, int most) {
    this.policies = policies;
    this.most = most;
    this.board = board;
    search = board.open(board.model(), policies);
  }

  @Override
  public boolean done() {
    return exhausted() && 2 * policies > most;
  }

  private boolean exhausted() {
    return search.over() || search.board().bound() >= board.cutoff();
  }

  /** Good while it leads and gains fast, and fair while it may yet win. */
  @Override
  public Outlook outlook() {
    double incumbent = board.incumbent().objective();
    if (Double.isInfinite(incumbent)) {
      return Outlook.FAIR;
    }
    double size = board.model().costs().seen(incumbent);
    boolean mayGain = search.board().bound() < incumbent - WORTHWHILE * size;
    boolean improving = nanos < 2 * gainedAt + PATIENCE_NANOS;
    if (mayGain && best <= incumbent && nanos < leaptAt + leaptAt / 2 + PATIENCE_NANOS) {
      return Outlook.GOOD;
    }
    return mayGain && (improving || best <= incumbent + RIVAL * size) ? Outlook.FAIR : Outlook.POOR;
  }

  @Override
  public void work(Slice slice) {
    if (exhausted() && !done()) {
      search.close();
      policies *= 2;
      search = board.open(board.model(), policies);
    }
    search.board().refresh();
    for (long spent = 1; spent > 0 && !exhausted() && !slice.over(); ) {
      spent = search.turn(slice);
      nanos += spent;
      double now = search.board().incumbent().objective();
      gainedAt = now < best - WORTHWHILE / 10 * board.model().costs().seen(now) ? nanos : gainedAt;
      leaptAt = now < best - RIVAL / 2 * board.model().costs().seen(now) ? nanos : leaptAt;
      best = now;
      board.refresh();
    }
  }

  @Override
  public void close() {
    search.close();
  }
}
