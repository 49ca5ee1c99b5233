package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.model.Model;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** By variable of the model, the solution of the one-policy program's LP relaxation. */
public record RelaxedPolicy(double[] values, double[] reducedCosts) {
  /** Null unless the result has a point and multipliers. */
  public static @Nullable RelaxedPolicy of(Model model, Milp lp, MilpResult result) {
    return result.hasPoint() && result.multipliers().length > 0
        ? new RelaxedPolicy(
            Arrays.copyOf(result.point(), model.size()),
            Arrays.copyOf(lp.reducedCosts(result.multipliers()), model.size()))
        : null;
  }
}
