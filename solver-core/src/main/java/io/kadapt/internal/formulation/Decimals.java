package io.kadapt.internal.formulation;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Doubles as the numbers that their author wrote. Arithmetic on those is exact. */
final class Decimals {
  /** Every decimal of this many digits survives the trip through a double. */
  private static final MathContext WRITTEN = new MathContext(15);

  private static final MathContext SURELY_WRITTEN = new MathContext(13);

  private static final double WHOLE = 0x1p53;

  private Decimals() {}

  /** Whether it looks typed, like 0.1, and not computed, like 0.30000000000000004. */
  private static boolean written(double value) {
    return new BigDecimal(value, WRITTEN).doubleValue() == value;
  }

  /** Whether it may carry round-off. One computed number in ten looks written by chance. */
  static boolean computed(double value) {
    return Double.isFinite(value)
        && !isWhole(value)
        && new BigDecimal(value, SURELY_WRITTEN).doubleValue() != value;
  }

  static BigDecimal exact(double value) {
    if (isWhole(value)) {
      return BigDecimal.valueOf((long) value);
    }
    return written(value) ? new BigDecimal(value, WRITTEN) : new BigDecimal(value);
  }

  /** The nearest multiple of the largest power of ten that is at most {@code step}. */
  static double rounded(double value, double step) {
    int places = -(int) Math.floor(Math.log10(step));
    return new BigDecimal(value).setScale(places, RoundingMode.HALF_EVEN).doubleValue();
  }

  /** The sum, rounded once. */
  static double plus(double value, double finite) {
    return finite == 0 || !Double.isFinite(value)
        ? value
        : exact(value).add(exact(finite)).doubleValue();
  }

  private static boolean isWhole(double value) {
    return value == Math.rint(value) && Math.abs(value) < WHOLE;
  }
}
