package io.kadapt.internal.solve;

import io.kadapt.Infeasibility;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.DataRoundOff;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Incumbent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/**
 * The one record of a solve's plans and proofs, across every K and every lifting. Each says for
 * which {@link Scope} it holds, and so serves every search that it applies to. All figures are
 * costs, as {@link Model#cost} has them. Safe on any thread.
 */
final class Findings {
  /** Plans kept of each scope, in case the last check rejects the best. */
  private static final int KEPT = 8;

  /** What leaning on the rows' tolerance may gain, as a share of the cost's magnitude. */
  private static final double LEANING = 10 * Tolerances.ROW;

  /** A plan that was the best of its scope when it came. */
  record Step(Scope scope, double cost, double seconds, long nodes) {}

  /** Such a plan in full. */
  record Found(Compiled compiled, Incumbent.Verified plan, Step step) {
    double cost() {
      return step.cost();
    }

    /** If it has this cost, it is optimal where a bound is this close. */
    double optimalGap(double cost) {
      Model model = compiled.model();
      return Math.abs(model.objectiveUnit())
          * model.optimalGap(model.theta(cost), plan.points()[0]);
    }

    /** How far below a true bound it can be, by the tolerances of its rows. */
    double leeway() {
      Model model = compiled.model();
      double theta = plan.worstCase();
      double share = model.hasUncertainRows() ? LEANING : Tolerances.OPTIMALITY;
      double magnitude =
          Arrays.stream(plan.points()).mapToDouble(model.objective()::magnitude).max().orElseThrow()
              - model.objective().weight(0);
      double leaning =
          Math.min(
              share * (magnitude + model.typicalCost()),
              share * model.costs().seen(theta) + model.costs().detail());
      return Math.abs(model.objectiveUnit())
          * Math.max(
              2 * model.objectiveTolerance(theta)
                  + Tolerances.PROGRAM_GAP * model.costs().seen(theta),
              leaning);
    }
  }

  /** Why a scope has no plan. Working that out takes time, so it waits until a result needs it. */
  interface Explanation {
    Infeasibility within(Stop stop);
  }

  private final DoubleSupplier seconds;
  private final LongSupplier nodes;
  private final List<Step> steps = new ArrayList<>();
  private final Map<Scope, Deque<Found>> plans = new LinkedHashMap<>();
  private final Map<Scope, Double> bounds = new HashMap<>();
  private final Map<Scope, Explanation> explanations = new LinkedHashMap<>();
  private final Set<Scope> unbounded = new HashSet<>();
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private volatile boolean contradicted;
  private volatile boolean degenerate;

  Findings(DoubleSupplier seconds, LongSupplier nodes) {
    this.seconds = seconds;
    this.nodes = nodes;
  }

  /** The listener hears, on any thread, that there is a new proof. */
  void listen(Runnable listener) {
    listeners.add(listener);
  }

  void stopListening(Runnable listener) {
    listeners.remove(listener);
  }

  synchronized void add(Compiled compiled, Incumbent.Verified plan) {
    if (restsOnRoundOff(compiled.model(), plan.points(), plan.worstCase())) {
      return;
    }
    Scope scope = compiled.scope(plan.policies());
    double cost = compiled.model().cost(plan.worstCase());
    // A plan that ties is kept for the searches of its own model, which can use no other.
    if (plans(scope).stream()
        .anyMatch(old -> old.cost() <= cost && old.compiled().equals(compiled))) {
      return;
    }
    Found found =
        new Found(compiled, plan, new Step(scope, cost, seconds.getAsDouble(), nodes.getAsLong()));
    steps.add(found.step());
    Deque<Found> kept = plans.computeIfAbsent(scope, key -> new ArrayDeque<>());
    kept.push(found);
    if (kept.size() > KEPT) {
      kept.remove(Collections.max(kept, Comparator.comparingDouble(Found::cost)));
    }
    confront(found, cost);
  }

  /** A plan that the last check has rejected must cut off no later search. */
  synchronized void withdraw(Found found) {
    plans.values().forEach(kept -> kept.remove(found));
  }

  /** If a plan or a master's answer does, then so may any proof, and none counts from now on. */
  boolean restsOnRoundOff(Model model, double[][] points, double theta) {
    boolean rests = DataRoundOff.decides(model, points, theta);
    if (rests) {
      degenerate = true;
    }
    return rests;
  }

  /** Compares a cost that a plan is known to have with every bound that holds for it. */
  synchronized void confront(Found found, double cost) {
    double bound = strongest(found.step().scope());
    contradicted |= bound > cost && bound > cost + found.leeway();
  }

  /** The kept plans of a scope, best first. Of two that tie, the one with policies leads. */
  synchronized List<Found> plans(Scope scope) {
    return plans.entrySet().stream()
        .filter(own -> scope.includes(own.getKey()))
        .flatMap(own -> own.getValue().stream())
        .sorted(Comparator.comparingDouble(Findings::rank))
        .toList();
  }

  private static double rank(Found found) {
    Model model = found.compiled().model();
    double theta = found.plan().worstCase();
    return found.plan().replanned()
        ? model.cost(theta + model.objectiveTolerance(theta) / 2)
        : found.cost();
  }

  /** +∞ without a plan. */
  double best(Scope scope) {
    return plans(scope).stream().mapToDouble(Found::cost).min().orElse(Double.POSITIVE_INFINITY);
  }

  synchronized List<Step> steps(Scope scope) {
    return steps.stream().filter(step -> scope.includes(step.scope())).toList();
  }

  /** No plan of the scope is below {@code theta}, in this model's terms. */
  void prove(Scope scope, Model model, double theta) {
    synchronized (this) {
      double bound = model.cost(theta - model.costs().doubt(theta));
      if (bound <= strongest(scope)) {
        return;
      }
      bounds.put(scope, bound);
      plans.forEach(
          (own, kept) -> {
            if (scope.includes(own)) {
              kept.forEach(found -> confront(found, found.cost()));
            }
          });
    }
    listeners.forEach(Runnable::run);
  }

  void proveInfeasible(Scope scope, Model model, Explanation why) {
    synchronized (this) {
      explanations.putIfAbsent(scope, why);
    }
    prove(scope, model, Double.POSITIVE_INFINITY);
  }

  void proveUnbounded(Scope scope) {
    synchronized (this) {
      unbounded.add(scope);
    }
    listeners.forEach(Runnable::run);
  }

  synchronized boolean unbounded(Scope scope) {
    return !degenerate && unbounded.stream().anyMatch(scope::includes);
  }

  /** Empty unless the scope is proved to have no plan. */
  synchronized Optional<Explanation> infeasible(Scope scope) {
    return explanations.entrySet().stream()
        .filter(own -> !doubted() && own.getKey().includes(scope))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** −∞ without one. */
  synchronized double bound(Scope scope) {
    return doubted() ? Double.NEGATIVE_INFINITY : strongest(scope);
  }

  private double strongest(Scope scope) {
    double strongest = Double.NEGATIVE_INFINITY;
    for (Map.Entry<Scope, Double> own : bounds.entrySet()) {
      if (own.getKey().includes(scope)) {
        strongest = Math.max(strongest, own.getValue());
      }
    }
    return strongest;
  }

  /**
   * Whether a plan has beaten a bound. Others may rest on the same fault, so none is given then.
   */
  boolean contradicted() {
    return contradicted;
  }

  /** Whether anything has {@linkplain #restsOnRoundOff rested on round-off}. */
  boolean degenerate() {
    return degenerate;
  }

  boolean doubted() {
    return contradicted || degenerate;
  }
}
