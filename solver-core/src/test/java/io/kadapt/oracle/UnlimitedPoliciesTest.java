package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.ProblemFiles;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.internal.check.Checker;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Problems;
import io.kadapt.internal.replan.Evaluation;
import io.kadapt.internal.replan.Replanner;
import io.kadapt.internal.replan.Searches;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.solve.Solve;
import io.kadapt.internal.solve.TestClock;
import io.kadapt.model.Domain;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import io.kadapt.oracle.RandomProblem.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Unlimited policies and replanning against brute force, in each class that has a proof. */
class UnlimitedPoliciesTest {
  @Test
  void noClaimIsWrongAndFewAreUnproved() {
    LongRun.requireNoneWrongAndHardlyAnyUnproved(
        300,
        seed -> seed % 2 == 0 ? run(trial(seed / 2)) : RecourseTrial.unlimited(seed / 2).run());
  }

  /**
   * A finite set, continuous recourse with certain coefficients, and uncertain costs alone, in
   * turn.
   */
  static RestatedProblem trial(long seed) {
    SplittableRandom random = new SplittableRandom(seed).split();
    while (true) {
      Problem problem =
          switch ((int) (seed % 3)) {
            case 0 -> RandomProblem.drawAwkward(Kind.FEW_SCENARIOS, random.nextLong());
            case 1 -> withFixedRecourse(RandomProblem.draw(Kind.CONTINUOUS, random.nextLong()));
            default -> withCertainRows(RandomProblem.draw(Kind.FEW_PLANS, random.nextLong()));
          };
      try {
        return new RestatedProblem(seed, problem, Options.ANY, optimum(seed, problem));
      } catch (ArithmeticException e) {
        // The oracle's whole numbers overflowed, so it has no answer for this draw.
      }
    }
  }

  /**
   * The whole scenarios hold every vertex, which decide where the cost is convex in the scenario.
   */
  private static double optimum(long seed, Problem problem) {
    BruteForce oracle = new BruteForce(problem);
    return seed % 3 == 2
        ? oracle.overPlans(Integer.MAX_VALUE)
        : oracle.withPolicyEach(oracle.wholeScenarios());
  }

  private static Problem withFixedRecourse(Problem problem) {
    Predicate<Term> late =
        t -> t.variable() >= 0 && problem.variables().get(t.variable()).stage() == Stage.SECOND;
    return Problems.rewritten(
        problem,
        v ->
            v.stage() == Stage.SECOND
                ? Domain.real(v.domain().lower(), v.domain().upper())
                : v.domain(),
        t -> late.test(t) ? new Term(t.coefficient(), Term.NONE, t.variable()) : t);
  }

  private static Problem withCertainRows(Problem problem) {
    Problem rows =
        Problems.rewritten(
            problem, Variable::domain, t -> new Term(t.coefficient(), Term.NONE, t.variable()));
    Problem.Builder builder = Problem.builder();
    problem.variables().forEach(v -> builder.variable(v.name(), v.stage(), v.domain()));
    problem.parameters().forEach(p -> builder.parameter(p.name(), p.domain()));
    problem
        .setRows()
        .forEach(r -> builder.setRow(r.name(), Problems.sum(r.terms()), r.relation(), 0));
    rows.rows().forEach(r -> builder.row(r.name(), Problems.sum(r.terms()), r.relation(), 0));
    return builder.objective(problem.sense(), Problems.sum(problem.objective())).build();
  }

  private static StoppedBy run(RestatedProblem trial) {
    Problem original = trial.restated.original();
    long[] point = trial.somePoints(1).get(0);
    Problem held =
        Problems.rewritten(
            original,
            v ->
                v.stage() == Stage.FIRST
                    ? new Domain(
                        (double) point[v.index()], (double) point[v.index()], v.domain().integer())
                    : v.domain(),
            t -> t);
    try {
      Plan plan = new Plan(trial.restated.plan(List.of(point)).firstStage(), List.of());
      trial.requireVerdict(plan, optimum(trial.seed, held));
    } catch (ArithmeticException | Checker.Unsettled e) {
      // The oracle has no answer, or the check claims nothing.
    }
    Result result = Kadapt.solve(trial.restated.problem(), trial.options());
    trial.requireTrue(result, trial.cost);
    return result.stoppedBy();
  }

