package io.kadapt.internal.method.columns;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.local.LargeNeighbourhoods;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.uncertainty.Uncertainty;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Neighbourhood search on the first stage and all policies under fixed weights, in turn with the
 * best weights for those policies (Chassein, Goerigk, Kurtz and Poss).
 */
public final class Reweighting extends LargeNeighbourhoods {
  /** More policies than this are the business of column generation. */
  public static final int MOST_POLICIES = 10;

  private final RandomGenerator random;

  private final int policies;
  private @Nullable Cell whole;

  public Reweighting(Board board, boolean large) {
    super(board, large);
    random = board.random();
    policies = Math.min(board.k(), MOST_POLICIES);
  }

  /** Whether several policies that each serve the whole set can beat one. */
  public static boolean mixes(Model model) {
    return model.adaptable()
        && !model.objective().certain()
        && model.hasIntegers(model.firstStage());
  }

  /** The cost of a solution under its best weights. It is offered if that beats the incumbent. */
  @Override
  protected double judge(Program program, double[] solution) {
    double[][] points = program.points(solution);
    Mixture mixture = mixture(points);
    double cost = mixture == null ? program.cost(solution) : mixture.cost();

    return cost < board.cutoff()
        ? Math.min(cost, offer(mixture == null ? points : mixture.points()))
        : cost;
  }

  private @Nullable Mixture mixture(double[][] points) {
    return Mixture.of(
        model,
        Arrays.stream(points).map(p -> PolicyColumn.of(model, p)).toList(),
        solvers().programs(),
        stop());
  }

  /** The best weights, shaken a little. Spare policies start as copies that split a weight. */
  @Override
  protected Uncertainty.Around around(double[][] given) {
    Mixture mixture = mixture(given);
    double[][] active = mixture == null ? new double[][] {given[0]} : mixture.points();
    int count = Math.min(policies, active.length + 2);
    double[][] points = Arrays.copyOf(active, count);
    double[] weights = Arrays.copyOf(mixture == null ? new double[] {1} : mixture.weights(), count);
    for (int k = active.length; k < count; k++) {
      int from = random.nextInt(k);
      points[k] = points[from];
      weights[k] = weights[from] * random.nextDouble(0.2, 0.5);
      weights[from] -= weights[k];
    }
    double shake = random.nextInt(3) == 0 ? 0.6 * random.nextDouble() : 0;
    Arrays.setAll(weights, k -> weights[k] + shake * random.nextDouble() / count);
    double total = Arrays.stream(weights).sum();
    Arrays.setAll(weights, k -> weights[k] / total);
    whole =
        whole == null
            ? new Cell(model.set().region(), List.of(), solvers().programs(), stop())
            : whole;
    return new Uncertainty.Around(RobustProgram.weighted(model, whole, weights), points);
  }
}
