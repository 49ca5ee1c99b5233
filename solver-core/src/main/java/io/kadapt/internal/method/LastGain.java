package io.kadapt.internal.method;

import io.kadapt.internal.model.Model;

/** When a search last lowered its cost by a notable share. Smaller gains add up to one. */
public final class LastGain {
  private final Model model;
  private final double notable;
  private double cost = Double.POSITIVE_INFINITY;
  private long at;

  public LastGain(Model model, double notable) {
    this.model = model;
    this.notable = notable;
  }

  /** The search's best cost at the time {@code now}, in nanoseconds. */
  public void note(double best, long now) {
    if (best + notable * model.costs().seen(best) < cost) {
      cost = best;
      at = now;
    }
  }

  long at() {
    return at;
  }

  /** Whether it has gone for {@code patience}, and as long again as before, without one. */
  public boolean stalled(long now, long patience) {
    return now >= 2 * at + patience;
  }
}
