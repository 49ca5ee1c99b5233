package io.kadapt.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.method.unlimited.ScenarioGeneration;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.model.Problem;
import io.kadapt.oracle.Stated;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A search that ends short of its proof is run once more, with the other library first. */
class SecondTryTest {
  /** A stock of 3 at 2 each is cheaper than any shortfall at 5. */
  private static final Problem STOCK =
      Stated.problem(
          "first x real 0 9; second y real 0 9; uncertain z real 1 3; min 2*x 5*y; r x y -z >= 0");

  private final List<Backend> asked = new ArrayList<>();

  /** Ends its search with nothing, or with a plan of zeros that it wrongly takes for robust. */
  private static Method stuck(Board board, boolean withFalsePlan) {
    return new Resumable(board) {
      @Override
      protected void run() {
        if (withFalsePlan) {
          board.offer(new Incumbent.Verified(new double[][] {model.origin()}, 0, new double[] {1}));
        }
        board.finish();
      }
    };
  }

  private Result solve(Predicate<Backend> sticks, boolean withFalsePlan) {
    Options options = Options.policies(Options.ANY).withNodeLimit(1000);
    MethodRow row =
        MethodRow.of(
            "stand-in",
            Method.class,
            board -> {
              asked.add(board.backend());
              return sticks.test(board.backend())
                  ? stuck(board, withFalsePlan)
                  : new ScenarioGeneration(board);
            },
            MethodRow.Reads.NOTHING_MORE);
    Setup usual = Setup.of(options);
    return Solve.run(STOCK, options, new Setup(usual.advice(), List.of(row), usual.clock()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOtherLibraryGivesTheProof(boolean withFalsePlan) {
    Result result = solve(backend -> backend == Backend.AUTO, withFalsePlan);
    assertThat(asked).containsExactly(Backend.AUTO, Backend.SCIP);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective().orElseThrow()).isCloseTo(6, within(1e-6));
    assertThat(result.notes()).noneMatch(note -> note.contains("rejected"));
  }

  @Test
  void thereIsNoThirdTry() {
    Result result = solve(backend -> true, true);
    assertThat(asked).containsExactly(Backend.AUTO, Backend.SCIP);
    assertThat(result.status()).isEqualTo(Status.NO_SOLUTION);
    assertThat(result.stoppedBy()).isEqualTo(StoppedBy.NUMERICS);
    assertThat(result.notes()).anyMatch(note -> note.contains("rejected"));
  }

  @Test
  void aProofNeedsNoSecondTry() {
    assertThat(solve(backend -> false, false).status()).isEqualTo(Status.OPTIMAL);
    assertThat(asked).containsExactly(Backend.AUTO);
  }
}
