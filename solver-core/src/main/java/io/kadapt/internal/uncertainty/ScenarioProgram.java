package io.kadapt.internal.uncertainty;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.milp.LazyRows;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A program for some policies of a plan, which must serve whatever the others do not. Its scenarios
 * are generated. Each goes to a policy that served it at the start, so the program is one dive of
 * K-B&amp;B, and its optimum proves nothing.
 */
public final class ScenarioProgram implements LazyRows {
  /** A dive that needs more scenarios is given up. */
  private static final int MOST_SCENARIOS = 120;

  /** How far below the level a cost may fall, in its own sizes. The kernel needs some floor. */
  private static final double DEPTH = 10;

  /** The start may exceed the level by this many tolerances, and still serve a scenario. */
  private static final double TIES = 8;

  private final Uncertainty uncertainty;
  private final Model model;
  private final double[][] start;
  private final double[][] others;
  private final double level;
  private final Program program;

  /** By policy and robust row whose coefficients are certain: the largest constant so far. */
  private final double[][] constants;

  /** By policy: whether it has a scenario. */
  private final boolean[] opened;

  private int scenarios;

  /**
   * With {@code others}, the first stage is theirs, and the plan must cost at most {@code level}.
   * Without, the cost is minimised, and the level only says about what it is.
   */
  public ScenarioProgram(
      Uncertainty uncertainty, double[][] start, double[][] others, double level) {
    this.uncertainty = uncertainty;
    this.start = start;
    this.others = others;
    this.level = level;
    model = uncertainty.model();
    program =
        Program.withoutScenarios(
            model, start.length, level - DEPTH * (Math.abs(level) + model.typicalCost()));
    for (int j = 0; others.length > 0 && j < model.firstStage(); j++) {
      program.milp().setBounds(j, others[0][j], others[0][j]);
    }
    opened = new boolean[start.length];
    constants = new double[start.length][model.robustRows()];
    Arrays.stream(constants).forEach(own -> Arrays.fill(own, Double.NEGATIVE_INFINITY));
    program.milp().withLazyRows(this);
  }

  public Milp milp() {
    return program.milp();
  }

  /** The start, as values of the program's columns. */
  public double[] start() {
    return program.columns(start);
  }

  /** All policies, the others included. */
  public double[][] points(double[] solution) {
    return Stream.concat(Arrays.stream(program.points(solution)), Arrays.stream(others))
        .toArray(double[][]::new);
  }

  @Override
  public Optional<double[]> separate(Milp milp, double[] solution, Stop stop) {
    double cost = others.length > 0 ? level : program.worst(solution);
    double[][] points = points(solution);
    Attack attack = uncertainty.separate(points, cost, stop);
    if (attack.found() && scenarios++ < MOST_SCENARIOS) {
      add(attack.scenario(), points);
    }
    return Optional.empty();
  }

  public void add(double[] scenario) {
    add(scenario, start);
  }

  /**
   * Of the policies that served the scenario at the start: one that has none yet, or else the one
   * that it now violates least. So equal policies come apart, and the start stays feasible.
   */
  private int taker(double[] scenario, double[][] now) {
    double[] before =
        Arrays.stream(start).mapToDouble(p -> model.violation(p, scenario, level)).toArray();
    double served =
        Math.max(0, Arrays.stream(before).min().orElseThrow())
            + TIES * model.objectiveTolerance(level);
    return IntStream.range(0, start.length)
        .filter(k -> before[k] <= served)
        .boxed()
        .min(
            Comparator.comparingDouble(
                k ->
                    opened[k]
                        ? model.violation(now[k], scenario, level)
                        : Double.NEGATIVE_INFINITY))
        .orElse(0);
  }

  private void add(double[] scenario, double[][] now) {
    int k = taker(scenario, now);
    opened[k] = true;
    for (int r = 0; r < model.robustRows(); r++) {
      Form form = model.robustRow(r).form();
      double constant = form.coefficient(0, scenario);
      if (!form.certainCoefficients() || constant > constants[k][r]) {
        constants[k][r] = constant;
        program.addRow(milp(), k, r, scenario);
      }
    }
  }
}
