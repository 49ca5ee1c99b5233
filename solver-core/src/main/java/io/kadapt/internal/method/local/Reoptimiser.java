package io.kadapt.internal.method.local;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.master.WholeMaster;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.DenseMilpSolver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Incumbent.Verified;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.uncertainty.Uncertainty;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Moves that solve a small part of the problem again. They keep every kind of row satisfied, so
 * they work where flipping variables does not: equalities, flows and continuous variables.
 */
final class Reoptimiser {
  /** A few milliseconds of the kernel. */
  private static final long KERNEL_WORK = 8_000_000;

  /** Many small moves gain sooner than a few large ones, so moves grow only as they fail. */
  private static final long LEAST_MOVE_WORK = 1_000_000;

  private static final double GROWTH_PER_FAILURE = 1.01;
  private static final double SHRINKAGE_PER_GAIN = 1.5;

  private static final int MOST_MASTERS = 120;

  /** The largest second stage that the kernel can choose whole, again and again. */
  private static final int MOST_REBUILT = 300;

  private final Model model;
  private final Solvers solvers;
  private final DoubleSupplier bound;
  private final Guidance guidance;
  private final Neighbourhoods neighbourhoods;
  private final RandomGenerator random;
  private final DenseMilpSolver kernel = new DenseMilpSolver(KERNEL_WORK);
  private final WholeMaster restricted;

  /** Whether the tree's own master solves a whole policy faster than a MILP solves part of one. */
  private final boolean wholePolicies;

  private double moveWork = LEAST_MOVE_WORK;
  private long work = KERNEL_WORK;

  Reoptimiser(
      Solvers solvers,
      Columns columns,
      DoubleSupplier bound,
      Guidance guidance,
      RandomGenerator random) {
    this.guidance = guidance;
    this.bound = bound;
    this.solvers = solvers;
    this.random = random;
    model = solvers.model();
    neighbourhoods = new Neighbourhoods(model, columns, random);
    restricted = solvers.tuned() ? new WholeMaster(model, this::briefly) : solvers.whole();
    wholePolicies = !model.hasFirstStage() && solvers.master().specialised();
  }

  private MilpResult briefly(Milp milp, double cutoff, Stop stop) {
    kernel.limitWork(work);
    MilpResult result = kernel.solve(milp, cutoff, stop);
    neighbourhoods.learn(kernel.work() <= work);
    return result;
  }

  /**
   * Null unless the points are robust, and that is shown quickly enough for the last check to
   * repeat it.
   */
  @Nullable Verified verify(double[][] points, Slice slice) {
    return Uncertainty.of(solvers).verify(points, slice.atMost(Resumable.MOST_VERIFYING_NANOS));
  }

  /**
   * The plan with its {@code movable} policies chosen again, given the others; or the same plan.
   */
  Verified replace(Verified plan, int[] movable, Slice slice) {
    boolean[] free =
        wholePolicies ? new boolean[0] : neighbourhoods.draw(plan.points()[movable[0]], 1, false);
    return tryOn(plan, new Move(plan, movable, free, false, slice));
  }

  /** The plan with a few variables chosen again in the first stage and all policies together. */
  Verified rework(Verified plan, Slice slice) {
    int k = plan.points().length;
    boolean[] free = neighbourhoods.draw(plan.points()[random.nextInt(k)], k, true);
    return tryOn(plan, new Move(plan, IntStream.range(0, k).toArray(), free, true, slice));
  }

  private Verified tryOn(Verified plan, Move move) {
    // Only fewer whole variables make a master easier.
    work = model.hasIntegers(model.firstStage()) ? (long) moveWork : KERNEL_WORK;
    move.seek(plan.points(), new Subset[plan.points().length], Double.NEGATIVE_INFINITY, null);
    work = KERNEL_WORK;
    moveWork =
        move.best.worstCase() < plan.worstCase()
            ? Math.max(LEAST_MOVE_WORK, moveWork / SHRINKAGE_PER_GAIN)
            : Math.min(KERNEL_WORK, moveWork * GROWTH_PER_FAILURE);
    return move.best;
  }

