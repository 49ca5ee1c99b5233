package io.kadapt.internal.method;

import io.kadapt.internal.search.Slice;

/**
 * The whole search for a smaller K, whose plans are plans for this one. It ends once its bound
 * shows that it cannot beat the incumbent.
 */
public final class FewerPolicies implements Method {

  private final Board board;
  private final int most;
  private Subsearch search;
  private int policies;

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
      board.refresh();
    }
  }

  @Override
  public void close() {
    search.close();
  }
}
