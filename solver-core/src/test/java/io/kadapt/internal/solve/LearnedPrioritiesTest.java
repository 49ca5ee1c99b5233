package io.kadapt.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.internal.Samples;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.experience.SolvedInstance;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.learn.DecisionTree;
import io.kadapt.internal.method.Contribution;
import io.kadapt.internal.method.Method.Outlook;
import io.kadapt.internal.method.Priority;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

class LearnedPrioritiesTest {
  private static final Problem PROBLEM = Samples.budgeting(6, true, 1);

  private static Search search(Map<String, Double> progress) {
    Experience.Gatherer gatherer = new Experience.Gatherer();
    gatherer.add(
        SolvedInstance.of(
            PROBLEM, new Plan(Map.of(), List.of(Map.of())), progress, Backend.AUTO, Stop.NEVER));
    Advice advice = new Advice(Guidance.RANDOM, gatherer.with(List.of(new DecisionTree.Leaf(0))));
    return new Search(
        Compiled.of(Formulation.of(PROBLEM, Stop.NEVER), true),
        Options.policies(2),
        Setup.of(advice),
        new Findings(() -> 0, () -> 0),
        new LongAdder());
  }

  private static void improve(Search search, double theta) {
    search.incumbent.offer(
        new Incumbent.Verified(
            new double[][] {search.model.origin()}, theta, search.model.set().nominal()));
  }

  private static Priority priority(LearnedPriorities priorities, String name, double seconds) {
    MethodTable.Row row =
        MethodTable.ROWS.stream().filter(own -> own.name().equals(name)).findFirst().orElseThrow();
    return priorities.of(row, Outlook.GOOD, seconds);
  }

  @Test
  void theyReplaceTheTablesFromTheFirstPlanUntilTheSearchStalls() {
    try (Search search =
        search(Map.of("reoptimisation", 4.0, "one policy", 0.0, "relaxation", 0.0))) {
      LearnedPriorities priorities = new LearnedPriorities(search);
      assertThat(priority(priorities, "one policy", 0)).isEqualTo(Priority.DOMINANT);
      improve(search, 10);
      assertThat(priority(priorities, "one policy", 1)).isEqualTo(Priority.NONE);
      assertThat(priority(priorities, "reoptimisation", 1)).isEqualTo(Priority.VERY_HIGH);
      assertThat(priority(priorities, "relaxation", 1))
          .as("others wait for it")
          .isEqualTo(Priority.VERY_HIGH);
      assertThat(priority(priorities, "partitioning", 1))
          .as("it never ran")
          .isEqualTo(Priority.MEDIUM);
      assertThat(priority(priorities, "one policy", 4)).isEqualTo(Priority.DOMINANT);
      improve(search, 9);
      assertThat(priority(priorities, "one policy", 5)).isEqualTo(Priority.NONE);
    }
  }

  @Test
  void aSubproblemHasItsOwn() {
    try (Search whole =
            search(
                Map.of("annealing", 3.0, "annealing in a subproblem", 0.0, "partitioning", 1.0));
        Search core = whole.nested(Formulation.of(PROBLEM, Stop.NEVER).model(), 2)) {
      improve(whole, 10);
      improve(core, 10);
      assertThat(priority(new LearnedPriorities(whole), "annealing", 0))
          .isEqualTo(Priority.VERY_HIGH);
      assertThat(priority(new LearnedPriorities(core), "annealing", 0)).isEqualTo(Priority.NONE);
      assertThat(priority(new LearnedPriorities(core), "partitioning", 0))
          .isEqualTo(Priority.VERY_HIGH);
    }
  }

  @Test
  void progressCountsHalvingsOfTheDistanceToTheLastPlan() {
    Contribution early = new Contribution();
    early.noteStep(Double.POSITIVE_INFINITY, 5000, true);
    early.noteStep(5000, 1300, true);
    assertThat(early.progress(1000)).isZero();
    Contribution late = new Contribution();
    late.noteStep(1014, 1000, true);
    assertThat(late.progress(1000)).isCloseTo(3, Offset.offset(1e-9));
  }
}
