package io.kadapt.internal.formulation;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Problem;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** The value from which each variable and parameter is counted. Most are zero. Immutable. */
final class Origins {
  /** A column is far from zero at this many times its range, or the square times its resolution. */
  static final double FAR = 16;

  private final Problem problem;
  private final double[] variables;
  private final double[] parameters;

  private Origins(Problem problem, double[] variables, double[] parameters) {
    this.problem = problem;
    this.variables = variables;
    this.parameters = parameters;
  }

  /** Zero, but for the parameters whose bounds are equal. */
  static Origins ofPinned(Problem problem) {
    return new Origins(
        problem,
        new double[problem.variables().size()],
        problem.parameters().stream()
            .mapToDouble(p -> pinned(p.domain()) ? p.domain().lower() : 0)
            .toArray());
  }

  private static boolean pinned(Domain domain) {
    return domain.lower() == domain.upper()
        && (!domain.integer() || domain.lower() == Math.rint(domain.lower()));
  }

  boolean pinned(int parameter) {
    return parameter != Term.NONE && pinned(problem.parameters().get(parameter).domain());
  }

  double variable(int index) {
    return index == Term.NONE ? 0 : variables[index];
  }

  double parameter(int index) {
    return index == Term.NONE ? 0 : parameters[index];
  }

  boolean changes(Term term) {
    return variable(term.variable()) != 0
        || parameter(term.parameter()) != 0
        || pinned(term.parameter());
  }

  /** These origins, moved to the columns that are still far in the problem that they centre. */
  Optional<Origins> refined(Problem centred) {
    Ranges ranges = new Ranges(centred);
    double[] x = variables.clone();
    double[] z = parameters.clone();
    problem
        .variables()
        .forEach(v -> x[v.index()] = moved(x[v.index()], v.domain(), ranges, v.index()));
    problem
        .parameters()
        .forEach(
            p ->
                z[p.index()] =
                    moved(z[p.index()], p.domain(), ranges, ranges.ofParameter(p.index())));
    if (changedTo(x, z).isEmpty()) {
      ApparentOrigins.of(centred, ranges)
          .forEach(
              (j, place) ->
                  x[j] =
                      near(
                          x[j] + place.value(),
                          place.scale(),
                          problem.variables().get(j).domain()));
    }
    return changedTo(x, z);
  }

  private static double moved(double origin, Domain domain, Ranges ranges, int column) {
    double nearest = ranges.nearest(column);
    double declared = domain.upper() - domain.lower();
    // A switch's offset times its big-M would pass for the scale of the row.
    double distance =
        domain.integer() && declared == 1 && !ranges.parameter(column) ? 0 : FAR * declared;
    if (declared > 0 && Math.max(domain.lower(), -domain.upper()) > distance) {
      return domain.lower();
    }
    // Propagation can close a continuous variable's range to a point, which says nothing of the
    // column's scale.
    double implied = domain.integer() ? Math.max(1, ranges.width(column)) : ranges.width(column);
    boolean telling =
        domain.integer()
            || (ranges.parameter(column) && implied > Tolerances.RESIDUE * Math.abs(nearest));
    double step = telling && Double.isFinite(implied) ? implied : FAR * ranges.resolution(column);
    boolean far = Math.abs(nearest) > FAR * Math.max(step, Double.isFinite(implied) ? implied : 0);
    double end = Double.isFinite(implied) && nearest < 0 ? nearest - ranges.width(column) : nearest;
    return far ? near(origin + end, step / (FAR * FAR), domain) : origin;
  }

  /** These origins, with each variable counted from near its value, as far as its step is less. */
  Optional<Origins> at(ToDoubleFunction<Variable> value, ToDoubleFunction<Variable> step) {
    double[] x = variables.clone();
    for (Variable v : problem.variables()) {
      double own = value.applyAsDouble(v);
      if (Math.abs(own - x[v.index()]) > step.applyAsDouble(v)) {
        x[v.index()] = near(own, step.applyAsDouble(v), v.domain());
      }
    }
    return changedTo(x, parameters);
  }

  /** A bound if one is that near, so that a column which starts at it then starts at zero. */
  private static double near(double value, double step, Domain domain) {
    if (domain.integer()) {
      return Math.rint(value);
    }
    return Math.abs(value - domain.lower()) <= step
        ? domain.lower()
        : Math.abs(value - domain.upper()) <= step ? domain.upper() : Decimals.rounded(value, step);
  }

  private Optional<Origins> changedTo(double[] x, double[] z) {
    return Arrays.equals(x, variables) && Arrays.equals(z, parameters)
        ? Optional.empty()
        : Optional.of(new Origins(problem, x, z));
  }
}
