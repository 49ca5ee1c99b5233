package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A whole robust problem as one program, for policies whose cells are settled in advance. Its first
 * columns are the first stage and then each policy in turn.
 */
public final class RobustProgram {
  private static final double MEAN_WEIGHT = 0.05;

  private final Model model;
  private final int policies;
  private final Milp milp;
  private final double[] scratch;
  private double constant;
  private int theta = -1;
  private @Nullable WorstCaseSum cost;

  private RobustProgram(RobustProgram original) {
    model = original.model;
    policies = original.policies;
    milp = original.milp.copy();
    scratch = original.scratch;
    constant = original.constant;
    theta = original.theta;
    cost = original.cost;
  }

  /** The same program, for a caller that changes its {@link #milp}. */
  public RobustProgram copy() {
    return new RobustProgram(this);
  }

  private RobustProgram(Model model, List<Cell> cells) {
    milp = new Milp();
    this.model = model;
    policies = cells.size();
    scratch = new double[model.set().size()];
    for (int k = 0; k < policies; k++) {
      for (int j = k == 0 ? 0 : model.firstStage(); j < model.size(); j++) {
        milp.addColumn(model.lower(j), model.upper(j), model.integer(j), 0);
      }
    }
    for (int k = 0; k < policies; k++) {
      for (Constraint row : model.certainRows()) {
        if (k == 0 || row.form().lastVariable() >= model.firstStage()) {
          row.addTo(milp, columnsOf(k), scratch);
        }
      }
      for (int r = 1; r < model.robustRows(); r++) {
        if (!addAtWorstEnd(model.robustRow(r), k, cells.get(k))) {
          addRobustRow(model.robustRow(r), k, cells.get(k), -1);
        }
      }
    }
  }

  /**
   * One policy for each cell. The objective is the worst of their costs, with a little of their
   * mean: otherwise a search would see no gain until it had mended every cell that is nearly the
   * worst.
   */
  public static RobustProgram over(Model model, List<Cell> cells) {
    if (cells.size() == 1) {
      return weighted(model, cells.get(0), new double[] {1});
    }
    RobustProgram program = new RobustProgram(model, cells);
    program.theta =
        program.milp.addColumn(
            Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false, 1 - MEAN_WEIGHT);
    for (int k = 0; k < cells.size(); k++) {
      int own =
          program.milp.addColumn(
              Double.NEGATIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              false,
              MEAN_WEIGHT / cells.size());
      program.addRobustRow(model.robustRow(0), k, cells.get(k), own);
      program.milp.addEntry(own, 1);
      program.milp.addEntry(program.theta, -1);
      program.milp.endRow(Double.NEGATIVE_INFINITY, 0);
    }
    return program;
  }

  /**
   * Policies that each serve the whole cell, and the worst case of their weighted mean cost. The
   * best of them costs no more than that, and over a convex cell the best weights make the two
   * equal.
   */
  public static RobustProgram weighted(Model model, Cell cell, double[] weights) {
    RobustProgram program = new RobustProgram(model, Collections.nCopies(weights.length, cell));
    WorstCaseSum cost = new WorstCaseSum(program.milp, cell, RowTolerance.INNER);
    for (int k = 0; k < weights.length; k++) {
      cost.add(model.objective(), weights[k], program.columnsOf(k));
    }
    program.cost = cost;
    cost.resolve()
        .forEach(
            (column, a) -> {
              if (column == WorstCaseSum.ONE) {
                program.constant = a;
              } else {
                program.milp.setCost(column, a);
              }
            });
    return program;
  }

  /**
   * One policy for each cell, each at most {@code cap} there. The objective is one's cost in a
   * scenario.
   */
  public static RobustProgram cheapestAt(
      Model model, List<Cell> cells, double cap, int policy, double[] scenario) {
    RobustProgram program = new RobustProgram(model, cells);
    boolean capped = Double.isFinite(cap);
    program.theta = program.milp.addColumn(capped ? cap : 0, capped ? cap : 0, false, 0);
    for (int k = 0; capped && k < cells.size(); k++) {
      program.addRobustRow(model.robustRow(0), k, cells.get(k), program.theta);
    }
    Form cost = model.objective();
    program.constant = cost.coefficient(0, scenario);
    for (int e = 1; e < cost.entries(); e++) {
      program.milp.setCost(
          program.columnsOf(policy).applyAsInt(cost.variable(e)), cost.entry(e, scenario));
    }
    return program;
  }

