package io.kadapt.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A point of the uncertainty set, with room for what others compute from it once. */
public final class Scenario {
  private final double[] values;
  private volatile double @Nullable [] lines;
  private volatile @Nullable Object memo;

  /** Takes over {@code values}. */
  public Scenario(double[] values) {
    this.values = values;
  }

  /** Shares the values and the lines, but not the memo, which depends on where it was found. */
  public Scenario foundAgain() {
    Scenario again = new Scenario(values);
    again.lines = lines;
    return again;
  }

  /** A value per parameter. Not to be changed. */
  public double[] values() {
    return values;
  }

  /** What the model's fast master has tabulated for this scenario. */
  public double @Nullable [] lines() {
    return lines;
  }

  public void setLines(double[] lines) {
    this.lines = lines;
  }

  /** What the child order noted when this scenario was found. */
  public @Nullable Object memo() {
    return memo;
  }

  public void setMemo(Object memo) {
    this.memo = memo;
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}
