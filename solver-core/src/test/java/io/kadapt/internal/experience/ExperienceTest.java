package io.kadapt.internal.experience;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Improvement;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.Samples;
import io.kadapt.internal.learn.DecisionTree;
import io.kadapt.internal.learn.ForestFile;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.MethodReport;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import io.kadapt.oracle.Stated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExperienceTest {
  private static final Problem BUDGETING = Samples.budgeting(24, true, 1);

  /** Trusts the past: a variable is used as its name was, and seldom if that is new. */
  private static final List<DecisionTree> COUNTING =
      List.of(
          split(
              -0.5,
              new DecisionTree.Leaf(0.1),
              split(0.25, new DecisionTree.Leaf(0), new DecisionTree.Leaf(0.5))));

  private static DecisionTree split(double threshold, DecisionTree left, DecisionTree right) {
    return new DecisionTree.Split(VariableFeature.PAST_USE.column(), threshold, left, right);
  }

  private static SolvedInstance solved(Problem problem, Plan plan) {
    return SolvedInstance.of(problem, plan, Map.of(), Backend.AUTO, Stop.NEVER);
  }

  /** One of three ways, of which the second is the cheapest and the least certain. */
  private static Problem ways(double unit) {
    return ways(unit, 8);
  }

  private static Problem ways(double unit, double dearest) {
    Problem.Builder builder = Problem.builder();
    Parameter jam = builder.parameter("jam", Domain.real(0, 1));
    Expression cost = Expression.sum();
    Expression one = Expression.sum();
    for (int way = 0; way < 3; way++) {
      Variable take = builder.variable("take" + way, Stage.SECOND, Domain.BINARY);
      cost.plus(unit * new double[] {4, 2, dearest}[way], take)
          .plus(way == 1 ? unit : 0, jam, take);
      one.plus(1, take);
    }
    return builder.row("one", one, Relation.EQUAL, 1).objective(Sense.MINIMISE, cost).build();
  }

  private static Plan taking(String... ways) {
    return new Plan(Map.of(), Arrays.stream(ways).map(way -> Map.of(way, 1.0)).toList());
  }

  private static List<Double> column(SolvedInstance solved, VariableFeature feature) {
    return Arrays.stream(solved.instance().features())
        .map(row -> (double) row[feature.column()])
        .toList();
  }

  @Test
  void theFeaturesOfASmallCaseAreThoseWorkedOutByHandInAnyUnits() {
    SolvedInstance solved = solved(ways(1), taking("take0", "take1"));
    assertThat(solved.use()).containsExactly(0.5, 0.5, 0);
    assertThat(column(solved, VariableFeature.RANK_IN_ROW)).containsExactly(1.0, 0.0, 2.0);
    assertThat(column(solved, VariableFeature.RELAXED_VALUE)).containsExactly(0.0, 1.0, 0.0);
    assertThat(solved.instance().deviations()).containsExactly(0, 1, 0);
    assertThat(solved(ways(3e7), taking("take1")).instance().features())
        .isDeepEqualTo(solved.instance().features());
  }

  @Test
  void aRowNeverHoldsItsOwnLabel() {
    SolvedInstance first = solved(ways(1), taking("take0"));
    PastUse past = new PastUse();
    List.of(first, solved(ways(3), taking("take1"))).forEach(past::add);
    double[] row = past.featuresWithout(first, 0);
    assertThat(row[VariableFeature.PAST_USE.column()]).isZero();
    assertThat(row[VariableFeature.COST_CHANGE.column()]).isCloseTo((4 - 12) / 16.0, within(1e-12));
    assertThat(past.features(first.instance(), 0)[VariableFeature.PAST_USE.column()])
        .isEqualTo(0.5);
  }

  private static Experience of(Problem problem, Plan plan) {
    Experience.Gatherer gatherer = new Experience.Gatherer();
    gatherer.add(solved(problem, plan));
    return gatherer.with(COUNTING);
  }

  private static Result solve(Problem problem, Options options, Experience experience) {
    return Solve.run(
        problem, options, Setup.of(new Advice(Advice.of(options).guidance(), experience)));
  }

  private static List<Double> objectives(Result result) {
    return result.trajectory().stream().map(Improvement::objective).toList();
  }

  @Test
  void aPastPlanComesFirstAndARunWithANodeLimitRepeats(@TempDir Path folder) throws IOException {
    Options options = Options.policies(3).withNodeLimit(12);
    Result past = Kadapt.solve(BUDGETING, options);
    Experience experience = of(BUDGETING, past.plan().orElseThrow());
    Files.write(folder.resolve(ForestFile.NAME), ForestFile.toBytes(ForestFile.shipped()));
    Files.write(folder.resolve(ExperienceFile.NAME), ExperienceFile.toBytes(experience));
    List<Double> found = objectives(Kadapt.solve(BUDGETING, options.withModel(folder)));
    assertThat(found.get(0)).isCloseTo(past.objective().orElseThrow(), within(1e-6));
    assertThat(found).isEqualTo(objectives(solve(BUDGETING, options, experience)));
  }

  @Test
  void aPoorPastPlanIsTriedInAnotherCurrencyButNotAtOtherCosts() {
    Experience experience = of(ways(1), taking("take2"));
    assertThat(experience.past().drift(Model.of(ways(3e7)))).isCloseTo(0, within(1e-12));
    assertThat(experience.past().drift(Model.of(ways(1, 22)))).isCloseTo(3 / 7.0, within(1e-12));
    Options options = Options.policies(2).withNodeLimit(12);
    assertThat(objectives(solve(ways(3), options, experience))).startsWith(24.0).endsWith(9.0);
    assertThat(objectives(solve(ways(1, 22), options, experience)))
        .doesNotContain(22.0)
        .endsWith(3.0);
  }

  @Test
  void atOtherCostsAPastPlanMustBeatEverySinglePolicy() {
    Options options = Options.policies(3).withNodeLimit(12);
    Problem other = Samples.budgeting(24, true, 2);
    Result good = Kadapt.solve(BUDGETING, options);
    Experience fitting = of(other, good.plan().orElseThrow());
    assertThat(fitting.past().drift(Model.of(BUDGETING))).isGreaterThan(0.3);
    Solutions guided =
        Solve.run(
            BUDGETING,
            options,
            List.of(3),
            Setup.of(new Advice(Advice.of(options).guidance(), fitting))
                .keeping(
                    row ->
                        Set.of("tree", "one-policy program", "relaxation", "past plans")
                            .contains(row.name())));
    assertThat(guided.methods())
        .anyMatch(method -> method.name().equals("past plans") && method.plans() == 1);
    assertThat(objectives(guided.last().result()))
        .anySatisfy(
            value -> assertThat(value).isCloseTo(good.objective().orElseThrow(), within(1e-6)));

    Plan wasteful = new Plan(Map.of("x_loan", 5.0), List.of(Map.of()));
    assertThat(objectives(solve(BUDGETING, options, of(BUDGETING, wasteful))).get(0)).isNegative();
    assertThat(objectives(solve(BUDGETING, options, of(other, wasteful))).get(0)).isNotNegative();
  }

  /** Each job that turns up is done for 5 or for 1, or else goes outside for 50. */
  private static Problem jobs(int... present) {
    StringBuilder text = new StringBuilder("uncertain z real 0 1;");
    StringBuilder cost = new StringBuilder("min z");
    for (int job : present) {
      text.append(
          "second dear# cheap# outside# int 0 1; once# dear# cheap# outside# = 1;"
              .replace("#", "" + job));
      cost.append(" 5*dear# cheap# 50*outside#".replace("#", "" + job));
    }
    return Stated.problem(text.append(cost).toString());
  }

  @Test
  void whereMembersComeAndGoThePredictionGivesTheFirstPlanAndNoPastPlanDoes() {
    Experience.Gatherer gatherer = new Experience.Gatherer();
    gatherer.add(
        solved(jobs(1, 2), new Plan(Map.of(), List.of(Map.of("dear1", 1.0, "dear2", 1.0)))));
    gatherer.add(
        solved(jobs(2, 3), new Plan(Map.of(), List.of(Map.of("dear2", 1.0, "dear3", 1.0)))));
    Experience experience = gatherer.with(COUNTING);
    assertThat(experience.recurs(Model.of(jobs(2)))).isTrue();
    assertThat(experience.recurs(Model.of(jobs(2, 3)))).isFalse();
    Options options = Options.policies(1).withNodeLimit(12);
    Setup setup = Setup.of(new Advice(Advice.of(options).guidance(), experience));
    Set<String> kept =
        Set.of(
            "tree",
            "past plans",
            "one-policy program",
            "relaxation",
            "prediction",
            "predicted plan");
    Solutions solutions =
        Solve.run(jobs(2, 3), options, List.of(1), setup.keeping(row -> kept.contains(row.name())));
    assertThat(objectives(solutions.last().result())).containsExactly(11.0, 3.0);
    assertThat(solutions.methods())
        .filteredOn(method -> method.plans() > 0)
        .extracting(MethodReport::name)
        .containsExactlyInAnyOrder("predicted plan", "tree");
  }

  @Test
  void onAProblemOfAnotherBuildTheSolveIsTheSameAsWithoutIt() {
    Options options = Options.policies(3).withNodeLimit(12);
    assertThat(objectives(solve(BUDGETING, options, of(ways(1), taking("take1")))))
        .isEqualTo(objectives(Kadapt.solve(BUDGETING, options)));
  }

  @Test
  void aDamagedFileIsRefusedAtEveryLength() {
    byte[] bytes = ExperienceFile.toBytes(of(ways(1), taking("take1")));
    assertThat(ExperienceFile.toBytes(ExperienceFile.fromBytes(bytes, "whole"))).isEqualTo(bytes);
    for (int length = 0; length < bytes.length; length++) {
      byte[] cut = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> ExperienceFile.fromBytes(cut, "cut"))
          .isInstanceOf(InvalidInputException.class);
    }
  }
}
