package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.Strategy;
import io.kadapt.WorstCase;
import io.kadapt.model.Domain;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.oracle.RandomProblem.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * One seeded problem with a known optimum, restated with other origins and units, and its judge.
 */
final class RestatedProblem {
  final long seed;
  final SplittableRandom random;
  final Kind kind;
  final int k;
  final double cost;
  final Restated restated;
  private final boolean planted;

  /** The table that stands in for the problem's own set, if any does. */
  private final Optional<Days> table;

  RestatedProblem(long seed) {
    this.seed = seed;
    random = new SplittableRandom(seed).split();
    planted = seed % 4 == 3;
    kind = planted ? Kind.CONTINUOUS : List.of(Kind.values()).get((int) (seed % 4));
    k =
        kind == Kind.CONTINUOUS
            ? 1
            : new int[] {1, 2, 2, 2, kind == Kind.FEW_PLANS ? 2 : 3}[random.nextInt(5)];
    PlantedLp known = planted ? PlantedLp.draw(random) : enumerated();
    cost = known.cost();
    restated =
        planted
            ? Restated.inUnits(known.problem(), random)
            : Restated.draw(known.problem(), random);
    table = Optional.empty();
  }

  /** For a problem whose cost with {@code k} policies is known. */
  RestatedProblem(long seed, Problem problem, int k, double cost) {
    this(seed, k, cost, Optional.empty(), random -> Restated.draw(problem, random));
  }

  /** The same, perhaps over a table. Half are left as they were written. */
  static RestatedProblem halfAsWritten(
      long seed, Problem problem, Optional<Days> table, int k, double cost) {
    return new RestatedProblem(
        seed,
        k,
        cost,
        table,
        random -> random.nextBoolean() ? Restated.draw(problem, random) : Restated.none(problem));
  }

  private RestatedProblem(
      long seed,
      int k,
      double cost,
      Optional<Days> table,
      Function<SplittableRandom, Restated> restating) {
    this.table = table;
    this.seed = seed;
    this.k = k;
    this.cost = cost;
    random = new SplittableRandom(seed).split();
    planted = false;
    kind = Kind.CONTINUOUS;
    restated = restating.apply(random);
  }

  /** What the solver is given. */
  Problem problem() {
    return table.map(days -> days.state(restated)).orElse(restated.problem());
  }

  private PlantedLp enumerated() {
    while (true) {
      Problem problem = RandomProblem.drawAwkward(kind, random.nextLong());
      try {
        return new PlantedLp(problem, optimum(problem, k));
      } catch (ArithmeticException e) {
        // The oracle's whole numbers overflowed, so it has no answer for this draw.
      }
    }
  }

  /** Throws {@link ArithmeticException} if the oracle's numbers overflow. */
  double optimum(Problem problem, int policies) {
    BruteForce oracle = new BruteForce(problem);
    return kind == Kind.FEW_PLANS
        ? oracle.overPlans(policies)
        : oracle.overScenarios(oracle.wholeScenarios(), policies);
  }

  boolean planted() {
    return planted;
  }

  Options options() {
    return Options.policies(k)
        .withSeed(seed)
        .withBackend(seed / 4 % 10 == 0 ? Backend.SCIP : Backend.AUTO)
        .withLocalSearch(seed / 4 % 3 > 0)
        .withStrategy(List.of(Strategy.values()).get((int) (seed / 12 % 3)))
        .withNodeLimit(3000)
        .withTimeLimit(Duration.ofSeconds(10));
  }

  /**
   * Fails if the result claims anything false of a problem whose optimal cost is {@code optimum}.
   */
  void requireTrue(Result result, double optimum) {
    requireTrue(result, optimum, optimum);
  }

  /** The same, where the optimal cost is only known to lie between two values. */
  void requireTrue(Result result, double least, double most) {
    if (result.stoppedBy() != StoppedBy.PROOF) {
      assertThat(result.status()).isIn(Status.FEASIBLE, Status.NO_SOLUTION);
    } else if (least == most) {
      ResultJudge.requireStatus(result, least);
    } else if (result.status() != Status.OPTIMAL) {
      ResultJudge.requireStatus(result, result.status() == Status.INFEASIBLE ? most : least);
    }
    result
        .bound()
        .ifPresent(
            bound ->
                assertThat(restated.cost(bound))
                    .as("bound")
                    .isLessThanOrEqualTo(most + sharp(most)));
    if (result.plan().isPresent()) {
      double objective = result.objective().orElseThrow();
      double claimed = restated.cost(objective);
      assertThat(claimed)
          .as("objective")
          .isGreaterThanOrEqualTo(
              Double.isFinite(least) ? least - ResultJudge.slack(least) - sharp(least) : least);
      if (result.status() == Status.OPTIMAL) {
        assertThat(claimed)
            .as("optimum")
            .isLessThanOrEqualTo(
                most + sharp(most) + 2e-6 * Math.abs(restated.units().cost(objective)));
      }
      requireHonest(result.plan().get(), objective, 0.01);
    }
  }

  /** An LP's costs meet values in the millions, so there a millionth of those is nothing. */
  double sharp(double value) {
    return (planted ? 1 : 1e-5 + restated.noise())
        + (Double.isFinite(value) ? 2e-6 * Math.abs(value) : 0);
  }

