package io.kadapt.internal.prove;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.OpenList;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.search.TreeSearch;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/**
 * The bound of K fractional policies, from a second tree whose masters are LPs. With many integer
 * variables, rounding costs little and an LP is far cheaper than a MILP, so this tree's bound rises
 * much faster than the exact tree's. Its policies are never offered as solutions.
 */
public final class RelaxationBound {
  private static final long OPEN_BYTES = 32L << 20;

  private final DoubleSupplier incumbentCutoff;
  private final OpenList open =
      new OpenList(1, Math.min(OPEN_BYTES, Runtime.getRuntime().maxMemory() / 32));
  private final TreeSearch search;
  private final long nanosPerNode;

  /** The least bound of a robust leaf, beyond which the relaxation can prove nothing. */
  private double leastLeaf = Double.POSITIVE_INFINITY;

  private boolean finished;

  /** {@code cutoff} may only fall. */
  public RelaxationBound(Solvers solvers, int k, DoubleSupplier cutoff) {
    incumbentCutoff = cutoff;
    Tree.Observer leaves =
        new Tree.Observer() {
          @Override
          public void processed(Node node) {
            if (node.kind() == Node.Kind.ROBUST || node.kind() == Node.Kind.UNBOUNDED) {
              leastLeaf = Math.min(leastLeaf, node.bound());
            }
          }
        };
    Tree tree = new Tree(solvers.relaxed(), k, Stop.NEVER, leaves);
    search =
        new TreeSearch(
            0,
            tree,
            Guidance.RANDOM,
            open,
            this::cutoff,
            new SplittableRandom(0),
            TreeSearch.Aim.BOUND);
    nanosPerNode = 2000L * solvers.model().size() * k;
  }

  /** Without uncertain rows, this could never pass the {@link AdaptivityBound}. */
  public static boolean suits(Solvers solvers) {
    Model model = solvers.model();
    return solvers.tuned()
        && model.risks() > 1
        && IntStream.range(0, model.size()).anyMatch(j -> model.integer(j) && !model.fixed(j));
  }

  private double cutoff() {
    return Math.min(leastLeaf, incumbentCutoff.getAsDouble());
  }

  /** Whether the bound can rise no further. */
  public boolean finished() {
    return finished;
  }

  /** Works until the slice is over, and returns the bound so far. */
  public double run(Slice slice) {
    while (!finished && !slice.over()) {
      finished = !search.run(slice.stop(), 1);
      slice.charge(nanosPerNode);
    }
    return Math.min(open.bound(), cutoff());
  }
}