  private IntUnaryOperator columnsOf(int k) {
    return j -> j < model.firstStage() ? j : j + k * (model.size() - model.firstStage());
  }

  /**
   * The common row with one parameter, which can only harm it or only help it, is that row in one
   * scenario. Returns false for any other.
   */
  private boolean addAtWorstEnd(Constraint row, int k, Cell cell) {
    Form form = row.form();
    if (form.support().length != 1) {
      return false;
    }
    boolean[] signs = new boolean[2];
    for (int e = 0; e < form.entries(); e++) {
      boolean positive = e == 0 || model.upper(form.variable(e)) > 0;
      boolean negative = e > 0 && model.lower(form.variable(e)) < 0;
      form.forEachSlope(
          e,
          (parameter, slope) -> {
            signs[slope > 0 ? 1 : 0] |= positive;
            signs[slope > 0 ? 0 : 1] |= negative;
          });
    }
    if (signs[0] && signs[1]) {
      return false;
    }
    scratch[form.support()[0]] = cell.end(form.support()[0], signs[1]);
    row.addTo(milp, columnsOf(k), scratch);
    return true;
  }

  /** The row's worst case is at most 0, or at most the column {@code theta} if there is one. */
  private void addRobustRow(Constraint row, int k, Cell cell, int theta) {
    Form form = row.form();
    RowTolerance allowed = theta < 0 ? row.allowed() : RowTolerance.INNER;
    // What each dual row is missed by adds up in this one.
    RowTolerance share =
        new RowTolerance(allowed.usual() / (1 + form.support().length), allowed.most());
    WorstCaseSum sum = new WorstCaseSum(milp, cell, share);
    sum.add(form, 1, columnsOf(k));
    Map<Integer, Double> worst = sum.resolve();
    worst.forEach((column, a) -> milp.addEntry(column, column == WorstCaseSum.ONE ? 0 : a));
    milp.addEntry(theta, theta < 0 ? 0 : -1);
    double hidden =
        IntStream.range(0, form.entries())
            .filter(e -> !form.certain(e))
            .mapToDouble(form::weight)
            .sum();
    milp.endRow(
        Double.NEGATIVE_INFINITY, -worst.getOrDefault(WorstCaseSum.ONE, 0.0), allowed, hidden);
  }

  public Milp milp() {
    return milp;
  }

  /** What a cost of the model exceeds the program's objective by. */
  public double constant() {
    return constant;
  }

  public double cost(double[] solution) {
    return milp.objective(solution) + constant;
  }

  /** The cost of the worst cell alone. */
  public double worst(double[] solution) {
    return theta < 0 ? cost(solution) : solution[theta];
  }

  /** The scenario that the multipliers of the LP relaxation point to, or null if that is none. */
  public double @Nullable [] scenario(double[] multipliers) {
    double[] scenario = cost == null ? null : cost.scenario(model.set().size(), multipliers);
    return scenario != null && model.set().contains(scenario, Tolerances.SCENARIO)
        ? scenario
        : null;
  }

  public double[][] points(double[] solution) {
    return IntStream.range(0, policies)
        .mapToObj(
            k ->
                IntStream.range(0, model.size())
                    .map(columnsOf(k))
                    .mapToDouble(c -> solution[c])
                    .toArray())
        .toArray(double[][]::new);
  }

  /** The points as values of the program's columns, and zero in those that duality added. */
  public double[] columns(double[][] points) {
    double[] values = new double[milp.columns()];
    for (int k = 0; k < policies; k++) {
      IntUnaryOperator columns = columnsOf(k);
      for (int j = 0; j < model.size(); j++) {
        values[columns.applyAsInt(j)] = points[k % points.length][j];
      }
    }
    return values;
  }

  /** By column, for a neighbourhood search: how far its variable lies outside the core. */
  public IntToDoubleFunction penalty(double @Nullable [] reduced) {
    if (reduced == null) {
      return column -> 1;
    }
    double typical = Arrays.stream(reduced).map(c -> Math.max(0, c)).average().orElse(0);
    int second = Math.max(1, model.size() - model.firstStage());
    return column -> {
      int j =
          column < model.firstStage()
              ? column
              : model.firstStage() + (column - model.firstStage()) % second;
      return Math.pow(typical > 0 ? 0.1 + Math.max(0, reduced[j]) / typical : 1, 2);
    };
  }
}
