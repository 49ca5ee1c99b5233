package io.kadapt.internal.method;

/** A method's time, and what it gave. One thread writes it at a time. */
public final class Contribution {
  /** An improvement of this share of the objective counts in full, and a smaller one in part. */
  private static final double NOTABLE = 0.002;

  /** Closing the whole gap counts as this many notable plans. */
  private static final double WHOLE_GAP = 2;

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
