package io.kadapt.internal.method;

import io.kadapt.Backend;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Slice;
import io.kadapt.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** A board for one method by itself, which keeps every bound as it was given. */
public class LoneBoard implements Board {
  public final List<Double> bounds = new ArrayList<>();
  private final Model model;
  private final int k;
  private final Incumbent incumbent = new Incumbent(plan -> {});
  private final SharedResults shared = new SharedResults();
  private final Candidates candidates = new Candidates();
  private final RandomGenerator random = new SplittableRandom(1);
  private final Contribution contribution = new Contribution();

  public LoneBoard(Problem problem, int k) {
    model = Model.of(problem);
    this.k = k;
  }

  /**
   * Gives the method counted turns, so short that it is often suspended, until it is done or has
   * had them all.
   */
  public void run(Method method, int turns) {
    try (method) {
      for (int turn = 0; turn < turns && !method.done(); turn++) {
        method.work(new Slice(1_000_000, Clock.counting(), Stop.NEVER));
      }
    }
  }

  @Override
  public Model model() {
    return model;
  }

  @Override
  public int k() {
    return k;
  }

  @Override
  public long share(double fraction) {
    return new Horizon(Clock.counting(), Stop.NEVER).share(fraction);
  }

  @Override
  public Incumbent incumbent() {
    return incumbent;
  }

  @Override
  public double cutoff() {
    return incumbent.objective() - model.objectiveTolerance(incumbent.objective());
  }

  @Override
  public double bound() {
    return bounds.stream().reduce(Double.NEGATIVE_INFINITY, Math::max);
  }

  @Override
  public void prove(int policies, double bound) {
    if (policies >= k) {
      bounds.add(bound);
    }
  }

  @Override
  public Backend backend() {
    return Backend.AUTO;
  }

  @Override
  public Guidance guidance() {
    return Guidance.LEAST_VIOLATED;
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public void offer(Incumbent.Verified plan) {
    incumbent.offer(plan);
  }

  @Override
  public double best(int policies) {
    return incumbent.objective();
  }

  @Override
  public SharedResults shared() {
    return shared;
  }

  @Override
  public Candidates candidates() {
    return candidates;
  }

  @Override
  public void proveInfeasible(List<Scenario> scenarios) {
    bounds.add(Double.POSITIVE_INFINITY);
  }

  @Override
  public void proveUnbounded(int policies) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Subsearch open(Model other, int policies) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void refresh() {}

  @Override
  public void finish() {}

  @Override
  public Contribution contribution() {
    return contribution;
  }

  @Override
  public void processed(Node node) {
    incumbent.offer(node);
  }
}
