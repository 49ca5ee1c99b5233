package io.kadapt.internal.method.proof;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.OpenList;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.search.TreeSearch;
import java.util.SplittableRandom;

/**
 * The bound of K fractional policies, from a second tree whose masters are LPs. With many integer
 * variables, rounding costs little and an LP is far cheaper than a MILP, so this tree's bound rises
 * much faster than the exact tree's. Its policies are never offered as solutions.
 */
public final class FractionalBound extends Resumable {
  private static final long OPEN_BYTES = 32L << 20;

  /** The least bound of a robust leaf, beyond which the relaxation can prove nothing. */
  private double leastLeaf = Double.POSITIVE_INFINITY;

  public FractionalBound(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Tree.Observer leaves =
        new Tree.Observer() {
          @Override
          public void processed(Node node) {
            if (node.kind() == Node.Kind.ROBUST || node.kind() == Node.Kind.UNBOUNDED) {
              leastLeaf = Math.min(leastLeaf, node.bound());
            }
          }
        };
    OpenList open = new OpenList(1, Math.min(OPEN_BYTES, Runtime.getRuntime().maxMemory() / 32));
    Tree tree = new Tree(solvers().relaxed(), board.k(), Stop.NEVER, leaves);
    TreeSearch search =
        new TreeSearch(
            0,
            tree,
            Guidance.RANDOM,
            open,
            this::cutoff,
            new SplittableRandom(0),
            TreeSearch.Aim.BOUND);
    for (boolean busy = true; busy && live(); ) {
      busy = search.run(stop(), 1);
      double bound = Math.min(open.bound(), cutoff());
      if (Double.isFinite(bound)) {
        board.prove(bound);
      }
    }
  }

  private double cutoff() {
    return Math.min(leastLeaf, board.cutoff());
  }
}
