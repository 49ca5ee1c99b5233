package io.kadapt.internal.method;

import java.util.ArrayList;
import java.util.List;

/** A method's time, and what it gave. One thread writes it at a time. */
public final class Contribution {
  /** An improvement of this share of the objective counts in full, and a smaller one in part. */
  private static final double NOTABLE = 0.002;

  /** Closing the whole gap counts as this many notable plans. */
  private static final double WHOLE_GAP = 2;

  /** {@link #progress} counts gaps from about this share of the objective up to the next. */
  private static final double NARROWEST = 0.002;

  private static final double WIDEST = 0.2;

  /** A bound's progress counts this much, since plans come first. */
  private static final double BOUND_WEIGHT = 0.3;

  /** A step of the objective or of the bound towards the other, in the user's costs. */
  private record Step(double before, double after, boolean plan) {}

  private final List<Step> steps = new ArrayList<>();
  private int plans;
  private long nanos;

  private int bounds;
  private double reward;

  /** {@code size} is that of the objective which the user sees. */
  public void notePlan(double before, double after, double size) {
    plans++;
    // Any method finds a first plan, so that says little.
    reward +=
        Double.isInfinite(before) ? 0 : Math.sqrt(Math.min(1, (before - after) / (NOTABLE * size)));
  }

  public void noteBound(double before, double after, double objective) {
    bounds++;
    double closed = (Math.min(after, objective) - before) / (objective - before);
    reward += closed > 0 ? WHOLE_GAP * closed * closed : 0;
  }

  /** Notes a better plan or bound for {@link #progress}. */
  public void noteStep(double costBefore, double costAfter, boolean plan) {
    // Steps that follow each other count as much as one, which keeps a long solve's list short.
    Step last = steps.isEmpty() ? null : steps.get(steps.size() - 1);
    if (last != null && last.plan() == plan && last.after() == costBefore) {
      steps.set(steps.size() - 1, new Step(last.before(), costAfter, plan));
    } else {
      steps.add(new Step(costBefore, costAfter, plan));
    }
  }

  /**
   * How much of the way to the final {@code cost} it made, in halvings of the distance. So the last
   * percent counts as much as the first ten.
   */
  public double progress(double cost) {
    return steps.stream()
        .mapToDouble(
            step -> {
              double sign = step.plan() ? 1 : -1;
              double ratio =
                  distance(sign * (step.before() - cost), cost)
                      / distance(sign * (step.after() - cost), cost);
              return (step.plan() ? 1 : BOUND_WEIGHT) * Math.log(ratio) / Math.log(2);
            })
        .filter(halvings -> halvings > 0)
        .sum();
  }

  private static double distance(double difference, double cost) {
    return NARROWEST + Math.min(WIDEST, Math.max(0, difference / Math.abs(cost)));
  }

  /** The reward since the last turn, of which a burst counts no more than one success. */
  public double endTurn(long elapsedNanos) {
    nanos += elapsedNanos;
    double earned = Math.min(1, reward);
    reward = 0;
    return earned;
  }

  public double seconds() {
    return nanos / 1e9;
  }

  public int plans() {
    return plans;
  }

  public int bounds() {
    return bounds;
  }
}
