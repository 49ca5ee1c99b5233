package io.kadapt.internal.search;

import io.kadapt.Backend;
import io.kadapt.internal.adversary.Adversary;
import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.master.Master;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Recent;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Node.Kind;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Processes nodes of one instance's K-B&amp;B tree: a master problem, then a subproblem. One per
 * thread. A node depends only on its path and on the cutoffs along it, which can break ties.
 */
public final class Tree {
  private static final double NO_CUTOFF = Double.POSITIVE_INFINITY;

  /** Hears of the work in a tree. */
  public interface Observer {
    Observer NONE = new Observer() {};

    /** Asked before each master problem; false stops the tree. */
    default boolean mayProcess() {
      return true;
    }

    /** The master that {@link #mayProcess} allowed was stopped, and does not count. */
    default void abandoned() {}

    default void processed(Node node) {}
  }

  private final Solvers solvers;
  private final Model model;
  private final int k;
  private final Observer observer;
  private final Recent<Scenario> recent;
  private Stop stop;
  private @Nullable Node root;
  private @Nullable Node nominal;
  private long nodes;
  private boolean stopped;

  public Tree(Solvers solvers, int k, Stop stop, Observer observer) {
    this.solvers = solvers;
    this.model = solvers.model();
    this.k = k;
    this.stop = stop;
    this.observer = observer;
    recent = new Recent<>(model.set().size() + model.size());
  }

  public static Tree open(Model model, int k, Backend backend, Stop stop) {
    return new Tree(Solvers.forDives(model, backend), k, stop, Observer.NONE);
  }

  public Model model() {
    return model;
  }

  public int k() {
    return k;
  }

  /** The master problems solved so far. */
  public long nodes() {
    return nodes;
  }

  /** Whether a limit has cut work short since the last {@link #resume}. */
  public boolean stopped() {
    return stopped;
  }

  /** Carries on under a new stop. */
  public void resume(Stop newStop) {
    stop = newStop;
    stopped = false;
  }

  /**
   * The root, processed once. Its one scenario is the one that defeats the nominal solution most,
   * which is a far better start than the nominal scenario.
   */
  public Node root() {
    if (root != null) {
      return root;
    }
    Node first = nominal;
    if (first == null) {
      first = processRoot(new Scenario(model.set().nominal()));
    }
    Node node = first;
    if (first.kind() == Kind.BRANCH && Double.isFinite(first.theta())) {
      nominal = first;
      node = processRoot(first.scenario());
    }
    root = node.kind() == Kind.STOPPED ? null : node;
    return node;
  }

  private Node processRoot(Scenario scenario) {
    Node node = process(solvers.quick(), null, 0, only(scenario), NO_CUTOFF);
    return node.inconclusive()
        ? process(solvers.master(), null, 0, only(scenario), NO_CUTOFF)
        : node;
  }

  /**
   * The child of a branching node that gives the new scenario to {@code subset}. The cutoff may not
   * be higher than the one under which the parent was processed.
   */
  public Node child(Node parent, int subset, double cutoff) {
    return child(parent, subset, cutoff, false);
  }

  /** A node with no subsets, whose one child starts a tree of its own from these kept bounds. */
  public Node startFrom(MasterResult kept, Scenario scenario) {
    return new Node(Kind.BRANCH, null, k, new Subset[0], kept, scenario, 0);
  }

  /** With {@code thorough}, the master's search is never cut short. */
  Node child(Node parent, int subset, double cutoff, boolean thorough) {
    Subset[] subsets = Arrays.copyOf(parent.subsets(), Math.max(parent.used(), subset + 1));
    subsets[subset] = Subset.extend(subsets[subset], parent.scenario());
    return parent.bound() >= cutoff
        ? closed(Kind.PRUNED, parent, subsets)
        : process(thorough ? solvers.master() : solvers.quick(), parent, subset, subsets, cutoff);
  }

  /**
   * Follows {@code order} from a node to a leaf, and returns the leaf. The order observes the
   * branching nodes below {@code from}, but not that one.
   */
  public Node dive(Node from, ChildOrder order, RandomGenerator random, double cutoff) {
    Node node = from;
    while (node.kind() == Kind.BRANCH) {
      node = child(node, order.next(node, random), cutoff);
      if (node.kind() == Kind.BRANCH) {
        order.observe(node);
      }
    }
    return node;
  }

  /** The best first stage and policy if this were the only scenario. Not a node. */
  public MasterResult deterministic(Scenario scenario) {
    Master master =
        model.hasFirstStage() && solvers.master().quick() ? solvers.whole() : solvers.quick();
    return noted(master.solve(only(scenario), 0, null, NO_CUTOFF, stop));
  }