  /** A better plan with the first stage of {@code point} and all-new policies, or the same plan. */
  Verified rebuild(Verified plan, double[] point, int policies, Slice slice) {
    if (model.size() - model.firstStage() > MOST_REBUILT) {
      return plan;
    }
    boolean[] free = new boolean[model.size()];
    Arrays.fill(free, model.firstStage(), free.length, true);
    double[][] points = new double[policies][];
    Arrays.fill(points, point);
    Move move = new Move(plan, IntStream.range(0, policies).toArray(), free, false, slice);
    move.seek(points, new Subset[policies], Double.NEGATIVE_INFINITY, null);
    return move.best;
  }

  /**
   * The plan with its continuous variables solved for again, each policy serving the scenarios that
   * it serves now; null if that does not end soon. Random steps settle wherever the rows' tolerance
   * lets them, whereas this satisfies the rows exactly in every scenario that binds.
   */
  @Nullable Verified settle(Verified plan, Slice slice) {
    boolean[] free = new boolean[model.size()];
    for (int j = 0; j < free.length; j++) {
      free[j] = !model.integer(j) && !model.fixed(j);
    }
    int[] all = IntStream.range(0, plan.points().length).toArray();
    double[][] points = plan.points().clone();
    @Nullable Subset[] subsets = new Subset[points.length];
    Attack attack = new Attack(Outcome.OPTIMAL, 0, plan.scenario());
    for (int step = 0; step < MOST_MASTERS && attack.found(); step++) {
      Scenario scenario = new Scenario(attack.scenario());
      int k = leastViolatedFirst(all, plan.points(), scenario, plan.worstCase())[0];
      subsets[k] = Subset.extend(subsets[k], scenario);
      MasterResult result = solveTogether(subsets, points, free, Double.POSITIVE_INFINITY, slice);
      if (!result.hasPoints()) {
        return null;
      }
      attack = Uncertainty.of(solvers).separate(points, result.theta(), slice.stop());
    }
    return attack.outcome() == Outcome.NONE ? verify(points, slice) : null;
  }

  /** The best policy for {@code subset}, near {@code point} and with its first stage, or null. */
  double @Nullable [] policyFor(Subset subset, double[] point, Slice slice) {
    boolean[] free = wholePolicies ? new boolean[0] : neighbourhoods.draw(point, 1, false);
    MasterResult result = solveOne(subset, point, free, Double.POSITIVE_INFINITY, slice);
    return result.hasPoints() ? result.points()[0] : null;
  }

  private MasterResult solveOne(
      Subset subset, double[] point, boolean[] free, double cutoff, Slice slice) {
    Subset[] only = {subset};
    if (wholePolicies) {
      slice.charge(200L * model.size());
      return solvers.master().solve(only, 0, null, cutoff, slice.stop());
    }
    return solveRestricted(only, new double[][] {point}, free, cutoff, slice);
  }

  private MasterResult solveRestricted(
      Subset[] subsets, double[][] base, boolean[] free, double cutoff, Slice slice) {
    boolean[][] everywhere = new boolean[subsets.length][];
    Arrays.fill(everywhere, free);
    MasterResult result =
        restricted.solveWithin(
            subsets, base, everywhere, bound.getAsDouble(), cutoff, slice.stop());
    slice.charge(solvers.tuned() ? kernel.work() / 2 + 200L * model.size() : 10_000_000);
    return result;
  }

  private int[] leastViolatedFirst(
      int[] movable, double[][] points, Scenario scenario, double level) {
    if (movable.length == 1) {
      return movable;
    }
    return Arrays.stream(movable)
        .boxed()
        .sorted(
            Comparator.comparingDouble(k -> model.violation(points[k], scenario.values(), level)))
        .mapToInt(k -> k)
        .toArray();
  }

