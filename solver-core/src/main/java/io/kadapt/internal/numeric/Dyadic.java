package io.kadapt.internal.numeric;

import java.math.BigInteger;

/**
 * A whole number times a power of two. Every double is one, and so are sums and products, so this
 * is exact. Unlike a fraction it needs no gcd, and unlike a BigDecimal no powers of five.
 *
 * @param odd odd, or zero
 */
public record Dyadic(BigInteger odd, int exponent) implements Comparable<Dyadic> {
  public static final Dyadic ZERO = new Dyadic(BigInteger.ZERO, 0);
  public static final Dyadic ONE = new Dyadic(BigInteger.ONE, 0);

  /** More than a double holds, so that dropping the rest changes no more than its last bit. */
  private static final int LEADING_BITS = 120;

  public static Dyadic of(double finite) {
    if (!Double.isFinite(finite)) {
      throw new ArithmeticException(finite + " is no number");
    }
    int exponent = Math.getExponent(finite) - 52;
    return reduced(BigInteger.valueOf((long) Math.scalb(finite, -exponent)), exponent);
  }

  public static Dyadic of(BigInteger whole) {
    return reduced(whole, 0);
  }

  private static Dyadic reduced(BigInteger whole, int exponent) {
    int zeros = whole.getLowestSetBit();
    return zeros < 0 ? ZERO : new Dyadic(whole.shiftRight(zeros), exponent + zeros);
  }

  public int signum() {
    return odd.signum();
  }

  public Dyadic negate() {
    return signum() == 0 ? this : new Dyadic(odd.negate(), exponent);
  }

  public Dyadic abs() {
    return signum() < 0 ? negate() : this;
  }

  public Dyadic plus(Dyadic other) {
    if (signum() == 0 || other.signum() == 0) {
      return signum() == 0 ? other : this;
    }
    int low = Math.min(exponent, other.exponent);
    return reduced(
        odd.shiftLeft(exponent - low).add(other.odd.shiftLeft(other.exponent - low)), low);
  }

  public Dyadic minus(Dyadic other) {
    return plus(other.negate());
  }

  public Dyadic times(Dyadic other) {
    return signum() == 0 || other.signum() == 0
        ? ZERO
        : new Dyadic(odd.multiply(other.odd), exponent + other.exponent);
  }

  public Dyadic times(double other) {
    return times(of(other));
  }

  /** The quotient, which the caller knows to be dyadic. */
  public Dyadic dividedExactly(Dyadic divisor) {
    return signum() == 0 ? this : new Dyadic(odd.divide(divisor.odd), exponent - divisor.exponent);
  }

  /** The quotient, rounded. */
  public double over(Dyadic divisor) {
    if (odd.bitLength() < Long.SIZE && divisor.odd.equals(BigInteger.ONE)) {
      return Math.scalb((double) odd.longValue(), exponent - divisor.exponent);
    }
    int shift = LEADING_BITS + divisor.odd.bitLength() - odd.bitLength();
    double leading = odd.shiftLeft(shift).divide(divisor.odd).doubleValue();
    return Math.scalb(leading, exponent - divisor.exponent - shift);
  }

  public double toDouble() {
    return over(ONE);
  }

  /** The base-2 logarithm of the absolute value, to within 1. */
  public int order() {
    return odd.bitLength() + exponent;
  }

  @Override
  public int compareTo(Dyadic other) {
    return minus(other).signum();
  }
}
