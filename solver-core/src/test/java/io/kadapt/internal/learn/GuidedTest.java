package io.kadapt.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.Strategy;
import io.kadapt.internal.learn.DecisionTree.Leaf;
import io.kadapt.internal.learn.DecisionTree.Split;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.StatedNodes;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuidedTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** Splits on every feature, so that all are computed. */
  private static final Forest EVERY_FEATURE =
      Forest.of(
          LearningSamples.ALL,
          IntStream.range(0, Feature.values().length)
              .<DecisionTree>mapToObj(f -> new Split(f, 0.2, new Leaf(1), new Leaf(0)))
              .toList());

  private static Options plain(int k) {
    return Options.policies(k).withLocalSearch(false);
  }

  @Test
  void theForestChoosesDownToTheTestLevelAndChanceBelow() {
    Forest lastSubset =
        Forest.of(
            LearningSamples.spec("subset_order", Scaling.NONE),
            List.of(new Split(0, 0.9, new Leaf(0), new Leaf(1))));
    Tree tree = LearningSamples.tree(LearningSamples.budgeting(7, 1), 3);
    Node top = tree.child(tree.child(tree.root(), 1, NONE), 2, NONE);
    ChildOrder order = new Guided(lastSubset.withTestLevel(1)).start(tree, new Random(1));
    assertThat(choices(order, top)).containsOnly(2);
    assertThat(choices(order, tree.child(top, 0, NONE))).containsOnly(0, 1, 2);
  }

  @Test
  void leastViolatedFinishesADiveUnlessTheForestIsThePapers() {
    Tree tree = LearningSamples.tree(LearningSamples.budgeting(7, 1), 2);
    Node top = tree.child(tree.root(), 1, NONE);
    Node nearlyRobust =
        StatedNodes.branching(
            top,
            2,
            new Subset[] {top.subset(0), top.subset(1)},
            top.theta(),
            top.points(),
            top.scenario(),
            0.009 * tree.root().violation());
    Random random = new Random(1);
    Guided ours = new Guided(Forest.of(LearningSamples.FAST, List.of(new Leaf(1))));
    Guided papers =
        new Guided(Forest.of(LearningSamples.spec("paper", Scaling.NONE), List.of(new Leaf(1))));
    assertThat(choices(ours.start(tree, random), nearlyRobust))
        .containsOnly(ChildOrder.leastViolated(tree.model()).choose(top, random));
    assertThat(choices(papers.start(tree, random), nearlyRobust)).containsOnly(0, 1);
  }

  @Test
  void equalScoresFallAtRandom() {
    Tree tree = LearningSamples.tree(LearningSamples.budgeting(7, 1), 3);
    Node top = tree.child(tree.child(tree.root(), 1, NONE), 2, NONE);
    Guided indifferent = new Guided(Forest.of(LearningSamples.FAST, List.of(new Leaf(1))));
    assertThat(choices(indifferent.start(tree, new Random(1)), top)).containsOnly(0, 1, 2);
  }

  @Test
  void guidanceChangesNoOptimumOnOneThreadOrTwo() {
    for (int seed = 0; seed < 4; seed++) {
      Problem problem =
          seed % 2 == 0 ? LearningSamples.budgeting(5, seed) : LearningSamples.sphere(12, seed);
      Options options = plain(2).withThreads(1 + seed / 2);
      Result expected = Kadapt.solve(problem, options.withStrategy(Strategy.RANDOM));
      for (Forest forest : List.of(EVERY_FEATURE, ForestFile.shipped())) {
        Result guided = Solve.run(problem, options, Setup.of(Advice.of(new Guided(forest))));
        assertThat(guided.status()).isEqualTo(Status.OPTIMAL);
        assertThat(guided.objective().orElseThrow())
            .isCloseTo(expected.objective().orElseThrow(), within(1e-4));
      }
    }
  }

  @Test
  void theNodesOfTheInitialRunCountTowardsTheLimit() {
    Forest longRun =
        Forest.of(
            new FeatureSpec(List.of(Feature.DEPTH), Scaling.INITIAL_RUN, 1_000_000),
            List.of(new Leaf(0)));
    Result result =
        Solve.run(
            LearningSamples.budgeting(7, 1),
            plain(3).withNodeLimit(150),
            Setup.of(Advice.of(new Guided(longRun))));
    assertThat(result.nodes()).isEqualTo(150);
    assertThat(result.objective()).isPresent();
  }

  @Test
  void aModelFolderReplacesTheShippedModel(@TempDir Path folder) throws IOException {
    Problem problem = LearningSamples.budgeting(7, 1);
    Options options = plain(3).withStrategy(Strategy.GUIDED).withNodeLimit(200).withModel(folder);
    assertThatThrownBy(() -> Kadapt.solve(problem, options))
        .isInstanceOf(InvalidInputException.class);
    Files.write(folder.resolve(ForestFile.NAME), ForestFile.toBytes(EVERY_FEATURE));
    assertThat(steps(Kadapt.solve(problem, options)))
        .isEqualTo(
            steps(Solve.run(problem, options, Setup.of(Advice.of(new Guided(EVERY_FEATURE))))))
        .isNotEqualTo(
            steps(
                Solve.run(
                    problem, options, Setup.of(Advice.of(new Guided(ForestFile.shipped()))))));
  }

  @Test
  void theShippedModelBeatsBothRulesAtEqualNodes() {
    double guided = meanProfit(Strategy.GUIDED);
    assertThat(guided).isGreaterThan(1.03 * meanProfit(Strategy.RANDOM));
    assertThat(guided).isGreaterThan(meanProfit(Strategy.LEAST_VIOLATED));
  }

  private static double meanProfit(Strategy strategy) {
    Options options = plain(6).withStrategy(strategy).withNodeLimit(200);
    return IntStream.range(0, 12)
        .mapToObj(seed -> Kadapt.solve(LearningSamples.budgeting(10, seed), options))
        .mapToDouble(result -> result.objective().orElse(0))
        .average()
        .orElseThrow();
  }

  private static List<String> steps(Result result) {
    return result.trajectory().stream().map(i -> i.nodes() + ": " + i.objective()).toList();
  }

  private static Stream<Integer> choices(ChildOrder order, Node node) {
    Random random = new Random(1);
    return Stream.generate(() -> order.choose(node, random)).limit(40);
  }
}
