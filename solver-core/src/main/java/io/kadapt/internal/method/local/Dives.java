package io.kadapt.internal.method.local;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.OpenList;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.search.TreeSearch;

/**
 * The paper's dives, in a tree of their own that proves nothing. Where the masters are LPs, a dive
 * is cheap, and finds plans far sooner than the tree that also has to close nodes.
 */
public final class Dives extends Resumable implements Tree.Observer {
  private static final long OPEN_BYTES = 16L << 20;

  public Dives(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    OpenList open = new OpenList(1, Math.min(OPEN_BYTES, Runtime.getRuntime().maxMemory() / 64));
    Tree tree = new Tree(Solvers.forDives(model, board.backend()), board.k(), Stop.NEVER, this);
    TreeSearch search =
        new TreeSearch(
            0,
            tree,
            board.guidance(),
            open,
            board::cutoff,
            board.random(),
            TreeSearch.Aim.SOLUTIONS);
    for (boolean busy = true; busy && live(); ) {
      busy = search.run(stop(), 1);
    }
  }

  @Override
  public void processed(Node node) {
    if (node.kind() == Node.Kind.ROBUST) {
      offer(node.points());
    }
  }
}
