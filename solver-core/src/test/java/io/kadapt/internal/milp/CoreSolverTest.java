package io.kadapt.internal.milp;

import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class CoreSolverTest {
  private static final int JOBS = 7;
  private static final int MACHINES = 7;

  /** Jobs go to machines with tight capacities, beyond which a machine pays by the unit. */
  private record Assignment(double[][] costs, int[][] sizes, int capacity, double overtime) {
    static Assignment draw(long seed) {
      SplittableRandom random = new SplittableRandom(seed);
      double unit = new double[] {1, 0.5, 3e-3, 700}[(int) (seed % 4)];
      double[][] costs = new double[JOBS][];
      int[][] sizes = new int[JOBS][];
      for (int j = 0; j < JOBS; j++) {
        costs[j] =
            random
                .ints(MACHINES, -20, 9)
                .mapToDouble(c -> unit * (seed % 3 == 0 ? c + Math.sin(c) : c))
                .toArray();
        sizes[j] = random.ints(MACHINES, 2, 12).toArray();
      }
      return new Assignment(costs, sizes, random.nextInt(3, 10), unit * random.nextInt(2, 30));
    }

    Milp program() {
      Milp milp = new Milp();
      for (double[] job : costs) {
        for (double cost : job) {
          milp.addEntry(milp.addColumn(0, 1, true, cost), 1);
        }
        milp.endRow(1, 1);
      }
      for (int m = 0; m < MACHINES; m++) {
        for (int j = 0; j < JOBS; j++) {
          milp.addEntry(j * MACHINES + m, sizes[j][m]);
        }
        milp.addEntry(milp.addColumn(0, POSITIVE_INFINITY, false, overtime), -1);
        milp.endRow(Double.NEGATIVE_INFINITY, capacity);
      }
      return milp;
    }

    /** By trying every machine for each job from {@code job} on. */
    double least(int job, int[] loads) {
      double least = job == JOBS ? 0 : POSITIVE_INFINITY;
      for (int m = 0; m < MACHINES && job < JOBS; m++) {
        int over = Math.max(capacity, loads[m] + sizes[job][m]) - Math.max(capacity, loads[m]);
        loads[m] += sizes[job][m];
        least = Math.min(least, costs[job][m] + overtime * over + least(job + 1, loads));
        loads[m] -= sizes[job][m];
      }
      return least;
    }
  }

  private static MilpResult solve(Milp milp, boolean widens) {
    MilpSolver plain = new HandOver(new HighsSolver());
    return new Presolved(new CoreSolver(new WarmLp(plain), new Presolved(plain), widens))
        .solve(milp, POSITIVE_INFINITY, Stop.NEVER);
  }

  @Test
  void theWidenedCoreGivesTheOptimumAndTheFirstBracketsIt() {
    int open = 0;
    for (long seed = 0; seed < 80; seed++) {
      Assignment assignment = Assignment.draw(seed);
      double optimum = assignment.least(0, new int[MACHINES]);
      double slack = 1e-7 * (1 + Math.abs(optimum));
      MilpResult exact = solve(assignment.program(), true);
      assertThat(exact.outcome()).as("seed %d", seed).isEqualTo(Outcome.OPTIMAL);
      assertThat(exact.objective()).as("seed %d", seed).isCloseTo(optimum, within(slack));
      MilpResult rough = solve(assignment.program(), false);
      assertThat(optimum)
          .as("seed %d", seed)
          .isBetween(rough.bound() - slack, rough.objective() + slack);
      open += rough.outcome() == Outcome.OPTIMAL ? 0 : 1;
    }
    assertThat(open).as("first cores that proved nothing").isBetween(1, 79);
  }
}