  /** The best policy for one scenario, given the first stage of {@code point}. Not a node. */
  public MasterResult recourse(double[] point, Scenario scenario) {
    return noted(solvers.recourse(point, scenario, stop));
  }

  /** The leaf of the tree with K = 1: the static robust solution. Its nodes do not count. */
  public Node staticSolution() {
    Tree single = new Tree(solvers, 1, stop, Observer.NONE);
    Node leaf = single.dive(single.root(), ChildOrder.RANDOM, () -> 0, NO_CUTOFF);
    stopped |= single.stopped;
    return leaf;
  }

  private MasterResult noted(MasterResult result) {
    stopped |= result.outcome() == Outcome.STOPPED;
    return result;
  }

  private static Subset[] only(Scenario scenario) {
    return new Subset[] {Subset.of(scenario)};
  }

  private Node process(
      Master solver, @Nullable Node parent, int changed, Subset[] subsets, double cutoff) {
    if (stop.reached() || !observer.mayProcess()) {
      stopped = true;
      return closed(Kind.STOPPED, parent, subsets);
    }
    MasterResult master =
        solver.solve(subsets, changed, parent == null ? null : parent.master(), cutoff, stop);
    Node node =
        master.hasPoints() && master.theta() < cutoff
            ? separate(parent, subsets, master, cutoff)
            : closed(kindOf(master.outcome()), parent, subsets);
    if (node.kind() == Kind.STOPPED) {
      stopped = true;
      observer.abandoned();
    } else {
      nodes++;
      observer.processed(node);
    }
    return node;
  }

  private Node separate(
      @Nullable Node parent, Subset[] subsets, MasterResult master, double cutoff) {
    Adversary adversary = solvers.adversary();
    MasterResult.Rays rays = master.rays();
    if (adversary.balanced() && master.bound() < master.theta() && Double.isFinite(cutoff)) {
      // A θ that is not the least bounds nothing, so what counts is to rule these policies out.
      Attack decisive = adversary.separate(master.points(), cutoff, stop);
      if (decisive.found() && !repeats(decisive.scenario(), subsets)) {
        return new Node(
            Kind.BRANCH,
            parent,
            k,
            subsets,
            master,
            new Scenario(decisive.scenario()),
            decisive.value());
      }
    }
    Attack attack =
        rays == null
            ? adversary.separate(master.points(), master.theta(), stop)
            : adversary.separateRays(master.points(), rays.directions(), rays.slope(), stop);
    Kind kind = Kind.BRANCH;
    double value = attack.value();
    if (attack.outcome() == Outcome.NONE) {
      if (!Arrays.stream(master.points()).allMatch(model::admits)) {
        return closed(Kind.UNRESOLVED, parent, subsets);
      }
      if (rays != null) {
        return new Node(Kind.UNBOUNDED, parent, k, subsets, master, null, 0);
      }
      // A second, differently posed search must agree before anything is called robust.
      attack = solvers.verifier().worstCase(master.points(), stop);
      boolean agrees =
          attack.value() <= master.theta() + 2 * model.objectiveTolerance(master.theta());
      kind = agrees ? Kind.ROBUST : Kind.BRANCH;
      value = agrees ? attack.value() : Tolerances.ROW;
    }
    if (!attack.found()) {
      return closed(kindOf(attack.outcome()), parent, subsets);
    }
    if (kind == Kind.BRANCH && repeats(attack.scenario(), subsets)) {
      return closed(Kind.UNRESOLVED, parent, subsets);
    }
    return new Node(kind, parent, k, subsets, master, shared(attack.scenario()), value);
  }

  private Scenario shared(double[] values) {
    int hash = Arrays.hashCode(values);
    Scenario earlier = recent.get(hash);
    Scenario scenario =
        earlier != null && Arrays.equals(earlier.values(), values)
            ? earlier.foundAgain()
            : new Scenario(values);
    recent.put(hash, scenario);
    return scenario;
  }

  /** Master and subproblem disagree about a scenario that is already in a subset: no progress. */
  private static boolean repeats(double[] scenario, Subset[] subsets) {
    for (Subset subset : subsets) {
      if (Arrays.equals(scenario, subset.newest().values())) {
        return true;
      }
    }
    return false;
  }

  private static Kind kindOf(Outcome outcome) {
    return switch (outcome) {
      case NONE, OPTIMAL -> Kind.PRUNED;
      case STOPPED -> Kind.STOPPED;
      default -> Kind.UNRESOLVED;
    };
  }

  private Node closed(Kind kind, @Nullable Node parent, Subset[] subsets) {
    return new Node(kind, parent, k, subsets, MasterResult.without(Outcome.NONE), null, 0);
  }
}
