package io.kadapt.internal.replan;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.Solvers;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the worst case of first stages, with the second stage chosen freely. One per thread. */
public final class Replanner {
  /** With more deciding scenarios than this, a local search looks for a dear one first. */
  private static final int QUICK_LIST = 700;

  private static final int ASCENTS = 6;

  /** Under uncertain rows, the search of a continuum is exponential in the policies. */
  private final int mostPolicies;

  private final Solvers solvers;
  private final Model model;
  private final Adaptivity adaptivity;
  private final RandomGenerator random = new SplittableRandom(0);

  /** With {@code patient}, it tries for longer in an {@link Adaptivity#OPEN} problem. */
  public Replanner(Solvers solvers, boolean patient) {
    this.solvers = solvers;
    model = solvers.model();
    adaptivity = Adaptivity.of(model);
    mostPolicies = adaptivity != Adaptivity.OPEN ? Integer.MAX_VALUE : patient ? 60 : 5;
  }

  private Optional<List<double[]>> deciding(Stop stop) {
    return adaptivity == Adaptivity.CONVEX || adaptivity == Adaptivity.FINITE_SET
        ? model.set().region().points(stop)
        : Optional.empty();
  }

  /** Whether the exact search costs little more than a guess would. */
  public boolean quick(Stop stop) {
    return !model.hasIntegers(model.firstStage())
        && deciding(stop).filter(list -> list.size() <= QUICK_LIST).isPresent();
  }

  /**
   * A dear scenario for the relaxed second stage, found quickly. The {@code suspects} are where it
   * starts.
   */
  public Evaluation guess(double[] firstStage, List<double[]> suspects, Stop stop) {
    RecourseSolver recourse =
        new RecourseSolver(
            model, solvers.programs(), firstStage, RecourseSolver.Effort.RELAXED, true);
    WorstScenarioSearch search =
        new WorstScenarioSearch(
            solvers, firstStage, recourse, Double.POSITIVE_INFINITY, model.set().finite(), stop);
    Optional<List<double[]>> few = deciding(stop).filter(list -> list.size() <= QUICK_LIST);
    if (few.isPresent()) {
      search.through(suspects);
      search.through(few.get());
    } else {
      ascend(search, suspects, stop);
    }
    return search.result(false, false);
  }

  private void ascend(WorstScenarioSearch search, List<double[]> suspects, Stop stop) {
    suspects.stream().limit(ASCENTS).forEach(search::ascend);
    Milp polytope = model.set().region().toMilp();
    for (int i = 0; i < ASCENTS && search.open(); i++) {
      IntStream.range(0, model.set().size())
          .forEach(p -> polytope.setCost(p, random.nextDouble(-1, 1)));
      MilpResult vertex = solvers.programs().solve(polytope, Double.POSITIVE_INFINITY, stop);
      if (vertex.hasPoint()) {
        search.ascend(vertex.point());
      }
    }
  }

  /**
   * The worst case of a first stage whose own rows hold, or a scenario that costs more than {@code
   * enough}.
   *
   * @param suspects scenarios that may be dear, likeliest first
   * @param policies points with this first stage that satisfy the certain rows
   */
  public Evaluation worstCase(
      double[] firstStage,
      List<double[]> suspects,
      List<double[]> policies,
      double enough,
      Stop stop) {
    if (!mayFall()) {
      return search(
          firstStage, suspects, policies, enough, RecourseSolver.Effort.EXACT, true, stop);
    }
    Evaluation slope = slope(new double[model.size()], stop);
    if (slope.exact() && falls(slope)) {
      return unbounded(firstStage, stop);
    }
    // A scenario that has no ray gives the search a finite level to start from.
    List<double[]> first = Stream.concat(Stream.of(slope.scenario()), suspects.stream()).toList();
    return search(firstStage, first, policies, enough, RecourseSolver.Effort.EXACT, true, stop);
  }

