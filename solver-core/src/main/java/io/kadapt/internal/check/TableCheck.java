package io.kadapt.internal.check;

import io.kadapt.WorstCase;
import io.kadapt.internal.adversary.ExactSearch.Plane;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.numeric.Dyadic;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/**
 * Judges policies in every row of a table. Each plane is summed exactly and then evaluated in
 * floating point, and again exactly wherever round-off could decide whether a policy is usable.
 */
public final class TableCheck {
  private static final int MOST_NAMED = 5;

  /** A plane over the table's boxes, at the corner where it is highest. */
  private final class Highest {
    private final Plane plane;
    private final int[] parameters;
    private final double[] slopes;
    private final double constant;
    private final double error;

    Highest(Plane plane) {
      this.plane = plane;
      parameters = plane.slopes().keySet().stream().mapToInt(p -> p).sorted().toArray();
      slopes =
          Arrays.stream(parameters)
              .mapToDouble(p -> plane.slopes().getOrDefault(p, Dyadic.ZERO).toDouble())
              .toArray();
      constant = plane.constant().toDouble();
      double magnitude = Math.abs(constant);
      for (int s = 0; s < slopes.length; s++) {
        magnitude += Math.abs(slopes[s]) * model.set().reach(parameters[s]);
      }
      error = Tolerances.sumError(3 * slopes.length + 2, magnitude);
    }

    double at(int row) {
      double[] centre = table.centre(row);
      double sum = constant;
      for (int s = 0; s < slopes.length; s++) {
        sum += slopes[s] * table.boxes().end(centre, parameters[s], slopes[s]);
      }
      return sum;
    }

    double[] corner(int row) {
      double[] corner = table.centre(row).clone();
      for (int s = 0; s < slopes.length; s++) {
        corner[parameters[s]] = table.boxes().end(table.centre(row), parameters[s], slopes[s]);
      }
      return corner;
    }

    boolean exceeds(int row, double limit) {
      double value = at(row);
      return (Math.abs(value - limit) > error ? value : ExactPolicy.at(plane, corner(row))) > limit;
    }
  }

  private final Formulation formulation;
  private final Model model;
  private final TableRows table;

  TableCheck(Formulation formulation) {
    this.formulation = formulation;
    model = formulation.model();
    table = model.set().table().orElseThrow();
  }

  /** A row of the table as people find it, such as "line 14 (2026-01-13)". */
  public static String place(Problem problem, int row) {
    ScenarioTable given = problem.table().orElseThrow().table();
    return "line "
        + given.line(row)
        + (given.label(row).isEmpty() ? "" : " (" + given.label(row) + ")");
  }

  /** Several rows, of which a long list gives only the first. */
  public static String places(Problem problem, int[] rows) {
    return Arrays.stream(rows)
            .limit(MOST_NAMED)
            .mapToObj(i -> place(problem, i))
            .collect(Collectors.joining(", "))
        + (rows.length > MOST_NAMED ? " and " + (rows.length - MOST_NAMED) + " more" : "");
  }

  /** By row, the least θ of a usable policy, or +∞. {@code chosen} receives that policy. */
  double[] costs(List<ExactPolicy> policies, int[] chosen) {
    double[] costs = new double[table.size()];
    Arrays.fill(costs, Double.POSITIVE_INFINITY);
    for (int k = 0; k < policies.size(); k++) {
      ExactPolicy policy = policies.get(k);
      if (policies.indexOf(policy) < k) {
        continue;
      }
      Highest cost = new Highest(policy.costPlane());
      List<Highest> sides = policy.sides().stream().map(side -> new Highest(side.plane())).toList();
      for (int i = 0; i < costs.length; i++) {
        double own = cost.at(i);
        if (own < costs[i] && broken(policy, sides, i) < 0) {
          costs[i] = own;
          chosen[i] = k;
        }
      }
    }
    return costs;
  }

  WorstCase judge(List<ExactPolicy> policies) {
    int[] chosen = new int[table.size()];
    double[] costs = costs(policies, chosen);
    int worst = TableRows.dearest(costs);
    if (costs[worst] == Double.POSITIVE_INFINITY) {
      return unserved(costs, policies);
    }
    ExactPolicy policy = policies.get(chosen[worst]);
    double[] corner = new Highest(policy.costPlane()).corner(worst);
    return new WorstCase(
        OptionalDouble.of(
            table.tail() == 0
                ? policy.objective(corner)
                : formulation.objective(model.cost(table.measure(costs)))),
        formulation.scenario(corner),
        List.of(),
        policy.binding(corner));
  }

  private String box(int[] rows) {
    return (table.hasMargin() ? "the whole box around " : "") + places(formulation.given(), rows);
  }

  /** The first of a policy's sides that a row's box breaks, or −1. */
  private static int broken(ExactPolicy policy, List<Highest> sides, int row) {
    for (int s = 0; s < sides.size(); s++) {
      if (sides.get(s).exceeds(row, policy.sides().get(s).tolerance())) {
        return s;
      }
    }
    return -1;
  }

  private WorstCase unserved(double[] costs, List<ExactPolicy> policies) {
    int[] rows =
        Arrays.stream(table.all()).filter(i -> costs[i] == Double.POSITIVE_INFINITY).toArray();
    List<String> faults = new ArrayList<>();
    faults.add("No policy serves %s of the table.".formatted(box(rows)));
    for (int k = 0; k < policies.size(); k++) {
      ExactPolicy policy = policies.get(k);
      List<Highest> sides = policy.sides().stream().map(side -> new Highest(side.plane())).toList();
      faults.add(
          "In %s, policy %d violates row '%s'."
              .formatted(
                  place(formulation.given(), rows[0]),
                  k,
                  policy.sides().get(broken(policy, sides, rows[0])).row()));
    }
    return new WorstCase(
        OptionalDouble.empty(), formulation.scenario(table.centre(rows[0])), faults);
  }
}
