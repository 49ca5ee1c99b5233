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
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Guidance;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

class PriorsTest {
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

  @Test
  void aMethodThatTheModelKnowsByAnotherNameIsTakenToBeAsGoodAsTheBest() {
    try (Search search =
        search(Map.of("a former name", 4.0, "annealing", 1.0, "one policy", 0.0))) {
      assertThat(search.priors.of("reoptimisation", false)).isEqualTo(4);
      assertThat(search.priors.of("annealing", false)).isEqualTo(1);
      assertThat(search.priors.of("one policy", false)).isZero();
    }
    assertThat(Priors.NONE.of("annealing", false)).isZero();
  }

  @Test
  void onlyAMethodThatWasSeenToGainCanBeTheBest() {
    Priors priors =
        new Priors(Map.of("annealing", 3.0, "partitioning", 1.0, "reoptimisation", 0.0));
    assertThat(priors.best(List.of("dives", "partitioning", "annealing"), false))
        .contains("annealing");
    assertThat(priors.best(List.of("dives", "reoptimisation"), false)).isEmpty();
  }

  @Test
  void aSubproblemHasItsOwn() {
    try (Search whole =
            search(
                Map.of("annealing", 3.0, "annealing in a subproblem", 0.0, "partitioning", 1.0));
        Search core = whole.nested(Formulation.of(PROBLEM, Stop.NEVER).model(), 2)) {
      assertThat(whole.priors.of("annealing", whole.subproblem)).isEqualTo(3);
      assertThat(core.priors.of("annealing", core.subproblem)).isZero();
      assertThat(core.priors.of("partitioning", core.subproblem)).isEqualTo(1);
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
