package io.kadapt.internal.search;

import io.kadapt.internal.master.Frontier;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A processed node of the K-B&amp;B tree: its subsets, its master's answer, and what the subproblem
 * found. Immutable, and shared between threads. Objectives are the model's, so lower is better.
 */
public final class Node {
  /**
   * What processing the node showed. Only the first two have a θ and policies. An unbounded one has
   * the points from which its rays start.
   */
  public enum Kind {
    /** {@link #scenario} defeats every policy. */
    BRANCH,
    /** No scenario does; {@link #scenario} is the worst case, and {@link #worstCase} its cost. */
    ROBUST,
    /** Infeasible, or no better than the cutoff. */
    PRUNED,
    /** Proof that the problem is unbounded. */
    UNBOUNDED,
    /** A limit came first; the node is still open. */
    STOPPED,
    /** No solver could vouch for an answer, so nothing below this node is proved. */
    UNRESOLVED
  }

  private final Kind kind;
  private final Subset[] subsets;
  private final MasterResult master;
  private final @Nullable Scenario scenario;
  private final double value;
  private final int policies;
  private final int depth;
  private final int level;
  private final double parentTheta;
  private final double parentViolation;

  Node(
      Kind kind,
      @Nullable Node parent,
      int policies,
      Subset[] subsets,
      MasterResult master,
      @Nullable Scenario scenario,
      double value) {
    this.kind = kind;
    this.policies = policies;
    this.subsets = subsets;
    this.master = master;
    this.scenario = scenario;
    this.value = value;
    depth = parent == null ? 0 : parent.depth + 1;
    level = parent == null || !parent.full() ? 0 : parent.level + 1;
    parentTheta = parent == null ? master.theta() : parent.theta();
    parentViolation = parent == null ? violation() : parent.violation();
  }

  public Kind kind() {
    return kind;
  }

  /** θ: the cost of the master's policies in their subsets; −∞ if the master is unbounded. */
  public double theta() {
    return master.theta();
  }

  /** No plan below this node is better. It is θ, unless the master's search was cut short. */
  public double bound() {
    return master.bound();
  }

  /** Whether this is a leaf below which a better plan may yet lie. */
  boolean inconclusive() {
    return kind == Kind.UNRESOLVED || (kind == Kind.ROBUST && bound() < theta());
  }

  /** ζ: how much {@link #scenario} violates the policy that it violates least; 0 if none does. */
  public double violation() {
    return kind == Kind.BRANCH ? value : 0;
  }

  /** The exact worst case of a robust node, and +∞ for any other. */
  public double worstCase() {
    return kind == Kind.ROBUST ? value : Double.POSITIVE_INFINITY;
  }

  /** The parent's θ; at the root, its own. */
  public double parentTheta() {
    return parentTheta;
  }

  /** The parent's ζ; at the root, its own. */
  public double parentViolation() {
    return parentViolation;
  }

  /** Branchings since the root. */
  public int depth() {
    return depth;
  }

  /** Branchings since all K subsets came into use. */
  public int level() {
    return level;
  }

  /** The subsets in use, which are the first ones. */
  public int used() {
    return subsets.length;
  }

  /** Whether all K subsets are in use. */
  public boolean full() {
    return subsets.length == policies;
  }

  /** Empty subsets are alike, so at most one is opened: it is the last child. */
  public int children() {
    return full() ? policies : subsets.length + 1;
  }

  public Subset subset(int k) {
    return subsets[k];
  }

  /** The first stage and the policy of subset {@code k}. Not to be changed. */
  public double[] point(int k) {
    return master.points()[k];
  }

  /** Not to be changed. */
  public double[][] points() {
    return master.points();
  }

  /** For a branching or a robust node only. */
  public Scenario scenario() {
    return Objects.requireNonNull(scenario);
  }

  Subset[] subsets() {
    return subsets;
  }

  MasterResult master() {
    return master;
  }

  /** An estimate of the memory that keeping this branching node holds on to. */
  long bytes(boolean sharesPoints) {
    Frontier frontier = master.frontier();
    double[] lines = subsets[0].newest().lines();
    long numbers =
        scenario().values().length
            + (lines == null ? 0 : lines.length)
            + (long) point(0).length * (sharesPoints ? 1 : used());
    // What a guide notes about a scenario is about as large as the scenario and a point.
    numbers += scenario().memo() == null ? 0 : scenario().values().length + 3L * point(0).length;
    return 320 + 32L * used() + 8 * numbers + (frontier == null ? 0 : frontier.bytes());
  }
}
