package io.kadapt.internal.method.proof;

import io.kadapt.Backend;
import io.kadapt.internal.master.EnumeratingMaster;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.search.Tree;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A depth-first K-B&amp;B for each first stage by itself. Its scenarios are made for that first
 * stage, so it needs a few dozen nodes where the shared tree would revisit it thousands of times.
 */
final class TreeRefuter implements Refuter {
  private static final int REMEMBERED = 4;

  /** With more policies, even one first stage has a tree too large to finish. */
  private static final int MOST_POLICIES = 3;

  /** {@code below} rules out the robust points that this child has already given. */
  private record Child(Node parent, int subset, double below) {}

  private final EnumeratingMaster master;
  private final Tree tree;
  private final DoubleSupplier cutoff;
  private final Deque<Child> stack = new ArrayDeque<>();

  /** Scenarios that refuted a first stage on their own, and so may refute the next. */
  private Subset[] fatal;

  private int replaced;

  TreeRefuter(
      EnumeratingMaster exact,
      Solvers solvers,
      int k,
      Tree.Observer observer,
      DoubleSupplier cutoff) {
    master = exact.loosened(10 * solvers.model().typicalCost());
    tree = new Tree(solvers.with(master, master), k, Stop.NEVER, observer);
    this.cutoff = cutoff;
    fatal = new Subset[] {Subset.of(new Scenario(solvers.model().set().nominal()))};
  }

  @Override
  public int firstStages() {
    return master.firstStages();
  }

  /**
   * Null where the model lacks the structure, or its master is so quick that the shared tree proves
   * sooner.
   */
  static @Nullable TreeRefuter find(Board board) {
    EnumeratingMaster master =
        board.k() > MOST_POLICIES ? null : EnumeratingMaster.find(board.model());
    return master == null || master.quick()
        ? null
        : new TreeRefuter(
            master, Solvers.general(board.model(), Backend.AUTO), board.k(), board, board::cutoff);
  }

  @Override
  public Outcome refute(int firstStage, Slice slice) {
    if (stack.isEmpty()) {
      slice.charge(500);
      // A policy for each scenario is a relaxation, whatever K is.
      Outcome alone =
          master
              .solve(fatal, 0, master.confinedTo(firstStage), cutoff.getAsDouble(), slice.stop())
              .outcome();
      if (alone != Outcome.OPTIMAL) {
        return alone;
      }
      stack.push(
          new Child(
              tree.startFrom(master.confinedTo(firstStage), fatal[replaced].newest()),
              0,
              Double.POSITIVE_INFINITY));
    }
    tree.resume(slice.stop());
    while (!stack.isEmpty()) {
      Child next = stack.peek();
      long before = master.steps();
      Node node =
          tree.child(next.parent(), next.subset(), Math.min(next.below(), cutoff.getAsDouble()));
      slice.charge(3000 + 20 * (master.steps() - before));
      if (node.kind() == Node.Kind.STOPPED || node.kind() == Node.Kind.UNRESOLVED) {
        return node.kind() == Node.Kind.STOPPED ? Outcome.STOPPED : Outcome.DOUBT;
      }
      stack.pop();
      if (node.kind() == Node.Kind.ROBUST) {
        // The master was not exact, so there may be better points still.
        stack.push(
            new Child(
                next.parent(),
                next.subset(),
                node.theta()
                    - Tolerances.FEASIBILITY
                    - Tolerances.LEAST_GAIN * Math.abs(node.theta())));
      } else if (node.kind() == Node.Kind.BRANCH) {
        for (int k = 0; k < node.children(); k++) {
          stack.push(new Child(node, k, Double.POSITIVE_INFINITY));
        }
      } else if (node.kind() == Node.Kind.PRUNED && node.depth() == 2 && node.used() == 2) {
        remember(node.subset(1));
      }
      if (!stack.isEmpty() && slice.over()) {
        return Outcome.STOPPED;
      }
    }
    return Outcome.NONE;
  }

  @Override
  public void forget() {
    stack.clear();
  }

  private void remember(Subset single) {
    if (fatal.length < REMEMBERED) {
      fatal = Arrays.copyOf(fatal, fatal.length + 1);
    }
    replaced = (replaced + 1) % REMEMBERED;
    fatal[replaced] = single;
  }
}
