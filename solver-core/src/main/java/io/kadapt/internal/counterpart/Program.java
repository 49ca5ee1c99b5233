package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A whole problem as one program, for policies whose parts of the set are settled in advance. Its
 * first columns are the first stage and then each policy in turn.
 */
public final class Program {
  /** What the old objective still counts for, beside the cost on one day. */
  private static final double TIE_BREAK = 0.002;

  final Model model;
  final int policies;
  final Milp milp;
  double constant;

  /** The column of the worst policy's cost, if the objective is more than that; otherwise −1. */
  int theta = -1;

  boolean exact = true;
  Function<double[], Optional<double[]>> scenario = multipliers -> Optional.empty();

  Program(Model model, int policies, Milp milp) {
    this.model = model;
    this.policies = policies;
    this.milp = milp;
  }

  /** With the columns and the certain rows. */
  static Program started(Model model, int policies) {
    Program program = new Program(model, policies, new Milp());
    for (int k = 0; k < policies; k++) {
      for (int j = k == 0 ? 0 : model.firstStage(); j < model.size(); j++) {
        program.milp.addColumn(model.lower(j), model.upper(j), model.integer(j), 0);
      }
    }
    for (int k = 0; k < policies; k++) {
      for (Constraint row : model.certainRows()) {
        if (k == 0 || row.form().lastVariable() >= model.firstStage()) {
          row.addTo(program.milp, program.columnsOf(k), new double[0]);
        }
      }
    }
    return program;
  }

  /** With just the certain rows. It minimises a worst cost of at least {@code floor}. */
  public static Program withoutScenarios(Model model, int policies, double floor) {
    Program program = started(model, policies);
    program.theta = program.milp.addColumn(floor, Double.POSITIVE_INFINITY, false, 1);
    return program;
  }

  /** Adds one policy's robust row in one scenario, to such a program or a copy of it. */
  public void addRow(Milp target, int policy, int robustRow, double[] scenario) {
    target.addEntry(theta, robustRow == 0 ? -1 : 0);
    Constraint row = model.robustRow(robustRow);
    (robustRow == 0 ? row.within(RowTolerance.INNER) : row)
        .addTo(target, columnsOf(policy), scenario);
  }

  /** The same program, for a caller that changes its {@link #milp} or solves it. */
  public Program copy() {
    Program copy = new Program(model, policies, milp.copy());
    copy.constant = constant;
    copy.theta = theta;
    copy.exact = exact;
    copy.scenario = scenario;
    return copy;
  }

  /** A copy that minimises one policy's cost on a day, at a cost of at most {@code cap}. */
  public Program cheapestAt(int policy, double[] day, double cap) {
    Program tie = copy();
    if (theta >= 0) {
      tie.milp.setBounds(theta, milp.lower(theta), cap);
    } else if (Double.isFinite(cap)) {
      IntStream.range(0, milp.columns()).forEach(j -> tie.milp.addEntry(j, milp.cost(j)));
      tie.milp.endRow(Double.NEGATIVE_INFINITY, cap - constant);
    }
    for (int j = 0; j < milp.columns(); j++) {
      tie.milp.setCost(j, theta < 0 || j == theta ? 0 : TIE_BREAK * milp.cost(j));
    }
    Form cost = model.objective();
    for (int e = 1; e < cost.entries(); e++) {
      tie.milp.setCost(columnsOf(policy).applyAsInt(cost.variable(e)), cost.entry(e, day));
    }
    return tie;
  }

  /** From a variable to its column in one policy. */
  public IntUnaryOperator columnsOf(int k) {
    return j -> j < model.firstStage() ? j : j + k * (model.size() - model.firstStage());
  }

  /** Whether it guards against the set itself and not a larger one, so that its bounds hold. */
  public boolean exact() {
    return exact;
  }

  /** The scenario of the set that the multipliers of the LP relaxation point to, if any. */
  public Optional<double[]> scenario(double[] multipliers) {
    return scenario.apply(multipliers).filter(z -> model.set().contains(z, Tolerances.SCENARIO));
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
