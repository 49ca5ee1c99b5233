package io.kadapt.internal.milp;

import java.util.Optional;
import java.util.function.BiConsumer;

/** The rows of a program that are too many to state, and so are added as solutions break them. */
public interface LazyRows {
  /**
   * Adds rows that the point violates, and none if it satisfies all.
   *
   * @return a point that satisfies all rows, if one turned up on the way
   */
  Optional<double[]> separate(Milp milp, double[] point, Stop stop);

  /** From an action that only adds rows. */
  static LazyRows of(BiConsumer<Milp, double[]> addViolated) {
    return (milp, point, stop) -> {
      addViolated.accept(milp, point);
      return Optional.empty();
    };
  }
}
