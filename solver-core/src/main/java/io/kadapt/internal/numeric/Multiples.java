package io.kadapt.internal.numeric;

/**
 * A sum of whole variables is a multiple of its coefficients' common step, so a limit on it can be
 * rounded down to such a multiple.
 */
public final class Multiples {
  /** The step of a sum that can take any value. The step of an empty sum is 0. */
  public static final double NONE = Double.NaN;

  /** A step that is this much finer than a coefficient comes from round-off, and gains nothing. */
  private static final double FINEST = 1e-4;

  private Multiples() {}

  /** The step of a sum once it has one more whole variable. Remainders of doubles are exact. */
  public static double step(double before, double coefficient) {
    double step = Math.abs(coefficient);
    if (Double.isNaN(before + step)) {
      return NONE;
    }
    if (step == before || step == 0 || before == 0) {
      return Math.max(step, before);
    }
    double least = FINEST * Math.max(step, before);
    for (double other = before; other > 0; ) {
      if (other < least) {
        return NONE;
      }
      double rest = step % other;
      step = other;
      other = rest;
    }
    return step;
  }

  /** The last multiple up to a limit; or the limit, if the next is within {@code tolerance}. */
  public static double atMost(double limit, double step, double tolerance) {
    double count = Math.floor((limit + tolerance) / step);
    double rounded = count * step;
    if (!(step > 0 && rounded < limit - tolerance)) {
      return limit;
    }
    return Math.fma(count, step, -rounded) > 0 ? Math.nextUp(rounded) : rounded;
  }
}