  /** Stock at three stores, moved once demand is known, under a set of this shape. */
  private static Problem stores(String set) {
    return Stated.problem(
        "first s0 s1 s2 real 0 9; second a b c d real 0 inf; "
            + set
            + "; min 3*s0 4*s1 3*s2 a 2*b 3*c d; r0 s0 -a b -5*p >= 0; r1 s1 a -b c -d -4*q >= 1; r2 s2 -c d -6*r p >= 0");
  }

  /** The program that takes over where a set has too many vertices to list, against their list. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "uncertain p q r real 0 1; set p q r <= 2",
        "uncertain p q r real 0 1; set p q r <= 1.4",
        "uncertain p q r int -1 2; set p 2*q 2*r <= 1",
        "uncertain p q r real -1 1; set p -q <= 0.3; set q 2*r <= 1; set p q r = 0.5",
        "uncertain p q real 0 1; uncertain r int 0 1; set p q 0.7*r <= 1.2"
      })
  void theViolationProgramFindsTheDearestVertex(String set) {
    Model model = Model.of(stores(set));
    SplittableRandom random = new SplittableRandom(1);
    Set<Boolean> served = new HashSet<>();
    for (int i = 0; i < 12; i++) {
      double least = i / 2.0;
      double[] point =
          IntStream.range(0, model.size())
              .mapToDouble(j -> j < 3 ? random.nextDouble(least, 9) / model.unit(j) : 0)
              .toArray();
      Evaluation listed =
          new Replanner(Solvers.general(model, Backend.AUTO), true)
              .worstCase(point, List.of(), List.of(), Double.POSITIVE_INFINITY, Stop.NEVER);
      Evaluation dual = Searches.byDualityAlone(model, point);
      assertThat(List.of(listed.exact(), dual.exact())).containsOnly(true);
      assertThat(dual.cost()).isCloseTo(listed.cost(), within(1e-5));
      served.add(Double.isFinite(listed.cost()));
    }
    assertThat(served).contains(true);
  }

  @Test
  void aFirstStageWithoutPoliciesIsSavedAndJudgedByReplanning(@TempDir Path folder)
      throws IOException {
    Problem problem = stores("uncertain p q r real 0 1; set p q r <= 1.4");
    List<Result> results = Kadapt.solve(problem, Options.policies(1), List.of(Options.ANY, 1));
    Result any = results.get(1);
    assertThat(any.status()).isEqualTo(Status.OPTIMAL);
    assertThat(any.objective().orElseThrow()).isLessThan(results.get(0).objective().orElseThrow());
    Path file = Files.writeString(folder.resolve("plan.json"), SolutionJson.write(any));
    assertThat(file).content().contains("\"replan\": true", "\"formatVersion\": 3");
    Plan plan = ProblemFiles.readPlan(file, problem);
    assertThat(plan.policies()).isEmpty();
    assertThat(Kadapt.check(problem, plan).objective().orElseThrow())
        .isCloseTo(any.objective().orElseThrow(), within(1e-5));
    assertThat(Kadapt.choose(problem, plan, any.worstScenario()).objective().orElseThrow())
        .isCloseTo(any.objective().orElseThrow(), within(1e-5));
  }

  @Test
  void outsideTheClassesThereIsAPlanABoundAndAReason() {
    Problem problem =
        Stated.problem(
            "second y real 0 9; uncertain p real 1 2; min y -3*p; r p*y >= 4; s y -4*p <= 1");
    Problem curved =
        Stated.problem("second y real 0 9; uncertain p real 1 2; min p*y -p; r p*y -p >= 3");
    Result result =
        Solve.run(
            curved,
            Options.policies(Options.ANY).withTimeLimit(Duration.ofMillis(500)),
            TestClock.setup());
    assertThat(result.status()).isEqualTo(Status.FEASIBLE);
    assertThat(result.bound().orElseThrow()).isCloseTo(3, within(1e-5));
    assertThat(result.notes()).anyMatch(note -> note.contains("uncertain coefficients"));
    assertThat(Kadapt.solve(problem, Options.policies(Options.ANY)).objective().orElseThrow())
        .isCloseTo(1, within(1e-5));
  }
}
