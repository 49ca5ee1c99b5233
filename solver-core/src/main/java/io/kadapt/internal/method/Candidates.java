package io.kadapt.internal.method;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Unverified points that one method leaves for others to try. Safe on any thread. */
public final class Candidates {
  private static final int MOST_WAITING = 16;

  private final Deque<double[]> firstStages = new ArrayDeque<>();
  private final Deque<double[][]> plans = new ArrayDeque<>();

  private volatile boolean freshFirstStage;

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

  private synchronized <T> void push(Deque<T> waiting, T candidate) {
    waiting.push(candidate);
    if (waiting.size() > MOST_WAITING) {
      waiting.removeLast();
    }
  }
}
