package io.kadapt.internal.neighbourhood;

import io.kadapt.internal.milp.Milp;
import java.util.List;
import java.util.random.RandomGenerator;

/** Says which part of a solution to solve afresh. {@link NeighbourhoodSearch} does the rest. */
interface Neighbourhood {
  /**
   * A solution of a program.
   *
   * @param used its integer columns that are not zero; at least one
   */
  record Solution(Milp milp, double[] point, int[] used) {
    boolean uses(int column) {
      return milp.integer(column) && point[column] != 0 && milp.lower(column) < milp.upper(column);
    }
  }

  /**
   * Some of the used columns. The first is the one that a forced step must change.
   *
   * @param wanted about how many
   * @param most how many there may be where some belong together
   */
  List<Integer> release(Solution solution, int wanted, double most, RandomGenerator random);
}
