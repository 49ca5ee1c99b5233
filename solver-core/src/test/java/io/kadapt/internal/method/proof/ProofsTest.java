package io.kadapt.internal.method.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.Strategy;
import io.kadapt.internal.Samples;
import io.kadapt.internal.master.Catalogue;
import io.kadapt.internal.master.EnumeratingMaster;
import io.kadapt.internal.method.LoneBoard;
import io.kadapt.internal.method.columns.BranchAndPrice;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The proofs that bypass the tree, against the tree. */
class ProofsTest {
  private static Result byTree(Problem problem, int k) {
    return Kadapt.solve(
        problem,
        Options.policies(k)
            .withLocalSearch(false)
            .withNodeLimit(k > 3 ? 100 : 10_000)
            .withStrategy(Strategy.LEAST_VIOLATED));
  }

  @Test
  void refutingEachFirstStageFindsAndProvesTheTreesOptimumFromAPoorStart() {
    int compared = 0;
    for (int seed = 0; seed < 60 * Integer.getInteger("seeds", 1); seed++) {
      Problem problem =
          switch (seed % 6) {
            case 0 -> Samples.budgeting(7, false, seed);
            case 1 -> Samples.sphere(9, 2, seed);
            case 2 -> Samples.budgeting(6, true, seed);
            default -> Samples.binaries(seed, seed % 6 == 3);
          };
      int k = 1 + seed / 6 % 3;
      Result expected = byTree(problem, k);
      Model model = Model.of(problem);
      for (boolean byCover : new boolean[] {true, false}) {
        boolean applies = byCover ? Catalogue.find(model) != null : k < 3 && seed % 6 != 1;
        if (applies && expected.status() == Status.OPTIMAL) {
          assertThat(byStages(problem, k, byCover))
              .as("seed %d, by cover: %s", seed, byCover)
              .isCloseTo(expected.objective().orElseThrow(), within(5e-4));
          compared++;
        }
      }
    }
    assertThat(compared).isGreaterThan(30);
  }

  @Test
  void aHardFirstStageWaitsForTheOthersAndIsStillRefutedBeforeTheProofIsClaimed() {
    for (int stage = 0; stage < 8; stage++) {
      int hard = stage;
      LoneBoard board = new LoneBoard(Samples.budgeting(3, false, 1), 2);
      List<Integer> refuted = new ArrayList<>();
      Refuter refuter =
          new Refuter() {
            @Override
            public int firstStages() {
              return 8;
            }

            @Override
            public Outcome refute(int firstStage, Slice slice) {
              assertThat(board.bounds).isEmpty();
              if (firstStage == hard && refuted.size() < 7) {
                slice.charge(1000);
                return Outcome.STOPPED;
              }
              refuted.add(firstStage);
              return Outcome.NONE;
            }

            @Override
            public void forget() {}
          };
      StageProof proof = new StageProof(board, () -> Optional.of(refuter), new StageProof.Tally());

      for (int turn = 0; turn < 3; turn++) {
        proof.work(new Slice(1000, Clock.counting(), Stop.NEVER));
      }

      assertThat(refuted).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7).endsWith(hard);
      assertThat(board.bounds).hasSize(1);
    }
  }

  /** Runs in slices so short that the proof ends only if it resumes where it was interrupted. */
  private static double byStages(Problem problem, int k, boolean byCover) {
    LoneBoard board =
        new LoneBoard(problem, k) {
          @Override
          public double cutoff() {
            return Math.min(100, super.cutoff());
          }
        };
    Model model = board.model();
    Solvers solvers = Solvers.general(model, Backend.AUTO);
    Refuter refuter =
        byCover
            ? new CoverRefuter(solvers, Catalogue.find(model), k, board.incumbent(), board::cutoff)
            : new TreeRefuter(EnumeratingMaster.find(model), solvers, k, board, board::cutoff);
    StageProof proof = new StageProof(board, () -> Optional.of(refuter), new StageProof.Tally());
    for (int turn = 0; turn < 1_000_000 && !proof.done(); turn++) {
      proof.work(new Slice(10_000, Clock.counting(), Stop.NEVER));
    }
    assertThat(board.bounds).containsExactly(board.cutoff());
    return model.reported(board.incumbent().objective());
  }

  /**
   * One of three jobs is done, late or (for a fee) early, and a unit of delay is spread over them.
   */
  private static Problem threeJobs(double earlyFee) {
    Problem.Builder builder = Problem.builder();
    Variable early =
        builder.variable(
            "early", Stage.FIRST, Double.isFinite(earlyFee) ? Domain.BINARY : Domain.real(0, 0));
    Expression cost = Expression.sum().plus(Double.isFinite(earlyFee) ? earlyFee : 0, early);
    Expression done = Expression.sum().plus(1, early);
    Expression delay = Expression.sum();
    for (int i = 0; i < 3; i++) {
      Variable job = builder.variable("y" + i, Stage.SECOND, Domain.BINARY);
      var z = builder.parameter("z" + i, Domain.NON_NEGATIVE);
      cost.plus(1, job).plus(1, z, job);
      done.plus(1, job);
      delay.plus(1, z);
    }
    builder.row("one", done, Relation.AT_LEAST, 1).setRow("delay", delay, Relation.AT_MOST, 1);
    return builder.objective(Sense.MINIMISE, cost).build();
  }

  private static List<Double> adaptiveBounds(Problem problem) {
    LoneBoard board = new LoneBoard(problem, 2);
    board.run(new BranchAndPrice(board), Integer.MAX_VALUE);
    return board.bounds.stream().map(board.model()::reported).toList();
  }

  @Test
  void fullAdaptivitySpreadsTheDelayOverAllThreeJobs() {
    for (double fee : new double[] {1.2, 1.5, Double.POSITIVE_INFINITY}) {
      List<Double> bounds = adaptiveBounds(threeJobs(fee));

      assertThat(bounds).isSorted();
      assertThat(bounds.get(bounds.size() - 1)).isCloseTo(Math.min(fee, 4.0 / 3), within(1e-6));
    }
  }

  @Test
  void theBoundOfFullAdaptivityIsTheTreesOptimumWithEnoughPolicies() {
    for (int seed = 0; seed < 5; seed++) {
      Problem problem = Samples.sphere(8, 2, seed);
      List<Double> bounds = adaptiveBounds(problem);

      assertThat(bounds.get(bounds.size() - 1))
          .isCloseTo(byTree(problem, 30).objective().orElseThrow(), within(1e-5));
    }
  }
}
