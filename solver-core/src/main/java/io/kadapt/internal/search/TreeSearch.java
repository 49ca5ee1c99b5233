package io.kadapt.internal.search;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Node.Kind;
import io.kadapt.internal.search.OpenList.Pick;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One thread of K-B&amp;B: dive to a leaf, then restart from a random open node. It can be stopped
 * and resumed at any point without losing a node.
 */
public final class TreeSearch {
  /** What the nodes are spent on. */
  public enum Aim {
    /** Dives, as in the paper. */
    SOLUTIONS,
    /** The open node with the lowest bound. */
    BOUND,
    /** Half on each, once there is an incumbent. */
    BOTH
  }

  private final int thread;
  private final Tree tree;
  private final Guidance guidance;
  private final OpenList open;
  private final DoubleSupplier cutoff;
  private final RandomGenerator random;
  private final NodePool pool;
  private final Aim aim;

  /** The next node on top, above the siblings that the open list has not been given. */
  private final Deque<Branch> stack = new ArrayDeque<>();

  private @Nullable ChildOrder order;
  private boolean diving;

  /** Nodes spent on dives, less those spent on the lowest bound. */
  private long divingLead;

  public TreeSearch(
      int thread,
      Tree tree,
      Guidance guidance,
      OpenList open,
      DoubleSupplier cutoff,
      RandomGenerator random,
      Aim aim) {
    this.thread = thread;
    this.tree = tree;
    this.guidance = guidance;
    this.open = open;
    this.cutoff = cutoff;
    this.random = random;
    this.aim = aim;
    pool = open.pool(thread);
  }

  /** Searches for about {@code quota} nodes. Returns false if it found no open node to take. */
  public boolean run(Stop stop, long quota) {
    tree.resume(stop);
    long before = tree.nodes();
    ChildOrder children = order == null ? start() : order;
    while (children != null && !tree.stopped() && tree.nodes() - before < quota) {
      if (stack.isEmpty() && !restart()) {
        return false;
      }
      Branch branch = stack.pop();
      boolean thorough = branch.thorough();
      Node node = tree.child(branch.parent(), branch.subset(), cutoff.getAsDouble(), thorough);
      divingLead += diving ? 1 : -1;
      if (node.kind() == Kind.STOPPED) {
        stack.push(branch);
      } else if (node.kind() == Kind.BRANCH) {
        expand(node, children);
      } else if (node.inconclusive() && thorough) {
        open.giveUp(branch.bound());
      } else if (node.inconclusive()) {
        stack.push(new Branch(branch.parent(), branch.subset(), branch.bytes(), true));
      }
      boolean goesOn = node.kind() == Kind.STOPPED || (node.kind() == Kind.BRANCH && diving);
      if (!goesOn && !pool.full() && !restart()) {
        return false;
      }
    }
    return true;
  }

  /** Processes the root and prepares the order, or returns null if it was stopped first. */
  private @Nullable ChildOrder start() {
    Node root = thread == 0 ? tree.root() : null;
    if (root != null && root.kind() != Kind.STOPPED) {
      if (root.inconclusive()) {
        open.giveUp(Double.NEGATIVE_INFINITY);
      }
      pool.put(stack, root.kind() == Kind.BRANCH ? root.bound() : Double.POSITIVE_INFINITY);
    }
    if (tree.stopped()) {
      return null;
    }
    boolean solved = root != null && root.kind() != Kind.BRANCH;
    ChildOrder children =
        solved || tree.k() == 1 ? ChildOrder.RANDOM : guidance.start(tree, random);
    if (tree.stopped()) {
      return null;
    }
    order = children;
    diving = aim != Aim.BOUND;
    if (root != null && !solved) {
      expand(root, children);
    }
    return children;
  }

  private void expand(Node node, ChildOrder children) {
    children.observe(node);
    int first = children.next(node, random);
    long shared = node.bytes(!tree.model().hasFirstStage()) / Math.max(1, node.children() - 1);
    int bytes = (int) Math.min(Integer.MAX_VALUE, 48 + shared);
    for (int k = 0; k < node.children(); k++) {
      if (k != first) {
        stack.push(new Branch(node, k, bytes, false));
      }
    }
    if (pool.hungry() && !pool.full()) {
      pool.put(stack, node.bound());
    }
    stack.push(new Branch(node, first, bytes, false));
  }

  private boolean restart() {
    double limit = cutoff.getAsDouble();
    diving =
        switch (aim) {
          case SOLUTIONS -> true;
          case BOUND -> false;
          case BOTH -> limit == Double.POSITIVE_INFINITY || divingLead <= 0;
        };
    Pick pick = diving ? Pick.RANDOM : Pick.LOWEST_BOUND;
    Branch branch = open.exchange(thread, stack, pick, limit, random);
    if (branch != null) {
      stack.push(branch);
    }
    return branch != null;
  }
}