  /**
   * Policies that serve every scenario together, or none. Proving an integer policy the best can
   * take far longer than finding it, so the cost is only an upper estimate, and not exact.
   */
  public Evaluation cover(double[] firstStage, List<double[]> suspects, double enough, Stop stop) {
    Evaluation quick =
        search(firstStage, suspects, List.of(), enough, RecourseSolver.Effort.QUICK, true, stop);
    return new Evaluation(quick.cost(), quick.scenario(), false, quick.policies());
  }

  /** Whether {@link #cover} is worth a search of its own. */
  public boolean hardRecourse() {
    return adaptivity == Adaptivity.FINITE_SET
        && model.hasIntegers(model.firstStage())
        && !mayFall();
  }

  /** The cost is −∞ if the first stage leaves a policy for every scenario, and otherwise +∞. */
  public Evaluation unbounded(double[] firstStage, Stop stop) {
    Replanner rows =
        new Replanner(Solvers.general(model.withRows(name -> true), solvers.backend()), true);
    Evaluation any =
        rows.search(
            firstStage,
            List.of(),
            List.of(),
            Double.POSITIVE_INFINITY,
            RecourseSolver.Effort.EXACT,
            true,
            stop);
    return new Evaluation(
        any.cost() == Double.POSITIVE_INFINITY ? any.cost() : Double.NEGATIVE_INFINITY,
        any.scenario(),
        any.exact(),
        List.of());
  }

  /**
   * How the cost changes, at worst, along a direction of the first stage with the best one of the
   * second.
   */
  public Evaluation slope(double[] direction, Stop stop) {
    Replanner cone = new Replanner(Solvers.general(model.recession(), solvers.backend()), true);
    return cone.search(
        direction,
        List.of(),
        List.of(),
        Double.POSITIVE_INFINITY,
        RecourseSolver.Effort.EXACT,
        false,
        stop);
  }

  /** Whether a {@link #slope} is one that no round-off explains. */
  public static boolean falls(Evaluation slope) {
    return slope.cost() < -10 * Tolerances.FALLING;
  }

  /** Whether the second stage's bounds alone leave its cost without a floor. */
  private boolean mayFall() {
    Form cost = model.objective();
    return IntStream.range(1, cost.entries())
        .filter(e -> cost.variable(e) >= model.firstStage())
        .anyMatch(
            e ->
                (Double.isInfinite(model.upper(cost.variable(e)))
                        && cost.extreme(e, model.set(), false) < 0)
                    || (Double.isInfinite(model.lower(cost.variable(e)))
                        && cost.extreme(e, model.set(), true) > 0));
  }

  /** A direction gets no tolerance, since any violation grows along it. */
  private Evaluation search(
      double[] firstStage,
      List<double[]> suspects,
      List<double[]> policies,
      double enough,
      RecourseSolver.Effort effort,
      boolean tolerant,
      Stop stop) {
    RecourseSolver recourse =
        new RecourseSolver(model, solvers.programs(), firstStage, effort, tolerant);
    boolean covers = tolerant || !model.hasUncertainRows();
    boolean finite = model.set().finite();
    Optional<List<double[]>> deciding = deciding(stop);
    boolean byPolicies =
        adaptivity == Adaptivity.CONVEX ? !model.hasUncertainRows() : deciding.isEmpty();
    WorstScenarioSearch search =
        new WorstScenarioSearch(
            solvers, firstStage, recourse, enough, covers && (byPolicies || finite), stop);

    policies.forEach(search::seed);
    search.through(suspects.isEmpty() ? List.of(model.set().nominal()) : suspects);
    if (byPolicies) {
      return search.result(search.byPolicies(mostPolicies), true);
    }
    if (deciding.isPresent()) {
      return search.result(search.through(deciding.get()), finite);
    }
    ascend(search, suspects, stop);
    return search.result(search.byDuality(), false);
  }
}
