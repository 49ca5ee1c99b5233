package io.kadapt.internal.learn;

import io.kadapt.internal.learn.Workbench.Draw;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Node.Kind;
import io.kadapt.model.InvalidInputException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The top of one instance's tree, for the paper's labels: {@link #grow} it, {@link #dive} from its
 * bottom nodes in any slices on any machines, then {@link #label} it. It holds paths, not nodes.
 */
public final class TopTree implements Serializable {
  private static final long serialVersionUID = 1L;

  /** From a time budget, L is the deepest level that leaves this many dives per node. */
  private static final int WANTED_DIVES = 15;

  /** Dives from level L are shorter than the trial's from the top, so the clock must end them. */
  private static final int ROOM_FOR_DIVES = 16;

  /** An instance's results must fit one task; the paper's largest have under 200,000. */
  private static final int MOST_RESULTS = 20_000_000;

  private static final int MOST_BOTTOM_NODES = MOST_RESULTS / 50;

  /**
   * A dive stops once it is worse than the median pilot dive. If at most a tenth of the dives are
   * good, the chance that this median is itself good is below 1e-5.
   */
  private static final int PILOT_DIVES = 16;

  private static final double MOST_GOOD_WITH_CUTOFF = 0.1;

  private final TrainingInstance instance;
  private final double goodFraction;
  private final double cutoff;
  private final int level;
  private final int divesPerNode;

  /** What a time budget leaves for the dives of each bottom node; null with counts. */
  private final @Nullable Duration timePerNode;

  /** One row per node below level 0, still without a label. Parents come before their children. */
  private final List<Example> rows = new ArrayList<>();

  /** By group: the row of those siblings' parent, or −1 for the node at level 0. */
  private final List<Integer> parents = new ArrayList<>();

  /** The rows without children here: those at the last level, and leaves above it. */
  private final List<Integer> bottom = new ArrayList<>();

  private TopTree(
      TrainingInstance instance, FeatureSpec spec, DiveBudget budget, double alpha, Stop stop) {
    long started = System.nanoTime();
    this.instance = instance;
    goodFraction = alpha;
    Workbench bench = new Workbench(instance, stop);
    List<Node> trunk = bench.trunk();
    Node top = trunk.get(trunk.size() - 1);
    boolean hasChoices = top.kind() == Kind.BRANCH && instance.k() > 1;
    cutoff = hasChoices && alpha <= MOST_GOOD_WITH_CUTOFF ? pilot(bench, top) : Workbench.NO_CUTOFF;
    double dives = 0;
    if (budget instanceof DiveBudget.CoreTime time && hasChoices) {
      dives =
          Workbench.unitsWithin(
              time.perInstance(),
              n -> bench.dive(top, ChildOrder.RANDOM, bench.random(Draw.PILOT, 1, n), cutoff));
    }
    level = budget instanceof DiveBudget.Counts c ? c.level() : levelFor(dives, instance.k());
    if (hasChoices) {
      Describer describer = bench.describer(spec, bench.scales(spec));
      trunk.forEach(describer::observe);
      expand(bench, describer, top, -1);
    }
    divesPerNode =
        budget instanceof DiveBudget.Counts c ? c.divesPerNode() : divesFor(dives, bottom.size());
    timePerNode =
        budget instanceof DiveBudget.CoreTime time
            ? time.perInstance()
                .minusNanos(System.nanoTime() - started)
                .dividedBy(Math.max(1, bottom.size()))
            : null;
    if ((long) divesPerNode * bottom.size() > MOST_RESULTS) {
      throw new InvalidInputException(
          "%d dives from each of %d nodes are over %d for one instance; use more instances instead"
              .formatted(divesPerNode, bottom.size(), MOST_RESULTS));
    }
  }

  /**
   * Processes and describes every node down to level L.
   *
   * @param goodFraction the paper's α: the share of the dives that count as good
   */
  public static TopTree grow(
      TrainingInstance instance,
      FeatureSpec spec,
      DiveBudget budget,
      double goodFraction,
      Stop stop) {
    if (!(goodFraction > 0 && goodFraction <= 1)) {
      throw new InvalidInputException(
          "the good fraction must be above 0 and at most 1, but is " + goodFraction);
    }
    return new TopTree(instance, spec, budget, goodFraction, stop);
  }

  /** As {@link #grow}, but empty if a time budget ends first. */
  public static Optional<TopTree> growInTime(
      TrainingInstance instance,
      FeatureSpec spec,
      DiveBudget budget,
      double goodFraction,
      Stop stop) {
    List<TopTree> grown = new ArrayList<>();
    Workbench.untilSpent(
        stop,
        budget instanceof DiveBudget.CoreTime time
            ? stop.within(time.perInstance().plus(Workbench.GRACE))
            : stop,
        limited -> grown.add(grow(instance, spec, budget, goodFraction, limited)));
    return grown.stream().findFirst();
  }

  /** L, in branchings since all K subsets came into use. */
  public int level() {
    return level;
  }

  /** R: how many dives a bottom node got on average. */
  public double divesPerNode(double[] results) {
    return (double) finished(results).length / Math.max(1, bottom.size());
  }

  /** Zero if the instance leaves no choice to learn from. */
  public int bottomNodes() {
    return bottom.size();
  }

  /**
   * The results of R random dives from each of these bottom nodes: +∞ where one cannot be good, and
   * NaN where there was no time for it.
   */
  public double[] dive(int from, int to, Stop stop) {
    double[] results = new double[(to - from) * divesPerNode];
    Arrays.fill(results, Double.NaN);
    Workbench.untilSpent(
        stop,
        timePerNode == null
            ? stop
            : stop.within(timePerNode.multipliedBy(to - from).plus(Workbench.GRACE)),
        limited -> dive(from, to, results, limited));
    return results;
  }

  private void dive(int from, int to, double[] results, Stop stop) {
    Stop began = Stop.after(Duration.ZERO);
    Workbench bench = new Workbench(instance, stop);
    List<Node> trunk = bench.trunk();
    Node parent = trunk.get(0);
    int parentGroup = -1;
    for (int b = from; b < to; b++) {
      Example row = rows.get(bottom.get(b));
      if (row.group() != parentGroup) {
        parentGroup = row.group();
        parent = replay(bench, trunk.get(trunk.size() - 1), parents.get(parentGroup));
      }
      Node node = bench.child(parent, row.subset());
      Stop behind =
          timePerNode == null ? Stop.NEVER : began.extended(timePerNode.multipliedBy(b - from + 1));
      for (int d = 0; d < divesPerNode && (d == 0 || !behind.reached()); d++) {
        results[(b - from) * divesPerNode + d] =
            bench.dive(node, ChildOrder.RANDOM, bench.random(Draw.DIVE, b, d), cutoff);
      }
    }
  }

  private static double[] finished(double[] results) {
    return Arrays.stream(results).filter(result -> !Double.isNaN(result)).toArray();
  }

  /**
   * Every node with its success probability p, from the results of all bottom nodes in order. A
   * node above one without any dive is left out.
   */
  public List<Example> label(double[] results) {
    if (results.length != bottom.size() * divesPerNode) {
      throw new IllegalArgumentException(results.length + " results do not cover the bottom nodes");
    }
    double worstGood = Success.worstGood(finished(results), goodFraction);
    double[] p = new double[rows.size()];
    for (int b = 0; b < bottom.size(); b++) {
      double[] own = Arrays.copyOfRange(results, b * divesPerNode, (b + 1) * divesPerNode);
      p[bottom.get(b)] = Success.share(finished(own), worstGood);
    }
    Success.passUpward(p, rows.stream().mapToInt(row -> parents.get(row.group())).toArray());
    return IntStream.range(0, p.length)
        .filter(r -> !Double.isNaN(p[r]))
        .mapToObj(r -> rows.get(r).labelled(p[r]))
        .toList();
  }

  static int levelFor(double dives, int k) {
    double nodes = Math.min(MOST_BOTTOM_NODES, dives / WANTED_DIVES);
    int level = 1;
    while (k > 1 && Math.pow(k, level + 1) <= nodes) {
      level++;
    }
    return level;
  }

  static int divesFor(double dives, int bottomNodes) {
    return (int)
        Math.max(1, Math.min(MOST_RESULTS, ROOM_FOR_DIVES * dives) / Math.max(1, bottomNodes));
  }

  private static double pilot(Workbench bench, Node top) {
    double[] results = new double[PILOT_DIVES];
    Arrays.setAll(
        results,
        n ->
            bench.dive(
                top, ChildOrder.RANDOM, bench.random(Draw.PILOT, 0, n), Workbench.NO_CUTOFF));
    Arrays.sort(results);
    double median = results[PILOT_DIVES / 2];
    // Results often tie, and a tie with the median may be good.
    return median + 2 * Success.tolerance(median);
  }

  private void expand(Workbench bench, Describer describer, Node node, int row) {
    int first = rows.size();
    rows.addAll(bench.checked(describer.examples(node, parents.size())));
    parents.add(row);
    for (int k = 0; k < node.children(); k++) {
      Node child = node.level() + 1 < level ? bench.child(node, k) : null;
      if (child != null && child.kind() == Kind.BRANCH) {
        describer.observe(child);
        expand(bench, describer, child, first + k);
      } else {
        bottom.add(first + k);
      }
    }
    if (bottom.size() > MOST_BOTTOM_NODES) {
      throw new InvalidInputException(
          "level %d has over %d nodes with K = %d; choose a lower level"
              .formatted(level, MOST_BOTTOM_NODES, instance.k()));
    }
  }

  private Node replay(Workbench bench, Node top, int row) {
    if (row < 0) {
      return top;
    }
    Example step = rows.get(row);
    Node node = bench.child(replay(bench, top, parents.get(step.group())), step.subset());
    if (node.kind() != Kind.BRANCH) {
      throw new IllegalStateException("the back end gave another tree for the same path");
    }
    return node;
  }
}
