package io.kadapt.oracle;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;

/** A unit for each row, continuous column and parameter of a problem, and for its objective. */
record Units(
    Problem original,
    Problem converted,
    double objective,
    double[] columns,
    double[] parameters,
    Map<String, Double> rows) {
  /** Each is drawn by itself from 1e-6 to 1e9. A row named "cents…" is one whose 1 is a cent. */
  static Units draw(Problem problem, SplittableRandom random) {
    return of(problem, () -> unit(random), 0.01);
  }

  static Units ones(Problem problem) {
    return of(problem, () -> 1, 1);
  }

  private static Units of(Problem problem, DoubleSupplier next, double cent) {
    double[] columns =
        problem.variables().stream()
            .mapToDouble(v -> v.domain().integer() ? 1 : next.getAsDouble())
            .toArray();
    double[] parameters =
        problem.parameters().stream()
            .mapToDouble(z -> z.domain().integer() ? 1 : next.getAsDouble())
            .toArray();
    Problem.Builder builder = Problem.builder();
    problem
        .variables()
        .forEach(v -> builder.variable(v.name(), v.stage(), times(columns[v.index()], v.domain())));
    problem
        .parameters()
        .forEach(z -> builder.parameter(z.name(), times(parameters[z.index()], z.domain())));
    BiFunction<List<Term>, Double, Expression> convert =
        (terms, factor) -> {
          Expression sum = Expression.sum();
          for (Term t : terms) {
            double column = t.variable() < 0 ? 1 : columns[t.variable()];
            double parameter = t.parameter() < 0 ? 1 : parameters[t.parameter()];
            sum.plus(
                new Term(
                    t.coefficient() * factor / column / parameter, t.parameter(), t.variable()));
          }
          return sum;
        };
    Map<String, Double> rows = new HashMap<>();
    for (Row row : problem.rows()) {
      double unit = row.name().startsWith("cents") ? cent : next.getAsDouble();
      rows.put(row.name(), unit);
      builder.row(row.name(), convert.apply(row.terms(), unit), row.relation(), 0);
    }
    for (Row row : problem.setRows()) {
      builder.setRow(row.name(), convert.apply(row.terms(), next.getAsDouble()), row.relation(), 0);
    }
    double objective = next.getAsDouble();
    builder.objective(problem.sense(), convert.apply(problem.objective(), objective));
    return new Units(problem, builder.build(), objective, columns, parameters, rows);
  }

  private static double unit(SplittableRandom random) {
    return Math.pow(10, random.nextBoolean() ? random.nextInt(-6, 10) : random.nextDouble(-6, 9));
  }

  private static Domain times(double unit, Domain domain) {
    return new Domain(unit * domain.lower(), unit * domain.upper(), domain.integer());
  }

  /** A reported objective as a cost in the original units. */
  double cost(double reported) {
    return (original.sense() == Sense.MINIMISE ? reported : -reported) / objective;
  }

  /** Each policy with the first stage, by index, in the original units. */
  List<double[]> points(Plan plan) {
    return plan.policies().stream()
        .map(
            policy ->
                original.variables().stream()
                    .mapToDouble(
                        v ->
                            (v.stage() == Stage.FIRST ? plan.firstStage() : policy)
                                    .getOrDefault(v.name(), 0.0)
                                / columns[v.index()])
                    .toArray())
        .toList();
  }

  Plan plan(List<long[]> points) {
    return new Plan(
        values(points.get(0), Stage.FIRST),
        points.stream().map(p -> values(p, Stage.SECOND)).toList());
  }

  private Map<String, Double> values(long[] point, Stage stage) {
    return original.variables().stream()
        .filter(v -> v.stage() == stage)
        .collect(Collectors.toMap(Variable::name, v -> point[v.index()] * columns[v.index()]));
  }
}
