package io.kadapt.internal.method.columns;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.SharedResults;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Solvers;
import java.nio.DoubleBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the best mixture of the points whose first stage lies in a box (Buchheim and Kurtz). A
 * mixture whose points share their first stage is a plan, once it is thinned to K.
 */
final class ColumnGeneration {
  private static final int MOST_POOLED = 1500;

  /** Numbers in the points of the pool. */
  private static final int MOST_POOLED_NUMBERS = 2_000_000;

  /** Progress is judged over this many columns. */
  private static final int WINDOW = 12;

  /** A window that lowers the cost by less than this share is not worth waiting for, to branch. */
  private static final double TAILING = 0.0005;

  /** Without thorough pricing, it gives up a cutoff that is more windows away than this. */
  private static final double MOST_WINDOWS = 4;

  /** Pricing looks this much nearer to the best scenario so far than to the mixture's (Wentges). */
  private static final double SMOOTHING = 0.7;

  /**
   * A box of first stages, and what is known of it.
   *
   * @param bound proved of every mixture in it
   * @param centre the hardest scenario so far
   * @param mixture the best so far, or its parent's
   */
  record Box(
      double[] lower, double[] upper, double bound, double[] centre, @Nullable Mixture mixture) {
    double estimate() {
      return mixture == null ? Double.NEGATIVE_INFINITY : mixture.cost();
    }

    Box narrowed(int j, double low, double high) {
      Box child = new Box(lower.clone(), upper.clone(), bound, centre, mixture);
      child.lower[j] = low;
      child.upper[j] = high;
      return child;
    }
  }

  private final Board board;
  private final Model model;
  private final Solvers solvers;
  private final Pricing pricing;
  private final Stop stop;
  private final Consumer<double[][]> offer;
  private final Deque<PolicyColumn> pool = new ArrayDeque<>();
  private final Set<DoubleBuffer> tried = new HashSet<>();

  /** The least cost of a mixture that agrees on its first stage, and its number of points. */
  private double adaptive = Double.POSITIVE_INFINITY;

  ColumnGeneration(
      Board board, Solvers solvers, Pricing pricing, Stop stop, Consumer<double[][]> offer) {
    this.board = board;
    this.solvers = solvers;
    this.pricing = pricing;
    this.stop = stop;
    this.offer = offer;
    model = board.model();
  }

  /**
   * A mixture must cost less than this to improve on a plan, or on the best with unlimited
   * policies.
   */
  double cutoff() {
    return Math.min(board.cutoff(), adaptive - model.objectiveTolerance(adaptive));
  }

  Box box(IntToDoubleFunction lower, IntToDoubleFunction upper) {
    return new Box(
        IntStream.range(0, model.firstStage()).mapToDouble(lower).toArray(),
        IntStream.range(0, model.firstStage()).mapToDouble(upper).toArray(),
        Double.NEGATIVE_INFINITY,
        board
            .shared()
            .relaxation
            .find()
            .map(SharedResults.Relaxed::scenario)
            .orElseGet(model.set()::nominal),
        null);
  }

  /** Looks for a plan with this first stage, unless it has before. Returns whether it was new. */
  boolean tryFirstStage(IntToDoubleFunction value) {
    Box box = box(value, value);
    boolean fresh = tried.add(DoubleBuffer.wrap(box.lower()));
    if (fresh) {
      solve(box, false, bound -> {});
    }
    return fresh;
  }

  /**
   * The box with a new bound and mixture; without a mixture if it has no point or the solvers fail.
   *
   * @param thorough whether to prove that no column is left
   * @param rising hears the box's bound now and then
   */
  Box solve(Box box, boolean thorough, DoubleConsumer rising) {
    pricing.confine(box.lower(), box.upper());
    Run run = new Run(box, thorough);
    Mixture mixture = run.start() ? run.generate(rising) : null;
    return new Box(box.lower(), box.upper(), run.bound, run.centre, mixture);
  }

  private final class Run {
    private final Box box;
    private final boolean thorough;
    private final List<PolicyColumn> known = new ArrayList<>();
    private final List<PolicyColumn> working = new ArrayList<>();
    private double[] centre;
    private double atCentre = Double.NEGATIVE_INFINITY;
    private double bound;

    Run(Box box, boolean thorough) {
      this.box = box;
      this.thorough = thorough;
      bound = box.bound();
      centre = box.centre();
    }

    /** Gathers the columns that fit the box, if need be with their first stage moved into it. */
    boolean start() {
      List<PolicyColumn> given =
          new ArrayList<>(box.mixture() == null ? List.of() : box.mixture().columns());
      Incumbent.Verified best = board.incumbent().best();
      if (best != null) {
        Arrays.stream(best.points()).forEach(point -> given.add(PolicyColumn.of(model, point)));
      }
      given.stream().map(this::fitted).filter(Objects::nonNull).forEach(working::add);
      pool.stream().map(this::fitted).filter(Objects::nonNull).forEach(known::add);
      known.stream().min(Comparator.comparingDouble(c -> c.cost(centre))).ifPresent(working::add);
      note(
          centre,
          pricing.quick(
              centre,
              below(least(centre)),
              working.isEmpty() ? given : List.copyOf(working),
              stop));
      if (working.isEmpty() && bound < Double.POSITIVE_INFINITY) {
        note(centre, pricing.thorough(centre, Double.POSITIVE_INFINITY, stop));
      }
      return !working.isEmpty();
    }

