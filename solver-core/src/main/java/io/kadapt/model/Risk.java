package io.kadapt.model;

import java.io.Serializable;

/**
 * What the objective measures over the rows of a table: the weighted mean of the worst rows, which
 * together hold 1 − {@code level} of the weight. Level 0 is the mean, and level 1 the worst row.
 */
public record Risk(double level) implements Serializable {
  /** The worst row, whatever its weight. */
  public static final Risk WORST = new Risk(1);

  public static final Risk MEAN = new Risk(0);

  public Risk {
    if (!(level >= 0 && level <= 1)) {
      throw new InvalidInputException("the level of CVaR must be from 0 to 1, but is " + level);
    }
    level += 0.0;
  }

  /** The conditional value at risk. At level 0.9, it is the mean of the worst tenth. */
  public static Risk cvar(double level) {
    return new Risk(level);
  }
}
