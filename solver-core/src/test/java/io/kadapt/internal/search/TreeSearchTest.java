package io.kadapt.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.internal.Samples;
import io.kadapt.internal.master.Master;
import io.kadapt.internal.master.PolishedMaster;
import io.kadapt.internal.master.QuickMaster;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Node.Kind;
import io.kadapt.internal.search.TreeSearch.Aim;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TreeSearchTest {
  private static final double NO_CUTOFF = Double.POSITIVE_INFINITY;
  private static final long AMPLE = 1L << 30;

  /** One search run to its end, with what it saw on the way. Its threads take turns on this one. */
  private static final class Search implements Tree.Observer {
    final List<Node> nodes = new ArrayList<>();
    final OpenList open;
    final List<Tree> trees = new ArrayList<>();
    final List<TreeSearch> threads = new ArrayList<>();
    double best = NO_CUTOFF;
    double highestBound = Double.NEGATIVE_INFINITY;
    boolean wasFull;

    Search(Solvers solvers, int k, long budget) {
      this(solvers, k, budget, 1, Aim.SOLUTIONS);
    }

    Search(Solvers solvers, int k, long budget, int count, Aim aim) {
      open = new OpenList(count, budget);
      for (int thread = 0; thread < count; thread++) {
        trees.add(new Tree(solvers, k, Stop.NEVER, this));
        threads.add(
            new TreeSearch(
                thread,
                trees.get(thread),
                Guidance.RANDOM,
                open,
                () -> best - 1e-7,
                new SplittableRandom(1 + thread),
                aim));
      }
    }

    Search toTheEnd(Stop stop) {
      for (boolean busy = true; busy; ) {
        busy = false;
        for (TreeSearch thread : threads) {
          busy |= thread.run(stop, 3);
          highestBound = Math.max(highestBound, Math.min(best, open.bound()));
          wasFull |= open.pool(0).full();
        }
      }
      assertThat(open.exhausted()).isTrue();
      assertThat(open.bound()).isEqualTo(NO_CUTOFF);
      return this;
    }

    @Override
    public void processed(Node node) {
      nodes.add(node);
      best = Math.min(best, node.worstCase());
    }
  }

  private static Solvers solvers(Problem problem) {
    return Solvers.forDives(Model.of(problem), Backend.AUTO);
  }

  /** The policy must equal the scenario, which is one of 0, 1 and 2. */
  private static Problem threeTargets() {
    Problem.Builder builder = Problem.builder();
    Variable y = builder.variable("y", Stage.SECOND, Domain.integer(0, 2));
    Parameter z = builder.parameter("z", Domain.integer(0, 2));
    builder.row("hit", Expression.sum().plus(1, y).plus(-1, z), Relation.EQUAL, 0);
    return builder.objective(Sense.MINIMISE, Expression.sum().plus(1, y)).build();
  }

  @Test
  void onlyOneEmptySubsetIsOpenedAndItIsEnteredFirst() {
    Search search = new Search(solvers(threeTargets()), 5, AMPLE).toTheEnd(Stop.NEVER);

    // The nominal node, then a scenario in a subset of its own three times. The root already has
    // θ = 2, so the incumbent prunes every sibling without a master.
    assertThat(search.nodes).extracting(Node::used).containsExactly(1, 1, 2, 3);
    assertThat(search.nodes).extracting(Node::level).containsOnly(0);
    assertThat(search.best).isEqualTo(2);
  }

  @Test
  void twoPoliciesForThreeTargetsFailInSixNodes() {
    Search search = new Search(solvers(threeTargets()), 2, AMPLE).toTheEnd(Stop.NEVER);

    assertThat(search.nodes)
        .extracting(Node::kind)
        .containsExactly(
            Kind.BRANCH, Kind.BRANCH, Kind.BRANCH, Kind.PRUNED, Kind.PRUNED, Kind.PRUNED);
    assertThat(search.nodes).extracting(Node::level).containsExactlyInAnyOrder(0, 0, 0, 1, 1, 0);
  }

  @Test
  void aFullOpenListLosesNoNode() {
    for (int seed = 0; seed < 4; seed++) {
      Problem problem = Samples.budgeting(6, seed % 2 == 0, seed);
      Search ample = new Search(solvers(problem), 3, AMPLE).toTheEnd(Stop.NEVER);
      Search cramped = new Search(solvers(problem), 3, 5000).toTheEnd(Stop.NEVER);

      assertThat(cramped.wasFull).isTrue();
      assertThat(cramped.best).isCloseTo(ample.best, within(1e-4));
      assertThat(cramped.highestBound).isLessThanOrEqualTo(cramped.best + 1e-4);
    }
  }

  @ParameterizedTest
  @EnumSource
  void threadsThatTakeEachOthersNodesLoseNone(Aim aim) {
    for (int seed = 0; seed < 4; seed++) {
      Solvers solvers = solvers(Samples.budgeting(6, seed % 2 == 0, seed));
      double optimum = new Search(solvers, 3, AMPLE).toTheEnd(Stop.NEVER).best;
      Search shared =
          new Search(solvers, 3, seed < 2 ? AMPLE : 15_000, 3, aim).toTheEnd(Stop.NEVER);

      assertThat(shared.trees).allMatch(tree -> tree.nodes() > 0);
      assertThat(shared.best).isCloseTo(optimum, within(1e-4));
      assertThat(shared.highestBound).isLessThanOrEqualTo(optimum + 1e-4);
    }
  }

  @Test
  void stoppingAndResumingLosesNoNode() {
    Problem problem = Samples.budgeting(8, false, 5);
    AtomicInteger polls = new AtomicInteger();

    Search steady = new Search(solvers(problem), 2, AMPLE).toTheEnd(Stop.NEVER);
    Search halting =
        new Search(solvers(problem), 2, AMPLE)
            .toTheEnd(Stop.NEVER.or(() -> polls.incrementAndGet() % 9 == 0));

    assertThat(halting.nodes)
        .extracting(Node::theta)
        .isEqualTo(steady.nodes.stream().map(Node::theta).toList());
  }

  @Test
  void mastersThatAreCutShortStillProveTheOptimum() {
    int cutShort = 0;
    for (int seed = 0; seed < 4; seed++) {
      Solvers exact = solvers(Samples.budgeting(7, seed % 2 == 0, seed));
      Master brief =
          new QuickMaster(exact.model(), exact.master(), new QuickMaster.Effort(25_000, 1));
      Master quick = seed < 2 ? brief : new PolishedMaster(exact.model(), brief);
      Search search = new Search(exact.with(exact.master(), quick), 2, AMPLE).toTheEnd(Stop.NEVER);

      assertThat(search.best)
          .isCloseTo(new Search(exact, 2, AMPLE).toTheEnd(Stop.NEVER).best, within(1e-4));
      assertThat(search.highestBound).isLessThanOrEqualTo(search.best + 1e-4);
      cutShort += (int) search.nodes.stream().filter(Node::inconclusive).count();
    }
    assertThat(cutShort).isPositive();
  }
}
