package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.RowTolerance;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Builds the robust counterpart for policies that each serve one cell of a region, by duality. */
public final class RobustProgram {
  private static final double MEAN_WEIGHT = 0.05;

  private final Model model;
  private final Program program;
  private final Milp milp;
  private final double[] scratch;
  private final Cones cones = new Cones();

  private RobustProgram(Model model, List<Cell> cells) {
    this.model = model;
    program = Program.started(model, cells.size());
    milp = program.milp;
    scratch = new double[model.set().size()];
    for (int k = 0; k < cells.size(); k++) {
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
  public static Program over(Model model, List<Cell> cells) {
    if (cells.size() == 1) {
      return weighted(model, cells.get(0), new double[] {1});
    }
    RobustProgram builder = new RobustProgram(model, cells);
    Milp milp = builder.milp;
    int theta = milp.addFreeColumn(1 - MEAN_WEIGHT);
    for (int k = 0; k < cells.size(); k++) {
      int own = milp.addFreeColumn(MEAN_WEIGHT / cells.size());
      builder.addRobustRow(model.robustRow(0), k, cells.get(k), own);
      milp.addEntry(own, 1);
      milp.addEntry(theta, -1);
      milp.endRow(Double.NEGATIVE_INFINITY, 0);
    }
    builder.program.theta = theta;
    builder.program.exact = false;
    return builder.program;
  }

  /** One policy that guards against every parameter at its worst at once (Soyster). */
  public static Program overBox(Model model, MilpSolver solver, Stop stop) {
    return over(model, List.of(Cell.box(model.set(), solver, stop)));
  }

  /**
   * Policies that each serve the whole cell, and the worst case of their weighted mean cost. The
   * best of them costs no more than that, and over a convex cell the best weights make the two
   * equal.
   */
  public static Program weighted(Model model, Cell cell, double[] weights) {
    RobustProgram builder = new RobustProgram(model, Collections.nCopies(weights.length, cell));
    Program program = builder.program;
    WorstCaseSum cost = new WorstCaseSum(program.milp, cell, RowTolerance.INNER);
    for (int k = 0; k < weights.length; k++) {
      cost.add(model.objective(), weights[k], program.columnsOf(k));
    }
    Map<Integer, Double> worst = cost.resolve();
    program.constant = Objects.requireNonNullElse(worst.remove(WorstCaseSum.ONE), 0.0);
    worst.forEach(program.milp::setCost);
    builder.cones.add(program.milp, cost.cones, worst, OptionalDouble.empty());
    program.scenario = multipliers -> Optional.of(cost.scenario(model.set().size(), multipliers));
    program.exact = cell.exact();
    return program;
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
    row.addTo(milp, program.columnsOf(k), scratch);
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
    sum.add(form, 1, program.columnsOf(k));
    Map<Integer, Double> worst = sum.resolve();
    cones.add(
        milp,
        sum.cones,
        worst,
        theta < 0 ? OptionalDouble.of(row.tolerance()) : OptionalDouble.empty());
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
}
