package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.RowProgram;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.milp.TwoStages;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The second stage of one row of a table, for any first stage. With integers it is solved in its
 * independent parts, and each part remembers its last answers: a policy stays optimal under a first
 * stage that leaves less room, as long as it fits. Safe on any thread.
 */
final class RowRecourse {
  /** The share of their tolerance that the rows may use, once they have no policy without it. */
  private static final double LOOSENING = 0.5;

  /**
   * What is known of the row under one first stage.
   *
   * @param bound no policy costs less; +∞ if none serves the row
   * @param cost a policy attains it; −∞ if it is unbounded, and +∞ if none is known
   */
  record Answer(
      double bound,
      double cost,
      @Nullable Supplier<double[]> policy,
      TwoStages.@Nullable Cut cut) {}

  /** A part's answer, with what each stage put into its linking rows. */
  private record Solved(
      double[] tender, double[] use, double[] values, double bound, double cost) {}

  private final RowProgram program;
  private final TwoStages stages;
  private final int remembered;
  private volatile @Nullable List<Block> blocks;

  RowRecourse(RowProgram program, int remembered) {
    this.program = program;
    this.remembered = remembered;
    stages = program.stages;
  }

  /** With the integers relaxed. */
  Answer relax(double[] firstStage, MilpSolver solver, MilpSolver forRays, Stop stop) {
    Milp lp = stages.relaxed(firstStage);
    MilpResult result = solver.solve(lp, Double.POSITIVE_INFINITY, stop);
    if (!result.hasPoint() && result.outcome() != Outcome.UNBOUNDED) {
      Milp wider = lp.widened(LOOSENING);
      result = forRays.solve(wider, Double.POSITIVE_INFINITY, stop);
      if (result.outcome() == Outcome.NONE) {
        return new Answer(
            Double.POSITIVE_INFINITY,
            Double.POSITIVE_INFINITY,
            null,
            stages.feasibilityCut(firstStage, lp, forRays, stop));
      }
      lp = wider;
    }
    double own = stages.cost(firstStage);
    return new Answer(
        own + result.bound(),
        own + cost(result),
        result.hasPoint() ? policy(program, firstStage, result.point()) : null,
        stages.costCut(firstStage, lp, result));
  }

  private static Supplier<double[]> policy(RowProgram program, double[] firstStage, double[] rest) {
    double[] solution = Arrays.copyOf(firstStage, firstStage.length + rest.length);
    System.arraycopy(rest, 0, solution, firstStage.length, rest.length);
    double[] point = program.point(solution);
    return () -> point;
  }

  private static double cost(MilpResult result) {
    return result.outcome() == Outcome.UNBOUNDED ? Double.NEGATIVE_INFINITY : result.objective();
  }

  /** With the integers. Without a solver, it says only what it remembers. */
  Answer solve(double[] firstStage, @Nullable MilpSolver solver, Stop stop) {
    List<Block> known = blocks;
    List<Block> parts = known != null ? known : stages.parts().stream().map(Block::new).toList();
    blocks = parts;
    double bound = stages.cost(firstStage);
    double cost = bound;
    double[][] values = new double[parts.size()][];
    for (int b = 0; b < values.length; b++) {
      Solved own = parts.get(b).answer(firstStage, solver, stop);
      if (own.bound() == Double.POSITIVE_INFINITY) {
        return new Answer(own.bound(), own.bound(), null, null);
      }
      bound += own.bound();
      cost =
          Math.max(cost, own.cost()) == Double.POSITIVE_INFINITY
              ? Double.POSITIVE_INFINITY
              : cost + own.cost();
      values[b] = own.values();
    }
    Supplier<double[]> policy =
        () -> {
          double[] solution = Arrays.copyOf(firstStage, stages.milp().columns());
          for (int b = 0; b < values.length; b++) {
            parts.get(b).write(values[b], solution);
          }
          return program.point(solution);
        };
    return new Answer(bound, cost, Double.isFinite(cost) ? policy : null, null);
  }

  private final class Block {
    private final TwoStages.Part part;
    private final int[] links;

    /** The newest first. Two threads may lose each other's answers, which only costs time. */
    private volatile Solved[] memory = {};

    Block(TwoStages.Part part) {
      this.part = part;
      links = Arrays.stream(part.rows()).filter(stages::links).toArray();
    }

    Solved answer(double[] firstStage, @Nullable MilpSolver solver, Stop stop) {
      double[] tender = new double[links.length];
      for (int l = 0; l < links.length; l++) {
        tender[l] = stages.tender(links[l], firstStage);
      }
      Solved[] known = memory;
      double bound = Double.NEGATIVE_INFINITY;
      Solved best = null;
      for (Solved old : known) {
        if (old.bound() > bound && leavesNoMoreRoom(tender, old)) {
          bound = old.bound();
        }
        if (old.cost() < (best == null ? Double.POSITIVE_INFINITY : best.cost())
            && fits(tender, old)) {
          best = old;
        }
        if (best != null && Tolerances.meets(bound, best.cost())) {
          return new Solved(
              tender, best.use(), best.values(), Math.min(bound, best.cost()), best.cost());
        }
      }
      if (solver == null || bound == Double.POSITIVE_INFINITY) {
        return new Solved(tender, tender, tender, bound, Double.POSITIVE_INFINITY);
      }
      Solved fresh = afresh(firstStage, tender, solver, stop);
      Solved[] more = new Solved[Math.min(remembered, known.length + 1)];
      Arrays.setAll(more, i -> i == 0 ? fresh : known[i - 1]);
      memory = more;
      return fresh;
    }

    private boolean leavesNoMoreRoom(double[] tender, Solved old) {
      for (int l = 0; l < links.length; l++) {
        if (tender[l] < old.tender()[l]
            || (tender[l] > old.tender()[l] && Double.isFinite(stages.milp().rowLower(links[l])))) {
          return false;
        }
      }
      return true;
    }

    private boolean fits(double[] tender, Solved old) {
      for (int l = 0; l < links.length; l++) {
        double sum = tender[l] + old.use()[l];
        if (tender[l] != old.tender()[l]
            && !(sum <= stages.milp().rowUpper(links[l])
                && sum >= stages.milp().rowLower(links[l]))) {
          return false;
        }
      }
      return true;
    }

    private Solved afresh(double[] firstStage, double[] tender, MilpSolver solver, Stop stop) {
      Milp rest = stages.rest(part, firstStage);
      MilpResult result = solver.solve(rest, Double.POSITIVE_INFINITY, stop);
      if (!result.hasPoint() && result.outcome() != Outcome.UNBOUNDED) {
        result = solver.solve(rest.widened(LOOSENING), Double.POSITIVE_INFINITY, stop);
      }
      double[] use = new double[links.length];
      double[] solution = new double[stages.milp().columns()];
      write(result.point(), solution);
      boolean found = result.hasPoint();
      Arrays.setAll(use, l -> found ? stages.milp().activity(links[l], solution) : Double.NaN);
      return new Solved(tender, use, result.point(), result.bound(), cost(result));
    }

    void write(double[] values, double[] solution) {
      for (int j = 0; j < values.length; j++) {
        solution[part.columns()[j]] = values[j];
      }
    }
  }
}