    private @Nullable PolicyColumn fitted(PolicyColumn column) {
      double[] point = column.point();
      for (int j = 0; j < model.firstStage(); j++) {
        double inside = Math.min(box.upper()[j], Math.max(box.lower()[j], point[j]));
        if (inside != point[j]) {
          point = point == column.point() ? point.clone() : point;
          point[j] = inside;
        }
      }
      return point == column.point()
          ? column
          : model.admits(point) ? PolicyColumn.of(model, point) : null;
    }

    private double least(double[] scenario) {
      return working.stream()
          .mapToDouble(c -> c.cost(scenario))
          .reduce(Double.POSITIVE_INFINITY, Math::min);
    }

    private double below(double cost) {
      return cost - model.objectiveTolerance(cost) / 2;
    }

    @Nullable Mixture generate(DoubleConsumer rising) {
      double earlier = Double.POSITIVE_INFINITY;
      for (int step = 1; !stop.reached(); step++) {
        Mixture mixture = Mixture.of(model, working, solvers.programs(), stop);
        if (mixture == null) {
          break;
        }
        boolean agrees = IntStream.range(0, model.firstStage()).allMatch(mixture::agreesOn);
        boolean improving = bound < cutoff() && extend(mixture);
        if (step % WINDOW == 0) {
          rising.accept(bound);
          double gain = earlier - mixture.cost();
          double gap = mixture.cost() - cutoff();
          improving &= agrees || gap >= 0 || gain >= TAILING * Math.abs(mixture.cost());
          improving &= thorough || gap < MOST_WINDOWS * gain;
          earlier = mixture.cost();
        }
        if (agrees && (!improving || (step >= WINDOW && step % (2 * WINDOW) == 0))) {
          take(mixture);
        }
        if (!improving) {
          return mixture;
        }
      }
      return null;
    }

    /** Adds a column that is better in the mixture's scenario, and says whether there was one. */
    private boolean extend(Mixture mixture) {
      double[] scenario = mixture.scenario();
      double target = below(mixture.cost());
      Comparator<PolicyColumn> cheapest = Comparator.comparingDouble(c -> c.cost(scenario));
      if (working.size() > 2 * mixture.columns().size() + 20) {
        working.sort(cheapest);
        working.subList(3 * mixture.columns().size() / 2 + 10, working.size()).clear();
        mixture.columns().stream().filter(c -> !working.contains(c)).forEach(working::add);
      }
      if (working.addAll(
          known.stream()
              .filter(c -> c.cost(scenario) < target)
              .sorted(cheapest)
              .limit(3)
              .toList())) {
        return true;
      }
      double[] between = new double[scenario.length];
      Arrays.setAll(between, p -> SMOOTHING * centre[p] + (1 - SMOOTHING) * scenario[p]);
      note(between, pricing.quick(between, below(least(between)), mixture.columns(), stop));
      if (least(scenario) >= target && bound < cutoff()) {
        note(scenario, pricing.quick(scenario, target, mixture.columns(), stop));
      }
      if (least(scenario) >= target && thorough && bound < Math.min(target, cutoff())) {
        note(scenario, pricing.thorough(scenario, Math.min(target, cutoff()), stop));
      }
      return least(scenario) < target;
    }

    private void note(double[] scenario, Pricing.Reply reply) {
      bound = Math.max(bound, reply.bound());
      if (reply.point() != null) {
        PolicyColumn column = PolicyColumn.of(model, reply.point());
        working.add(column);
        known.add(column);
        pool.add(column);
        if (pool.size() > Math.min(MOST_POOLED, MOST_POOLED_NUMBERS / (1 + model.size()))) {
          pool.remove();
        }
        atCentre = Math.min(atCentre, column.cost(centre));
      }
      if (!working.isEmpty() && least(scenario) > atCentre) {
        atCentre = least(scenario);
        centre = scenario;
      }
    }

    private void take(Mixture mixture) {
      if (mixture.cost() >= board.cutoff()) {
        return;
      }
      if (mixture.cost() < adaptive) {
        adaptive = mixture.cost();
      }
      double[] shared = mixture.columns().get(0).point();
      List<PolicyColumn> sharing =
          known.stream()
              .filter(
                  c ->
                      Arrays.equals(
                          c.point(), 0, model.firstStage(), shared, 0, model.firstStage()))
              .toList();
      Mixture plan =
          new MixtureThinning(model, solvers.programs(), stop).thin(mixture, sharing, board.k());
      if (plan != null && plan.cost() < board.cutoff()) {
        offer.accept(plan.points());
      } else if (plan != null) {
        board.candidates().addPlan(plan.points());
      }
    }
  }
}
