package io.kadapt.internal.adversary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.internal.Samples;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.ScipSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Tree;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.util.Random;
import org.junit.jupiter.api.Test;

class AdversaryTest {
  private static Adversary kernelOnly(Model model) {
    return Adversary.fast(
        model,
        (milp, cutoff, stop) -> {
          throw new AssertionError("the kernel was in doubt");
        });
  }

  @Test
  void branchingAgreesWithTheBigMSubproblemAlongDives() {
    int compared = 0;
    for (int seed = 0; seed < 24 * Integer.getInteger("seeds", 1); seed++) {
      Model model =
          Model.of(
              switch (seed % 4) {
                case 0 -> Samples.budgeting(7, seed % 8 == 0, seed);
                case 1 -> Samples.sphere(10, 2.5, seed);
                default -> Samples.binaries(seed, true);
              });
      Adversary fast = kernelOnly(model);
      Adversary slow = Adversary.whole(model, new ScipSolver());
      Tree tree = Tree.open(model, 4, Backend.AUTO, Stop.NEVER);
      Random random = new Random(seed);
      for (Node node = tree.root(); node.points().length > 0 && node.depth() < 25; ) {
        assertSame(
            model,
            fast.separate(node.points(), node.theta(), Stop.NEVER),
            slow.separate(node.points(), node.theta(), Stop.NEVER));
        assertSame(
            model,
            fast.worstCase(node.points(), Stop.NEVER),
            slow.worstCase(node.points(), Stop.NEVER));
        assertSame(
            model, fast.worstCase(node.points(), Stop.NEVER), exactWorstCase(model, node.points()));
        compared++;
        if (node.kind() != Node.Kind.BRANCH) {
          break;
        }
        node = tree.child(node, ChildOrder.RANDOM.next(node, random), Double.POSITIVE_INFINITY);
      }
    }
    assertThat(compared).isGreaterThan(150);
  }

  private static void assertSame(Model model, Attack fast, Attack slow) {
    assertThat(fast.outcome()).isEqualTo(slow.outcome());
    if (fast.found()) {
      assertThat(model.set().contains(fast.scenario(), 1e-9)).isTrue();
      assertThat(fast.value()).isCloseTo(slow.value(), within(1e-6));
    }
  }

  /** A library that settles nothing leaves the subproblem to the exact search. */
  private static Attack exactWorstCase(Model model, double[][] points) {
    return Adversary.whole(model, (milp, cutoff, stop) -> MilpResult.without(Outcome.DOUBT))
        .worstCase(points, Stop.NEVER);
  }

  /** Policy y serves z ≤ y at the cost y + z, and z runs up to 1. */
  private static Model solutions(Domain scenarios) {
    Problem.Builder builder = Problem.builder();
    Variable y = builder.variable("y", Stage.SECOND, Domain.real(0, 5));
    Parameter z = builder.parameter("z", scenarios);
    builder.row("reach", Expression.sum().plus(1, z).plus(-1, y), Relation.AT_MOST, 0);
    return Model.of(
        builder.objective(Sense.MINIMISE, Expression.sum().plus(1, y).plus(-1, z)).build());
  }

  @Test
  void aPolicyStaysUsableUpToTheToleranceAndNoFurther() {
    Adversary adversary = kernelOnly(solutions(Domain.real(0, 1)));

    assertThat(adversary.worstCase(new double[][] {{1 - 0.99e-4}}, Stop.NEVER).value())
        .isCloseTo(1 - 0.99e-4, within(1e-12));
    assertThat(adversary.worstCase(new double[][] {{1 - 1.01e-4}}, Stop.NEVER).value())
        .isInfinite();
  }

  @Test
  void theWorstCaseLiesJustPastWhereTheCheapPolicyFails() {
    double[][] policies = {{0.25}, {3}};

    Attack real = kernelOnly(solutions(Domain.real(0, 1))).worstCase(policies, Stop.NEVER);
    Attack whole = kernelOnly(solutions(Domain.integer(0, 3))).worstCase(policies, Stop.NEVER);

    assertThat(real.value()).isCloseTo(3 - 0.2501, within(1e-9));
    assertThat(real.scenario()[0]).isGreaterThan(0.2501);
    assertThat(whole.value()).isEqualTo(2);
    assertThat(
            kernelOnly(solutions(Domain.integer(0, 3))).separate(policies, 2, Stop.NEVER).outcome())
        .isEqualTo(Outcome.NONE);
  }
}
