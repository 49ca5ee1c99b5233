package io.kadapt.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.internal.learn.DiveBudget.CoreTime;
import io.kadapt.internal.learn.DiveBudget.Counts;
import io.kadapt.internal.learn.Workbench.Draw;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PaperLabelsTest {
  private static final double FAILED = Double.POSITIVE_INFINITY;
  private static final TrainingInstance INSTANCE =
      LearningSamples.training(LearningSamples.budgeting(7, 1), 3);

  private static TopTree grow(DiveBudget budget) {
    return TopTree.grow(INSTANCE, LearningSamples.ALL, budget, 0.05, Stop.NEVER);
  }

  @Test
  void exampleTwoOfThePaperHolds() {
    double[][] leaves = {{1, 7, 8, 9}, {6, 7, 9}, {2, 3, 7, 8, 9}};
    double[] all = Arrays.stream(leaves).flatMapToDouble(Arrays::stream).toArray();
    double worstGood = Success.worstGood(all, 0.25);
    double[] p = Arrays.stream(leaves).mapToDouble(own -> Success.share(own, worstGood)).toArray();
    assertThat(p).containsExactly(1 / 4.0, 0, 2 / 5.0);
    assertThat(Arrays.stream(p).mapToObj(v -> v >= 1 / 5.0)).containsExactly(true, false, true);
  }

  @Test
  void theUpwardPassGivesTheChanceThatSomeChildSucceeds() {
    double[] p = {0, 0, 0.5, 0.25, 0, 0.4};
    Success.passUpward(p, new int[] {-1, 0, 0, 1, 1, 1});
    assertThat(p[1]).isCloseTo(1 - 0.75 * 0.6, within(1e-15));
    assertThat(p[0]).isCloseTo(1 - 0.75 * 0.6 * 0.5, within(1e-15));
  }

  @Test
  void tiesAreGoodAndFailedDivesNever() {
    double[] tied = {1, 1 + 1e-13, 2, 3};
    assertThat(Success.share(tied, Success.worstGood(tied, 0.05))).isEqualTo(0.5);
    double[] some = {1, FAILED, FAILED, FAILED};
    assertThat(Success.share(some, Success.worstGood(some, 1))).isEqualTo(0.25);
    double[] none = {FAILED, FAILED};
    assertThat(Success.share(none, Success.worstGood(none, 0.5))).isZero();
  }

  @Test
  void slicesOfAShippedTreeGiveTheSameDivesAsTheWhole() throws Exception {
    TopTree top = grow(new Counts(3, 2));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(top);
    }
    TopTree copy =
        (TopTree) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    double[] pieces =
        IntStream.range(0, copy.bottomNodes())
            .mapToObj(b -> copy.dive(b, b + 1, Stop.NEVER))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    assertThat(pieces).hasSize(27 * 2).isEqualTo(top.dive(0, 27, Stop.NEVER));
  }

  @Test
  void labelsAreThoseOfDivesThatAreNeverCutOff() {
    int dives = 20;
    Workbench bench = new Workbench(INSTANCE, Stop.NEVER);
    Node start = bench.trunk().get(2);
    double[][] full = new double[9][dives];
    for (int b = 0; b < 9; b++) {
      Node node = bench.child(bench.child(start, b / 3), b % 3);
      for (int d = 0; d < dives; d++) {
        full[b][d] = bench.dive(node, ChildOrder.RANDOM, bench.random(Draw.DIVE, b, d), FAILED);
      }
    }
    double ninthBest = Arrays.stream(full).flatMapToDouble(Arrays::stream).sorted().toArray()[8];
    double[] p = new double[9];
    Arrays.setAll(p, b -> Arrays.stream(full[b]).filter(r -> r <= ninthBest + 1e-9).count() / 20.0);

    TopTree top = grow(new Counts(2, dives));
    double[] results = top.dive(0, top.bottomNodes(), Stop.NEVER);
    List<Example> rows = top.label(results);
    assertThat(results).contains(FAILED);
    assertThat(rows.stream().filter(r -> r.level() == 2).mapToDouble(Example::label).toArray())
        .containsExactly(p);
    for (int k = 0; k < 3; k++) {
      assertThat(rows.get(k).level()).isEqualTo(1);
      assertThat(rows.get(k).label())
          .isCloseTo(1 - (1 - p[3 * k]) * (1 - p[3 * k + 1]) * (1 - p[3 * k + 2]), within(1e-12));
    }
  }

  @Test
  void aTimeBudgetBuysTheDeepestLevelWithFifteenDivesANode() {
    assertThat(TopTree.levelFor(15 * 216, 6)).isEqualTo(3);
    assertThat(TopTree.levelFor(15 * 216 - 1, 6)).isEqualTo(2);
    assertThat(TopTree.divesFor(15 * 216, 216)).as("room for the clock to fill").isGreaterThan(100);
    TopTree least = grow(new CoreTime(Duration.ofNanos(1)));
    assertThat(least.level()).isEqualTo(1);
    assertThat(least.divesPerNode(least.dive(0, least.bottomNodes(), Stop.NEVER))).isEqualTo(1);
  }

  @Test
  void aNodeThatHadNoTimeForAnyDiveIsLeftOutWithThoseAboveIt() {
    TopTree top = grow(new Counts(2, 2));
    double[] results = top.dive(0, top.bottomNodes(), Stop.NEVER);
    int whole = top.label(results).size();
    results[1] = Double.NaN;
    assertThat(top.label(results)).hasSize(whole);
    results[0] = Double.NaN;
    assertThat(top.label(results)).hasSize(whole - 2).allMatch(row -> row.label() >= 0);
  }

  @Test
  void onePolicyLeavesNothingToLearn() {
    TrainingInstance single = LearningSamples.training(INSTANCE.problem(), 1);
    TopTree top = TopTree.grow(single, LearningSamples.ALL, new Counts(2, 2), 0.05, Stop.NEVER);
    assertThat(top.label(top.dive(0, top.bottomNodes(), Stop.NEVER))).isEmpty();
  }

  @Test
  void aStopGivesNoPartialResults() {
    TopTree top = grow(new Counts(2, 50));
    int[] asked = {0};
    Stop soon = Stop.NEVER.or(() -> ++asked[0] > 200);
    assertThatThrownBy(() -> top.dive(0, 9, soon)).isInstanceOf(CancellationException.class);
  }
}
