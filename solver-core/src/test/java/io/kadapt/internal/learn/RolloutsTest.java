package io.kadapt.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Tree;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class RolloutsTest {
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final TrainingInstance INSTANCE =
      LearningSamples.training(LearningSamples.budgeting(7, 2), 3);

  @Test
  void anAdvantageIsTheSiblingsMeanRegretLessTheChildsOwn() {
    // The means 2, 3 and 27 have the regrets 0, 0.1 and 0.5.
    assertThat(Rollouts.advantages(new double[][] {{1, 3}, {3, 3}, {20, 34}}, 100))
        .containsExactly(new double[] {0.2, 0.1, -0.3}, within(1e-12));
  }

  @Test
  void aFailedDiveCountsAsWorseThanAnyOther() {
    assertThat(Rollouts.advantages(new double[][] {{4}, {NONE}}, 10))
        .containsExactly(new double[] {Math.sqrt(0.1) / 2, -Math.sqrt(0.1) / 2}, within(1e-12));
    assertThat(Rollouts.advantages(new double[][] {{NONE}, {NONE}}, 10)).isEmpty();
  }

  @Test
  void theFirstLabelsAreThoseOfLeastViolatedDivesFromEachChild() {
    Tree tree = LearningSamples.tree(INSTANCE.problem(), 3);
    Node top = tree.child(tree.child(tree.root(), 1, NONE), 2, NONE);
    ChildOrder order = ChildOrder.leastViolated(tree.model());
    double[] ends = new double[3];
    Arrays.setAll(
        ends, k -> tree.dive(tree.child(top, k, NONE), order, new Random(), NONE).theta());
    List<Example> rows =
        new Rollouts(INSTANCE, LearningSamples.FAST, new RolloutSpec(1, 0), null)
            .walks(0, 1, Stop.NEVER);
    assertThat(Arrays.stream(ends).distinct()).hasSizeGreaterThan(1);
    double[][] results = {{ends[0]}, {ends[1]}, {ends[2]}};
    assertThat(rows.stream().limit(3).mapToDouble(Example::label).toArray())
        .containsExactly(Rollouts.advantages(results, -tree.root().theta()), within(1e-12));
  }

  @Test
  void walksAreTheSameHoweverTheyAreSplit() {
    for (Forest policy : Arrays.asList(null, ForestFile.shipped())) {
      Rollouts rollouts =
          new Rollouts(INSTANCE, LearningSamples.ALL, new RolloutSpec(2, 0.3), policy);
      List<Example> pieces = new ArrayList<>(rollouts.walks(0, 1, Stop.NEVER));
      pieces.addAll(rollouts.walks(1, 3, Stop.NEVER));
      assertThat(pieces).usingRecursiveComparison().isEqualTo(rollouts.walks(0, 3, Stop.NEVER));
      assertThat(pieces.stream().map(Example::group).distinct()).hasSize(pieces.size() / 3);
    }
  }

  @Test
  void onePolicyLeavesNothingToLearn() {
    TrainingInstance single = LearningSamples.training(INSTANCE.problem(), 1);
    Rollouts rollouts = new Rollouts(single, LearningSamples.FAST, new RolloutSpec(1, 0), null);
    assertThat(rollouts.walks(0, 2, Stop.NEVER)).isEmpty();
    assertThat(rollouts.walksWithin(Duration.ofHours(1), 0, 1, Stop.NEVER)).isEmpty();
  }

  @Test
  void aSpentBudgetKeepsWholeGroupsOfRowsButAStoppedTaskKeepsNone() {
    Rollouts rollouts = new Rollouts(INSTANCE, LearningSamples.FAST, new RolloutSpec(2, 0.1), null);
    List<Example> rows = rollouts.walksWithin(Duration.ofNanos(1), 0, 1, Stop.NEVER);
    assertThat(rows).hasSize(INSTANCE.k()).allMatch(row -> Double.isFinite(row.label()));
    assertThatThrownBy(
            () -> rollouts.walksWithin(Duration.ofHours(1), 0, 1, Stop.NEVER.or(() -> true)))
        .isInstanceOf(CancellationException.class);
  }
}
