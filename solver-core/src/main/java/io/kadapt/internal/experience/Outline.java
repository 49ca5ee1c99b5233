package io.kadapt.internal.experience;

import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Model;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The build of a problem, whatever its size: shares from 0 to 1 of its variables, rows and
 * parameters that are of each kind. Instances of one model have nearly the same.
 */
public record Outline(double[] shares) implements Serializable {
  static final int SHARES = 8;

  /** Between sizes of one model, no share moves further than this. */
  private static final double ALIKE = 0.15;

  public static Outline of(Model model) {
    List<Constraint> rows = model.rows().stream().map(Model.CompiledRow::constraint).toList();
    return new Outline(
        new double[] {
          share(model.size(), j -> j < model.firstStage()),
          share(model.size(), model::integer),
          share(rows.size(), r -> rows.get(r).equality()),
          share(rows.size(), r -> rows.get(r).form().entries() <= 3),
          share(model.set().size(), model.set()::integer),
          model.hasUncertainRows() ? 1 : 0,
          model.objective().certain() ? 0 : 1,
          model.hasFirstStage() ? 1 : 0
        });
  }

  private static double share(int count, IntPredicate kind) {
    return (double) IntStream.range(0, count).filter(kind).count() / Math.max(1, count);
  }

  boolean resembles(Outline other) {
    return IntStream.range(0, SHARES).allMatch(i -> Math.abs(shares[i] - other.shares[i]) <= ALIKE);
  }
}
