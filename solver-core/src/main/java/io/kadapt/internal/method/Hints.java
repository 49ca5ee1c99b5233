package io.kadapt.internal.method;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What one method leaves for others to try. Nothing here is proved or verified. Safe on any thread.
 */
public final class Hints {

  private static final int MOST_WAITING = 16;

  private final Deque<double[]> firstStages = new ArrayDeque<>();
  private final Deque<double[][]> plans = new ArrayDeque<>();
  private final List<ObjDoubleConsumer<double[]>> watchers = new CopyOnWriteArrayList<>();
  private volatile double @Nullable [] reducedCosts;
  private volatile double @Nullable [] scenario;
  private volatile double @Nullable [] predictedUse;
  private volatile boolean staticSolved;
  private volatile boolean relaxed;
  private volatile boolean freshFirstStage;
  private volatile long verifyingNanos;
  private volatile double @Nullable [] brokenStart;

  /** A point whose first stage looks good. */
  public void addFirstStage(double[] point) {
    push(firstStages, point);
    freshFirstStage = true;
  }

  /** Whether a first stage has come since one was last taken. */
  public boolean freshFirstStage() {
    return freshFirstStage;
  }

  /** The newest, or null. */
  public synchronized double @Nullable [] takeFirstStage() {
    freshFirstStage = false;
    return firstStages.poll();
  }

  /** At most K points that are no better than the incumbent, but may be once they are improved. */
  public void addPlan(double[][] points) {
    push(plans, points);
  }

  /** The newest, or null. */
  public synchronized double @Nullable [][] takePlan() {
    return plans.poll();
  }

  private synchronized <T> void push(Deque<T> waiting, T hint) {
    waiting.push(hint);
    if (waiting.size() > MOST_WAITING) {
      waiting.removeLast();
    }
  }

  /** By variable, in a relaxation. Those near zero are the <em>core</em>, which good plans use. */
  public double @Nullable [] reducedCosts() {
    return reducedCosts;
  }

  public void setReducedCosts(double[] costs) {
    reducedCosts = costs;
  }

  /** By variable, from a model: 0 if no good policy will use it, and 1 if all will. Or null. */
  public double @Nullable [] predictedUse() {
    return predictedUse;
  }

  public void setPredictedUse(double[] use) {
    predictedUse = use;
  }

  /** Tells of a plan that a search passes through, by one of its points and its worst case. */
  public void visit(double[] point, double worstCase) {
    watchers.forEach(watcher -> watcher.accept(point, worstCase));
  }

  /** The watcher is called often, from any thread, and must not keep the point. */
  public void watchVisits(ObjDoubleConsumer<double[]> watcher) {
    watchers.add(watcher);
  }

  public void stopWatching(ObjDoubleConsumer<double[]> watcher) {
    watchers.remove(watcher);
  }

  /** Whether some method lives on visits, so that making them pays even without a better plan. */
  public boolean visitsWatched() {
    return !watchers.isEmpty();
  }

  /** The scenario that the relaxation finds hardest, or null. */
  public double @Nullable [] scenario() {
    return scenario;
  }

  public void setScenario(double[] values) {
    scenario = values;
  }

  /** Whether the dualised program for one policy has been solved, so that searching it is idle. */
  public boolean staticSolved() {
    return staticSolved;
  }

  public void noteStaticSolved() {
    staticSolved = true;
  }

  /** Whether the relaxation has left all that it will of the core and the scenario. */
  public boolean relaxed() {
    return relaxed;
  }

  public void noteRelaxed() {
    relaxed = true;
  }

  /** A point of the user's start or of a past plan, which is not robust; or null. */
  public double @Nullable [] brokenStart() {
    return brokenStart;
  }

  public void setBrokenStart(double[] point) {
    brokenStart = point;
  }

  /** How long the latest good plan took to verify. The last check does that again, and more. */
  public long verifyingNanos() {
    return verifyingNanos;
  }

  void noteVerifying(long nanos) {
    verifyingNanos = nanos;
  }
}
