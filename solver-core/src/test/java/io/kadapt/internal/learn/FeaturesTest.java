package io.kadapt.internal.learn;

import static io.kadapt.internal.search.StatedNodes.branching;
import static java.lang.Math.hypot;
import static java.lang.Math.sqrt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Node.Kind;
import io.kadapt.internal.search.Tree;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FeaturesTest {
  private static final Scales SCALES = new Scales(16, 6, 5);

  /** Minimise (1 + 3 z1) x + (2 + z2) y with x + y ≥ 2 + 2 z2 and x ≤ 1, for z in [0, 1]². */
  private static Problem worked() {
    Problem.Builder b = Problem.builder();
    Variable x = b.variable("x", Stage.FIRST, Domain.real(0, 1));
    Variable y = b.variable("y", Stage.SECOND, Domain.real(0, 10));
    Parameter z1 = b.parameter("z1", Domain.real(0, 1));
    Parameter z2 = b.parameter("z2", Domain.real(0, 1));
    b.objective(
        Sense.MINIMISE, Expression.sum().plus(1, x).plus(3, z1, x).plus(2, y).plus(1, z2, y));
    b.row("demand", Expression.sum().plus(1, x).plus(1, y).plus(-2, z2), Relation.AT_LEAST, 2);
    return b.build();
  }

  /**
   * a = (0, 0) and b = (1, 0) open the subsets. With x = 1, y = (1, 2) and θ = 8, c = (0, 1) is
   * found and joins a. With x = 1, y = (3, 1) and θ = 10, d = (1, 0.75) is found.
   */
  private static List<Node> workedPath() {
    Scenario b = new Scenario(new double[] {1, 0});
    Scenario c = new Scenario(new double[] {0, 1});
    Scenario d = new Scenario(new double[] {1, 0.75});
    Subset first = Subset.of(new Scenario(new double[] {0, 0}));
    Subset second = Subset.of(b);
    Node root = branching(null, 2, new Subset[] {first}, 3, new double[][] {{1, 1}}, b, 3);
    Node parent =
        branching(root, 2, new Subset[] {first, second}, 8, new double[][] {{1, 1}, {1, 2}}, c, 1);
    Subset[] grown = {Subset.extend(first, c), second};
    return List.of(
        root, parent, branching(parent, 2, grown, 10, new double[][] {{1, 3}, {1, 1}}, d, 1.5));
  }

  /** At d the policies exceed θ by 2.25 and −3.25, and fall short of demand by −0.5 and 1.5. */
  private static double[] expected(Feature feature) {
    return switch (feature) {
      case OBJECTIVE -> pair(10 / 16.0, 10 / 16.0);
      case OBJECTIVE_DIFFERENCE -> pair(10 / 8.0, 10 / 8.0);
      case VIOLATION -> pair(1.5 / 6, 1.5 / 6);
      case VIOLATION_DIFFERENCE -> pair(1.5, 1.5);
      case DEPTH -> pair(2 / 5.0, 2 / 5.0);
      case SCENARIO_VALUES -> pair(hypot(1, 0.25) / 2, 0.75 / 2);
      case CONSTRAINT_DISTANCE -> {
        // The costs are (1, 2) at a, (4, 2) at b, (1, 3) at c and (4, 2.75) at d.
        double toA = 9.5 / sqrt(5) / hypot(4, 2.75);
        double toB = 21.5 / sqrt(20) / hypot(4, 2.75);
        yield pair(((1 + 7 / sqrt(50)) / 2 - toA) / 2, (1 - toB) / 2);
      }
      case SCENARIO_DISTANCE -> {
        // The cost's slope in z is (3x, y). At c, the policies were 4 and 1 below θ.
        double atC = 4 / sqrt(10) / (4 / sqrt(10) + 1 / sqrt(13));
        double atD = 2.25 / sqrt(18) / (2.25 / sqrt(18) + 3.25 / sqrt(10));
        yield pair(hypot(atD - atC / 2, 0.25 - 1 / 3.0) / 2, hypot(1 - atD, 0.75) / 2);
      }
      case CONSTRAINT_SLACKS ->
          pair(hypot(2.25 / 5.5 - 0.8 / 2, 0.25 - 1 / 3.0) / 2, hypot(3.25 / 5.5, 0.75) / 2);
      // Alone, a to d take (x, y) = (1, 1), (0, 2), (1, 3), (0, 3.5), and cost 3, 4, 10, 9.625.
      case DETERMINISTIC_OBJECTIVE -> pair(9.625 - 6.5, 9.625 - 4);
      case DETERMINISTIC_FIRST_STAGE -> pair(1, 0);
      case DETERMINISTIC_SECOND_STAGE -> pair(3.5 - 2, 3.5 - 2);
      // The static x is 0; then a to d take y = 2, 2, 4, 3.5, and cost 4, 4, 12, 9.625.
      case STATIC_OBJECTIVE -> pair(9.625 - 8, 9.625 - 4);
      case STATIC_SECOND_STAGE -> pair(3.5 - 3, 3.5 - 2);
      case OBJECTIVE_RISE -> pair(-6 / 16.0, -6 / 16.0);
      case VIOLATION_EXCESS -> pair((2.25 - 1.5) / 6, 0);
      case VIOLATION_RANK -> pair(1, 0);
      case COST_EXCESS -> pair((2.25 - 1.5) / 16, (-3.25 - 1.5) / 16);
      case ROW_EXCESS -> pair((-0.5 - 1.5) / 6, 0);
      // The first policy costs 10 at c and 7 at z = 0; the second, 6 at b and 3 at z = 0.
      case COST_SLACK -> pair(0, (10 - 6) / 16.0);
      case NOMINAL_COST -> pair((7 - 5) / 16.0, (3 - 5) / 16.0);
      case OPENER_DISTANCE -> overMean(hypot(1, 0.75), 0.75);
      case SUBSET_SIZE -> pair(2 / 1.5, 1 / 1.5);
      case SUBSET_ORDER -> pair(0, 1);
      case CENTRE_DISTANCE -> overMean(hypot(1, 0.25), 0.75);
    };
  }

  @ParameterizedTest
  @EnumSource
  void aFeatureHasTheValueWorkedOutFromItsFormula(Feature feature) {
    Describer describer =
        new Describer(LearningSamples.tree(worked(), 2), List.of(feature), Set.of(feature), SCALES);
    List<Node> path = workedPath();
    path.forEach(describer::observe);
    double[][] rows = describer.describe(path.get(2));
    assertThat(pair(rows[0][0], rows[1][0])).containsExactly(expected(feature), within(1e-7));
  }

  @Test
  void whatIsKeptBetweenNodesNeverChangesAFeature() {
    for (Problem problem :
        List.of(LearningSamples.budgeting(6, 1), LearningSamples.sphere(20, 1))) {
      Tree tree = LearningSamples.tree(problem, 3);
      Describer reused = describer(tree);
      List<Node> nodes = visit(tree, reused);
      List<Node> shuffled = new ArrayList<>(nodes);
      Collections.shuffle(shuffled, new Random(1));
      nodes.addAll(shuffled);
      assertThat(nodes).hasSizeGreaterThan(20);
      for (Node node : nodes) {
        assertThat(reused.describe(node)).isDeepEqualTo(describer(tree).describe(node));
      }
    }
  }

  @Test
  void withoutAFirstStageSixAttributesRemain() {
    Tree tree = LearningSamples.tree(LearningSamples.sphere(20, 2), 3);
    Describer describer = describer(tree);
    List<Feature> alive = new ArrayList<>();
    for (Node node : visit(tree, describer)) {
      for (Feature feature : Feature.select(List.of("paper"))) {
        if (describer.describe(node)[0][LearningSamples.ALL.features().indexOf(feature)] != 0) {
          alive.add(feature);
        }
      }
    }
    assertThat(Set.copyOf(alive))
        .hasSize(5 + 6)
        .containsExactlyInAnyOrderElementsOf(Feature.select(List.of("paper-second-stage")));
  }

  @Test
  void aFeatureThatIsNotNeededIsNotComputed() {
    Describer describer =
        new Describer(
            LearningSamples.tree(worked(), 2),
            LearningSamples.ALL.features(),
            Set.of(Feature.DEPTH),
            SCALES);
    List<Node> path = workedPath();
    path.forEach(describer::observe);
    assertThat(describer.describe(path.get(2))[0])
        .containsOnly(new double[] {0, 0.4}, within(1e-9));
    assertThat(path.get(2).scenario().memo()).isNull();
  }

  @Test
  void aRatioSurvivesZeroInfinityAndAChangeOfSign() {
    assertThat(Scales.ratio(3, 0)).isEqualTo(1);
    assertThat(Scales.ratio(3, Double.NEGATIVE_INFINITY)).isEqualTo(1);
    assertThat(Scales.ratio(-3, 2)).isEqualTo(-1.5);
    assertThat(Scales.ratio(3, -2)).isGreaterThan(Scales.ratio(-2, -2));
  }

  @Test
  void theInitialRunAveragesItsDivesInTheProblemsOwnSense() {
    Tree tree = LearningSamples.tree(LearningSamples.budgeting(6, 3), 3);
    Random random = new Random(5);
    Node one = tree.dive(tree.root(), ChildOrder.RANDOM, random, Double.POSITIVE_INFINITY);
    Node two = tree.dive(tree.root(), ChildOrder.RANDOM, random, Double.POSITIVE_INFINITY);
    Scales scales = Scales.measure(tree, LearningSamples.ALL, new Random(5));
    assertThat(scales.objective())
        .isPositive()
        .isCloseTo(tree.model().reported((one.theta() + two.theta()) / 2), within(1e-12));
    assertThat(scales.violation()).isEqualTo(tree.root().violation());
    assertThat(scales.depth()).isEqualTo((one.depth() + two.depth()) / 2.0);
  }

  @Test
  void theOtherScalingsDoNotDive() {
    Tree tree = LearningSamples.tree(LearningSamples.budgeting(6, 3), 3);
    Node root = tree.root();
    long nodes = tree.nodes();
    assertThat(
            Scales.measure(tree, LearningSamples.spec("paper", Scaling.ALTERNATIVE), new Random(1)))
        .isEqualTo(
            new Scales(
                tree.model().reported(root.theta()), root.violation(), Math.pow(3, Math.log(4))));
    assertThat(Scales.measure(tree, LearningSamples.spec("paper", Scaling.NONE), new Random(1)))
        .isEqualTo(new Scales(1, 1, 1));
    assertThat(tree.nodes()).isEqualTo(nodes);
  }

  @Test
  void aMisspeltFeatureIsRefused() {
    assertThatThrownBy(() -> Feature.select(List.of("paper", "dept")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("'dept'", "depth");
  }

  private static Describer describer(Tree tree) {
    return new Describer(
        tree, LearningSamples.ALL.features(), Set.copyOf(LearningSamples.ALL.features()), SCALES);
  }

  /** The nodes with a choice on three random dives. */
  private static List<Node> visit(Tree tree, Describer describer) {
    List<Node> nodes = new ArrayList<>();
    Random random = new Random(2);
    for (int dive = 0; dive < 3; dive++) {
      for (Node node = tree.root(); node.kind() == Kind.BRANCH; ) {
        describer.observe(node);
        if (node.full()) {
          nodes.add(node);
        }
        node = tree.child(node, ChildOrder.RANDOM.next(node, random), Double.POSITIVE_INFINITY);
      }
    }
    return nodes;
  }

  private static double[] pair(double first, double second) {
    return new double[] {first, second};
  }

  private static double[] overMean(double first, double second) {
    return pair(2 * first / (first + second), 2 * second / (first + second));
  }
}
