package io.kadapt.internal.method.columns;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.method.duality.Walk;
import io.kadapt.internal.milp.NeighbourhoodSearch;
import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Neighbourhood search on the first stage and all policies under fixed weights, in turn with the
 * best weights for those policies (Chassein, Goerigk, Kurtz and Poss). With one policy it is a
 * plain search on the static program.
 */
public final class Reweighting extends Resumable {
  /** More policies than this are the business of column generation. */
  public static final int MOST_POLICIES = 10;

  /** The share of the horizon for one step. */
  private static final double STEP = 0.05;

  /** Rounds without a new best, after which the walk starts again from the incumbent or a hint. */
  private static final int PATIENCE = 25;

  private final RandomGenerator random;
  private final boolean large;
  private final int policies;

  /** With {@code large}, its steps are few and go to the library; otherwise many, on the kernel. */
  public Reweighting(Board board, boolean large) {
    super(board);
    random = board.random();
    this.large = large;
    policies = mixes(model) ? Math.min(board.k(), MOST_POLICIES) : 1;
  }

  /** Whether several policies that each serve the whole set can beat one. */
  public static boolean mixes(Model model) {
    return model.adaptable()
        && !model.objective().certain()
        && model.hasIntegers(model.firstStage());
  }

  @Override
  public boolean idle() {
    return policies == 1 && board.shared().onePolicyOptimum.filled();
  }

  @Override
  protected void run() {
    NeighbourhoodSearch search = new NeighbourhoodSearch(solvers().library(), large, random);
    Cell whole = new Cell(model.set().region(), List.of(), solvers().programs(), stop());
    Program single = board.shared().onePolicyProgram.get().copy();
    Walk walk = new Walk(model, search, random);
    while (live()) {
      double[][] hint = random.nextBoolean() ? board.candidates().takePlan() : null;
      double[][] points =
          hint != null ? hint : Objects.requireNonNull(board.incumbent().best()).points();
      double rival = board.incumbent().objective();
      double least = Double.POSITIVE_INFINITY;
      for (int failures = 0; failures < PATIENCE && live(); failures++) {
        Start start = policies == 1 ? new Start(points, new double[] {1}) : reweigh(points);
        Program program =
            policies == 1 ? single : RobustProgram.weighted(model, whole, start.weights());
        double[] solution = feasible(program, start.points(), search);
        if (solution == null) {
          pause();
          break;
        }
        boolean overtaken = board.incumbent().objective() < rival;
        for (int step = large ? 2 : 16; step > 0 && live(); step--) {
          double[] next =
              walk.step(
                  program,
                  solution,
                  program.cost(solution),
                  board.shared(),
                  within(board.share(STEP)));
          solution = next == null ? solution : next;
          double cost = next == null ? least : judge(program, next);
          failures = cost < least - model.objectiveTolerance(cost) ? 0 : failures;
          least = Math.min(least, cost);
        }
        rival = Math.min(rival, least);
        points = program.points(solution);
        if (overtaken && least > board.incumbent().objective()) {
          break;
        }
      }
    }
  }

  private double @Nullable [] feasible(
      Program program, double[][] points, NeighbourhoodSearch search) {
    double[] values = program.columns(points);
    double[] solution =
        search.complete(program.milp(), values, j -> true, Double.POSITIVE_INFINITY, stop());
    // Another method's policies may each serve only a part of the set.
    return solution != null
        ? solution
        : search.complete(
            program.milp(),
            values,
            j -> j < model.firstStage(),
            Double.POSITIVE_INFINITY,
            within(board.share(STEP)));
  }

  /** The cost of a solution under its best weights. It is offered if that beats the incumbent. */
  private double judge(Program program, double[] solution) {
    double[][] points = program.points(solution);
    Mixture mixture = policies == 1 ? null : mixture(points);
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

  private record Start(double[][] points, double[] weights) {}

  /** The best weights, shaken a little. Spare policies start as copies that split a weight. */
  private Start reweigh(double[][] given) {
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
    return new Start(points, Arrays.stream(weights).map(weight -> weight / total).toArray());
  }
}
