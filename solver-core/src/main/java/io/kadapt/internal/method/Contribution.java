package io.kadapt.internal.method;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A method's time, and what it gave. One thread writes it at a time. */
public final class Contribution {
  /** A plan that is better by this share of the objective is a gain of 1. */
  private static final double NOTABLE = 0.002;

  /** The most that one turn counts for, since any method beats a poor first plan by far. */
  static final double FULL_GAIN = 2;

  /** Halving a gap counts in full below this share of the objective, and ever less above it. */
  private static final double NARROW_GAP = 0.5;

  /** A plan that is this share of the objective behind the incumbent counts half. */
  private static final double RIVAL = 0.005;

  /** A proof that ends would otherwise be an infinite gain. */
  private static final double MOST_HALVINGS = 4;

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
  private @Nullable String givenUp;

  /**
   * Since the last turn: the share of the objective saved, and the halvings of what is unproved.
   */
  private double saved;

  private double halvings;

  /** {@code size} is that of the objective which the user sees. */
  public void notePlan(double before, double after, double size) {
    plans++;
    // Any method finds a first plan, so that says little.
    saved += Double.isInfinite(before) ? 0 : Math.min(1, (before - after) / size);
  }

  /**
   * A plan that beats the method's own earlier ones but not the incumbent, as on the way from a
   * fresh start. It counts the less, the further it is behind.
   */
  public void noteRival(double before, double after, double incumbent, double size) {
    saved +=
        Math.min(1, (before - after) / size) * Math.pow(0.5, (after - incumbent) / (RIVAL * size));
  }

  public void noteBound(double before, double after, double objective, double size) {
    bounds++;
    double narrow = NARROW_GAP * size;
    double wide = objective - before;
    double left = Math.max(0, objective - after);
    noteProof(wide / (wide + narrow), left / (left + narrow));
  }

  /** What is left to prove, be it a gap or a number of cases, has shrunk. */
  public void noteProof(double before, double after) {
    if (Double.isFinite(before) && before > after) {
      halvings += Math.min(MOST_HALVINGS, log2(before / after));
    }
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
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
              return (step.plan() ? 1 : BOUND_WEIGHT) * log2(ratio);
            })
        .filter(own -> own > 0)
        .sum();
  }

  private static double distance(double difference, double cost) {
    return NARROWEST + Math.min(WIDEST, Math.max(0, difference / Math.abs(cost)));
  }

  /** The gain since the last turn. A plan counts by the logarithm of what it saves. */
  public double endTurn(long elapsedNanos) {
    nanos += elapsedNanos;
    double gain = log2(1 + saved / NOTABLE) + halvings;
    saved = 0;
    halvings = 0;
    return Math.min(FULL_GAIN, gain);
  }

  void giveUp(String reason) {
    givenUp = reason;
  }

  /** Why the method ended with its work undone, if it did. */
  public Optional<String> givenUp() {
    return Optional.ofNullable(givenUp);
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
