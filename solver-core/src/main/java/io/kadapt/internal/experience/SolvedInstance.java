package io.kadapt.internal.experience;

import io.kadapt.Backend;
import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.RelaxedPolicy;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.learn.Example;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Solvers;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A training instance with its best plan, and how that plan uses each variable.
 *
 * @param use by variable of the instance: 1 if every policy of the plan uses it, ½ if some do, and
 *     0 if none does
 * @param progress by method: how much of the way to the plan it made
 */
public record SolvedInstance(
    Outline outline,
    InstanceFeatures instance,
    double[] use,
    Plan plan,
    Map<String, Double> progress)
    implements Serializable {
  public static SolvedInstance of(
      Problem problem, Plan plan, Map<String, Double> progress, Backend backend, Stop stop) {
    Formulation formulation = Formulation.of(problem, Stop.NEVER);
    Model model = formulation.model();
    double[][] points = formulation.points(plan);
    double[] use = new double[model.size()];
    for (int j = 0; j < use.length; j++) {
      int variable = j;
      long users = Arrays.stream(points).filter(point -> point[variable] != 0).count();
      use[j] = users == 0 ? 0 : users == points.length ? 1 : 0.5;
    }
    MilpSolver solver = Solvers.general(model, backend).programs();
    Milp lp =
        RobustProgram.over(model, List.of(new Cell(model.set().region(), List.of(), solver, stop)))
            .milp()
            .relax();
    RelaxedPolicy relaxed =
        RelaxedPolicy.of(model, lp, solver.solve(lp, Double.POSITIVE_INFINITY, stop));
    return new SolvedInstance(
        Outline.of(model), InstanceFeatures.of(model, relaxed), use, plan, progress);
  }

  /**
   * At most so many rows to learn from, drawn evenly. {@code past} counts this instance, which each
   * row leaves out: its own label would otherwise be among its features. Every other row has no
   * past at all, so that the forest also learns to do without.
   */
  public List<Example> rows(PastUse past, int most) {
    SplittableRandom random = new SplittableRandom(Arrays.hashCode(use));
    return IntStream.range(0, use.length)
        .filter(j -> random.nextInt(use.length) < most)
        .mapToObj(
            j ->
                new Example(
                    j,
                    0,
                    0,
                    random.nextBoolean()
                        ? past.featuresWithout(this, j)
                        : PastUse.unknown(instance, j),
                    use[j]))
        .toList();
  }
}
