package io.kadapt.internal.simulate;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.List;

/**
 * The second stage in one scenario, as a program in the steps away from an origin. A step, a row
 * and the objective each have a unit that is a power of two, so the program is well scaled wherever
 * the user's numbers lie.
 */
final class SecondStageProgram {
  /** Most of a row may be big-Ms or penalties, so its unit stays this near its smallest term. */
  private static final double MOST_OVER_SMALLEST = 1000;

  /** Of a row's tolerance, what is left to the solver however far the row is widened. */
  static final double SOLVER_SHARE = 1.0 / 64;

  private final Problem problem;
  private final double[] scenario;
  private final double[] origin;
  private final double[] unit;

  /** Both by the problem's indices. A variable whose unit is zero stays at the origin. */
  SecondStageProgram(Problem problem, double[] scenario, double[] origin, double[] unit) {
    this.problem = problem;
    this.scenario = scenario;
    this.origin = origin;
    this.unit = unit;
  }

  /**
   * The program, with each row widened by a share of its tolerance. A row without a step is left
   * out, for the caller to judge.
   */
  Milp milp(double[] tolerances, double widening) {
    Milp milp = new Milp();
    int[] column = new int[unit.length];
    for (Variable v : problem.variables()) {
      int j = v.index();
      if (unit[j] > 0) {
        Domain bounds = ProblemScale.bounds(v);
        column[j] =
            milp.addColumn(
                (bounds.lower() - origin[j]) / unit[j],
                (bounds.upper() - origin[j]) / unit[j],
                bounds.integer(),
                0);
      }
    }
    Steps costs = steps(problem.objective());
    double costUnit = (problem.sense() == Sense.MAXIMISE ? -1 : 1) * costs.unit();
    for (int e = 0; e < costs.count; e++) {
      milp.setCost(column[costs.variables[e]], costs.sizes[e] / costUnit);
    }
    for (int i = 0; i < tolerances.length; i++) {
      Row row = problem.rows().get(i);
      Steps steps = steps(row.terms());
      if (steps.count == 0) {
        continue;
      }
      double rowUnit = steps.unit();
      for (int e = 0; e < steps.count; e++) {
        milp.addEntry(column[steps.variables[e]], steps.sizes[e] / rowUnit);
      }
      Sum atOrigin = Sum.of(row.terms(), origin, scenario);
      double side = -atOrigin.value() / rowUnit;
      double tolerance = tolerances[i] / rowUnit;
      // The data's own round-off must not decide whether a whole number fits.
      double noise = Math.min(Tolerances.DATA * atOrigin.magnitude() / rowUnit, tolerance / 2);
      double width = Math.max(widening * tolerance, noise > Tolerances.FEASIBILITY ? noise : 0);
      milp.endRow(
          row.relation() == Relation.AT_MOST ? Double.NEGATIVE_INFINITY : side - width,
          row.relation() == Relation.AT_LEAST ? Double.POSITIVE_INFINITY : side + width,
          new RowTolerance(
              Math.min(RowTolerance.INNER.usual(), SOLVER_SHARE * tolerance), tolerance),
          0);
    }
    return milp;
  }

  boolean hasSteps(Row row) {
    return steps(row.terms()).count > 0;
  }

  /** By variable, what one step adds to the objective. */
  double[] stepCosts() {
    Steps steps = steps(problem.objective());
    double[] costs = new double[unit.length];
    for (int e = 0; e < steps.count; e++) {
      costs[steps.variables[e]] = steps.sizes[e];
    }
    return costs;
  }

  /** A solution of the program, by the problem's indices and in its units. */
  double[] point(double[] steps) {
    double[] point = origin.clone();
    int column = 0;
    for (Variable v : problem.variables()) {
      int j = v.index();
      if (unit[j] > 0) {
        double value = origin[j] + unit[j] * steps[column++];
        Domain bounds = ProblemScale.bounds(v);
        point[j] = Math.min(bounds.upper(), Math.max(bounds.lower(), value)) + 0.0;
      }
    }
    return point;
  }

  /** A problem's terms are sorted by variable. */
  private Steps steps(List<Term> terms) {
    Steps steps = new Steps(terms.size());
    for (int t = 0; t < terms.size(); ) {
      int j = terms.get(t).variable();
      Sum coefficient = new Sum();
      for (; t < terms.size() && terms.get(t).variable() == j; t++) {
        int p = terms.get(t).parameter();
        coefficient.add(terms.get(t).coefficient(), p == Term.NONE ? 1 : scenario[p]);
      }
      // A coefficient that cancels leaves round-off, which a solver would take as a direction.
      if (j != Term.NONE
          && unit[j] > 0
          && Math.abs(coefficient.value()) > Tolerances.DATA * coefficient.magnitude()) {
        steps.variables[steps.count] = j;
        steps.sizes[steps.count++] = coefficient.value() * unit[j];
      }
    }
    return steps;
  }

  /** What one step of each variable adds to a row or to the objective. */
  private static final class Steps {
    final int[] variables;
    final double[] sizes;
    int count;

    Steps(int most) {
      variables = new int[most];
      sizes = new double[most];
    }

    double unit() {
      double[] sorted = Arrays.stream(sizes, 0, count).map(Math::abs).sorted().toArray();
      double largest = count == 0 ? 1 : sorted[count - 1];
      double smallest =
          Arrays.stream(sorted).filter(s -> s > Tolerances.RESIDUE * largest).findFirst().orElse(1);
      double typical = count == 0 ? 1 : Math.max(smallest, sorted[(count - 1) / 2]);
      return Math.scalb(1.0, Math.getExponent(Math.min(typical, MOST_OVER_SMALLEST * smallest)));
    }
  }
}