  /**
   * A usable policy may miss a row by the documented tolerance, up to {@code most} in the old
   * units.
   */
  private void requireHonest(Plan plan, double objective, double most) {
    double claimed = restated.cost(objective);
    OptionalDouble checked = Kadapt.check(problem(), plan).objective();
    if (plan.policies().isEmpty()) {
      assertThat(restated.cost(checked.orElseThrow()))
          .as("check")
          .isCloseTo(claimed, within(sharp(claimed)));
      return;
    }
    assertThat(checked).as("check").hasValue(objective);
    Days days = table.orElseGet(() -> Days.within(restated.original()));
    double[] costs = new double[days.size()];
    Arrays.setAll(costs, day -> leastCost(plan, days.corners(day), most));
    assertThat(days.measure(costs))
        .as("measure of the costs %s in %s", Arrays.toString(costs), days)
        .isLessThanOrEqualTo(claimed + sharp(claimed) * (plan.slopes().isEmpty() ? 1 : 10));
  }

  /** The least worst cost of a policy that serves all of these scenarios, or +∞. */
  private double leastCost(Plan plan, List<long[]> scenarios, double most) {
    Problem original = restated.original();
    double[] worst = new double[plan.policies().size()];
    Arrays.fill(worst, Double.NEGATIVE_INFINITY);
    for (long[] z : scenarios) {
      List<double[]> points = restated.points(plan, z);
      for (int policy = 0; policy < worst.length; policy++) {
        double[] point = points.get(policy);
        double own =
            original.rows().stream().allMatch(row -> holds(row, point, z, plan, most))
                ? new ResultJudge(original).sign() * sum(original.objective(), point, z, false)
                : Double.POSITIVE_INFINITY;
        worst[policy] = Math.max(worst[policy], own);
      }
    }
    return Arrays.stream(worst).min().orElseThrow();
  }

  private boolean holds(Row row, double[] point, long[] z, Plan plan, double most) {
    double left = sum(row.terms(), point, z, false);
    double far =
        restated.magnitude(row.terms(), point, z)
            + (plan.slopes().isEmpty()
                ? 0
                : 100 * Arrays.stream(restated.shift().parameters()).mapToDouble(Math::abs).sum());
    double magnitude = sum(row.terms(), point, z, true);
    double documented = 1.3e-4 / restated.units().rows().get(row.name()) + 1e-13 * (100 + far);
    double allowed =
        Math.min(planted ? documented + 1e-7 : documented, planted ? 1 + 1e-7 * magnitude : most);
    return (row.relation() == Relation.AT_LEAST || left <= allowed)
        && (row.relation() == Relation.AT_MOST || left >= -allowed);
  }

  private static double sum(List<Term> terms, double[] point, long[] z, boolean absolute) {
    return terms.stream()
        .mapToDouble(
            t ->
                t.coefficient()
                    * (t.variable() < 0 ? 1 : point[t.variable()])
                    * (t.parameter() < 0 ? 1 : z[t.parameter()]))
        .map(term -> absolute ? Math.abs(term) : term)
        .sum();
  }

  /** Random points with one first stage. */
  List<long[]> somePoints(int policies) {
    List<long[]> points = new ArrayList<>();
    for (int policy = 0; policy < policies; policy++) {
      points.add(
          restated.original().variables().stream()
              .mapToLong(
                  v ->
                      v.stage() == Stage.FIRST && !points.isEmpty()
                          ? points.get(0)[v.index()]
                          : someValue(v.domain()))
              .toArray());
    }
    return points;
  }

  private long someValue(Domain domain) {
    long lower = (long) Math.max(-BruteForce.REACH, domain.lower());
    return random.nextLong(
        lower, Math.max(lower, (long) Math.min(BruteForce.REACH, domain.upper())) + 1);
  }

  /** Fails unless a check's verdict is that of a plan whose worst cost is {@code worst}. */
  void requireVerdict(Plan plan, double worst) {
    WorstCase verdict = Kadapt.check(problem(), plan);
    boolean unranged =
        restated.problem().variables().stream()
            .anyMatch(
                v ->
                    !v.domain().integer()
                        && Double.isInfinite(v.domain().upper() - v.domain().lower())
                        && restated.shift().variables()[v.index()] != 0);
    if (unranged
        && verdict.robust()
        && !plan.policies().isEmpty()
        && restated.cost(verdict.objective().orElseThrow())
            < worst - ResultJudge.slack(worst) - restated.noise()) {
      // Nothing shows the scale of a far variable without a range, so its rows get the whole 1e-4.
      requireHonest(plan, verdict.objective().orElseThrow(), Double.POSITIVE_INFINITY);
      return;
    }
    assertThat(verdict.robust())
        .as("verdict, where the worst case is %s", worst)
        .isEqualTo(worst < Double.POSITIVE_INFINITY);
    if (Double.isFinite(worst)) {
      assertThat(restated.cost(verdict.objective().orElseThrow()))
          .as("worst case")
          .isCloseTo(worst, within(ResultJudge.slack(worst) + restated.noise()));
    }
  }
}