  /**
   * Overwrites {@code points}. A policy without scenarios keeps its values if they suit the new
   * first stage.
   */
  private MasterResult solveTogether(
      @Nullable Subset[] subsets, double[][] points, boolean[] free, double cutoff, Slice slice) {
    int[] used = IntStream.range(0, points.length).filter(k -> subsets[k] != null).toArray();
    MasterResult result =
        solveRestricted(
            Arrays.stream(used).mapToObj(k -> subsets[k]).toArray(Subset[]::new),
            Arrays.stream(used).mapToObj(k -> points[k]).toArray(double[][]::new),
            free,
            cutoff,
            slice);
    for (int k = 0, next = 0; k < points.length && result.hasPoints(); k++) {
      double[] shifted = points[k].clone();
      System.arraycopy(result.points()[0], 0, shifted, 0, model.firstStage());
      points[k] =
          subsets[k] != null
              ? result.points()[next++]
              : model.admits(shifted) ? shifted : result.points()[0];
    }
    return result;
  }

  /**
   * A short depth-first K-B&amp;B below the plan's worst case, in which only some variables move.
   */
  private final class Move {
    private final int[] movable;
    private final boolean[] free;
    private final boolean together;
    private final Slice slice;
    private Verified best;
    private int masters;
    private @Nullable ChildOrder order;

    Move(Verified plan, int[] movable, boolean[] free, boolean together, Slice slice) {
      this.movable = movable;
      this.free = free;
      this.together = together;
      this.slice = slice;
      best = plan;
    }

    private double target() {
      return best.worstCase() - 4 * model.objectiveTolerance(best.worstCase());
    }

    void seek(double[][] points, @Nullable Subset[] subsets, double theta, @Nullable Node parent) {
      // Fixed policies cover whatever they serve below the target, so only the rest is branched on.
      double level = together && Double.isFinite(theta) ? theta : target();
      Attack attack = Uncertainty.of(solvers).separate(points, level, slice.stop());
      if (attack.outcome() == Outcome.NONE) {
        Verified better = verify(points, slice);
        if (better != null && better.worstCase() < best.worstCase()) {
          best = better;
          if (!together) {
            seek(points, subsets, theta, parent);
          }
        }
      } else if (attack.found()) {
        Scenario scenario = new Scenario(attack.scenario());
        branch(
            points,
            subsets,
            scenario,
            level,
            node(parent, points, subsets, level, scenario, attack.value()));
      }
    }

    /** The movable policies as a node; null until there are several, and each has a subset. */
    private @Nullable Node node(
        @Nullable Node parent,
        double[][] points,
        @Nullable Subset[] subsets,
        double level,
        Scenario scenario,
        double violation) {
      if (movable.length == 1 || Arrays.stream(movable).anyMatch(k -> subsets[k] == null)) {
        return null;
      }
      return Node.branching(
          parent,
          Arrays.stream(movable).mapToObj(k -> subsets[k]).toArray(Subset[]::new),
          MasterResult.optimal(
              level, Arrays.stream(movable).mapToObj(k -> points[k]).toArray(double[][]::new)),
          scenario,
          violation);
    }

    /** The child that the guidance chooses, and then the others from the least violated up. */
    private int[] children(
        double[][] points, Scenario scenario, double level, @Nullable Node node) {
      int[] ranked = leastViolatedFirst(movable, points, scenario, level);
      if (node == null) {
        return ranked;
      }
      if (order == null) {
        order =
            guidance.below(new Tree(solvers, movable.length, Stop.NEVER, Tree.Observer.NONE), node);
      }
      order.observe(node);
      return IntStream.concat(
              IntStream.of(movable[order.choose(node, random)]), Arrays.stream(ranked))
          .distinct()
          .toArray();
    }

    private void branch(
        double[][] points,
        @Nullable Subset[] subsets,
        Scenario scenario,
        double level,
        @Nullable Node node) {
      for (int k : children(points, scenario, level, node)) {
        if (++masters > MOST_MASTERS || slice.over()) {
          return;
        }
        @Nullable Subset[] child = subsets.clone();
        Subset grown = Subset.extend(subsets[k], scenario);
        child[k] = grown;
        double[][] next = points.clone();
        MasterResult result =
            together
                ? solveTogether(child, next, free, target(), slice)
                : solveOne(grown, points[k], free, target(), slice);
        if (result.hasPoints() && result.theta() < target()) {
          next[k] = together ? next[k] : result.points()[0];
          seek(next, child, result.theta(), node);
        }
      }
    }
  }
}
