package io.kadapt.internal.neighbourhood;

/** How much a neighbourhood frees. It rises while subproblems are solved, and falls when not. */
public final class Difficulty {
  /** So about one subproblem in five is left unsolved. */
  private static final int GAINS_PER_SETBACK = 4;

  private final double least;
  private final double most;
  private double value;

  public Difficulty(double first, double least, double most) {
    this.least = least;
    this.most = most;
    value = Math.max(least, Math.min(most, first));
  }

  public double value() {
    return value;
  }

  /** Slow subproblems are few, so they need a larger {@code growth}. */
  public void adapt(boolean solved, double growth) {
    value =
        Math.max(least, Math.min(most, value * Math.pow(growth, solved ? 1 : -GAINS_PER_SETBACK)));
  }
}
