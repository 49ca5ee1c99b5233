package io.kadapt.internal.formulation;

import static io.kadapt.internal.model.Problems.sum;

import io.kadapt.internal.format.FreshNames;
import io.kadapt.internal.model.Offsets;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.QuadraticRow;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A problem restated from given origins, in exact arithmetic. Each new coefficient is rounded once,
 * so it is as good as any datum, however much has cancelled in it.
 */
final class CentredProblem {
  private final Problem given;
  private final Origins origins;
  private final Map<String, Double> baselines = new HashMap<>();
  private final Map<String, Double> magnitudes = new HashMap<>();
  private final Map<Integer, Double> distances = new HashMap<>();
  private final boolean rounded;
  private final Problem problem;
  private double constant;
  private @Nullable Ranges ranges;

  CentredProblem(Problem given, Origins origins) {
    this.given = given;
    this.origins = origins;
    rounded =
        Stream.concat(given.rows().stream(), given.setRows().stream()).anyMatch(this::rounded);
    List<Row> rows = given.rows().stream().map(this::centred).toList();
    List<Term> objective = centredObjective(rows);
    boolean unchanged =
        rows.equals(given.rows())
            && objective.equals(given.objective())
            && given.variables().stream().allMatch(v -> origins.variable(v.index()) == 0)
            && given.parameters().stream().allMatch(p -> origins.parameter(p.index()) == 0);
    problem = unchanged ? given : build(rows, objective);
  }

  Problem problem() {
    return problem;
  }

  Offsets offsets() {
    return new Offsets(
        constant, baselines, magnitudes, distances, given.variables().size(), rounded);
  }

  private Problem build(List<Row> rows, List<Term> objective) {
    Problem.Builder builder = Problem.builder();
    for (Variable v : given.variables()) {
      builder.variable(v.name(), v.stage(), centred(v.domain(), origins.variable(v.index())));
    }
    for (Parameter p : given.parameters()) {
      builder.parameter(p.name(), centred(p.domain(), origins.parameter(p.index())));
      if (origins.parameter(p.index()) != 0 && !origins.pinned(p.index())) {
        distances.put(p.index(), Math.abs(origins.parameter(p.index())));
      }
    }
    FreshNames names = new FreshNames(given.setRows().stream().map(Row::name).toList());
    given.setRows().forEach(row -> addSetRow(builder, row, names));
    for (QuadraticRow row : given.quadraticRows()) {
      UnaryOperator<List<Term>> shifted = terms -> ExactSum.shifted(terms, origins).terms();
      builder.setRow(
          new QuadraticRow(
              row.name(),
              row.squares().stream().map(shifted).toList(),
              shifted.apply(row.linear()),
              row.box().stream()
                  .map(r -> new Row(r.name(), shifted.apply(r.terms()), r.relation()))
                  .toList()));
    }
    if (rounded) {
      addDistancesOfSetRows();
    }
    rows.forEach(row -> builder.row(row.name(), sum(row.terms()), row.relation(), 0));
    return builder.objective(given.sense(), sum(objective)).build();
  }

  private static Domain centred(Domain domain, double origin) {
    return new Domain(
        Decimals.plus(domain.lower(), -origin),
        Decimals.plus(domain.upper(), -origin),
        domain.integer());
  }

  /** Whether a row's far numbers, or the bounds of its far columns, carry round-off. */
  private boolean rounded(Row row) {
    return row.terms().stream().anyMatch(origins::changes)
        && row.terms().stream()
            .anyMatch(
                t ->
                    Decimals.computed(t.coefficient())
                        || (origins.variable(t.variable()) != 0
                            && rounded(given.variables().get(t.variable()).domain()))
                        || (origins.parameter(t.parameter()) != 0
                            && rounded(given.parameters().get(t.parameter()).domain())));
  }

  private static boolean rounded(Domain domain) {
    return Decimals.computed(domain.lower()) || Decimals.computed(domain.upper());
  }

  /** The absolute values that the origins give to these terms. */
  private double magnitude(List<Term> terms) {
    double sum = 0;
    for (Term t : terms) {
      if (origins.changes(t)) {
        double x = t.variable() == Term.NONE ? 1 : origins.variable(t.variable());
        sum += Math.abs(t.coefficient() * x) * size(t.parameter());
      }
    }
    return sum;
  }

  private double size(int parameter) {
    if (parameter == Term.NONE) {
      return 1;
    }
    Domain domain = given.parameters().get(parameter).domain();
    return DoubleStream.of(origins.parameter(parameter), domain.lower(), domain.upper())
        .filter(Double::isFinite)
        .map(Math::abs)
        .max()
        .orElseThrow();
  }

  private Row centred(Row row) {
    if (row.terms().stream().noneMatch(origins::changes)) {
      return row;
    }
    magnitudes.put(row.name(), magnitude(row.terms()));
    return new Row(row.name(), shifted(row.terms(), true), row.relation());
  }

  /**
   * A coefficient that cancels to the data's round-off would be taken for a direction, and a
   * constant for a scale.
   */
  private List<Term> shifted(List<Term> terms, boolean ofRow) {
    List<Term> shifted = ExactSum.shifted(terms, origins).terms();
    if (terms.stream().noneMatch(t -> Decimals.computed(t.coefficient())) && !rounded) {
      return shifted;
    }
    Map<List<Integer>, Double> added = new HashMap<>();
    for (Term t : terms) {
      double a = Math.abs(t.coefficient());
      added.merge(
          List.of(Term.NONE, t.variable()),
          a * Math.abs(origins.parameter(t.parameter())),
          Double::sum);
      added.merge(
          List.of(t.parameter(), Term.NONE),
          a * Math.abs(origins.variable(t.variable())),
          Double::sum);
    }
    added.put(List.of(Term.NONE, Term.NONE), ofRow ? magnitude(terms) / 2 : 0);
    return shifted.stream()
        .filter(
            t ->
                Math.abs(t.coefficient())
                    > Tolerances.DATA
                        * added.getOrDefault(List.of(t.parameter(), t.variable()), 0.0))
        .toList();
  }

  /** Round-off must not empty the set, so a rounded row is widened by it. */
  private void addSetRow(Problem.Builder builder, Row row, FreshNames names) {
    double magnitude = magnitude(row.terms());
    List<Term> terms =
        row.terms().stream().anyMatch(origins::changes) ? shifted(row.terms(), true) : row.terms();
    if (!rounded || magnitude == 0) {
      builder.setRow(row.name(), sum(terms), row.relation(), 0);
      return;
    }
    double widening = Tolerances.DATA * magnitude;
    if (row.relation() != Relation.AT_LEAST) {
      builder.setRow(row.name(), sum(terms), Relation.AT_MOST, widening);
    }
    if (row.relation() != Relation.AT_MOST) {
      String name = row.relation() == Relation.EQUAL ? names.fresh(row.name()) : row.name();
      builder.setRow(name, sum(terms), Relation.AT_LEAST, -widening);
    }
  }

  /**
   * A row's round-off and its widening move its continuous parameters. Each of those carries that
   * move into its other rows of the set, where the two add up.
   */
  private void addDistancesOfSetRows() {
    Map<Integer, Double> direct = new HashMap<>();
    for (Row row : given.setRows()) {
      double own = 2 * magnitude(row.terms());
      movable(row)
          .forEach(t -> direct.merge(t.parameter(), own / Math.abs(t.coefficient()), Math::max));
    }
    for (Row row : given.setRows()) {
      double own = 2 * magnitude(row.terms());
      double carried =
          movable(row).stream()
              .mapToDouble(t -> Math.abs(t.coefficient()) * direct.getOrDefault(t.parameter(), 0.0))
              .max()
              .orElse(0);
      double all = own + carried;
      if (all > 0) {
        movable(row)
            .forEach(
                t -> distances.merge(t.parameter(), all / Math.abs(t.coefficient()), Math::max));
      }
    }
  }

  private List<Term> movable(Row setRow) {
    return setRow.terms().stream()
        .filter(t -> t.parameter() != Term.NONE && t.coefficient() != 0)
        .filter(t -> !origins.pinned(t.parameter()))
        .filter(t -> !given.parameters().get(t.parameter()).domain().integer())
        .toList();
  }

  private List<Term> centredObjective(List<Row> rows) {
    boolean moved = given.objective().stream().anyMatch(origins::changes);
    magnitudes.put(Offsets.OBJECTIVE, magnitude(given.objective()));
    List<Term> terms = moved ? shifted(given.objective(), false) : given.objective();
    double[] costs = new double[given.variables().size()];
    terms.stream()
        .filter(t -> t.parameter() == Term.NONE && t.variable() != Term.NONE)
        .forEach(t -> costs[t.variable()] = t.coefficient());
    ExactSum sum = null;
    // Equal costs hide nothing, so they go only if there is a constant for them to cancel.
    for (boolean equal : new boolean[] {false, true}) {
      boolean cancels = sum != null || terms.stream().anyMatch(CentredProblem::constant);
      for (Row row : equal && !cancels ? List.<Row>of() : rows) {
        double baseline = baselines.containsKey(row.name()) ? 0 : baseline(row, costs, equal);
        if (baseline != 0 && bounded(row)) {
          sum = sum == null ? ExactSum.of(terms) : sum;
          subtract(row, baseline, sum, costs);
        }
      }
    }
    if (sum == null && !moved) {
      return terms;
    }
    List<Term> all = sum == null ? terms : sum.terms();

    constant = all.stream().filter(CentredProblem::constant).mapToDouble(Term::coefficient).sum();
    return all.stream().filter(t -> !constant(t)).toList();
  }

  /**
   * Without their baseline, costs that were equal but for round-off would differ in full. Along a
   * ray, that would make a level objective fall.
   */
  private boolean bounded(Row row) {
    Ranges implied = ranges == null ? new Ranges(given) : ranges;
    ranges = implied;
    return row.terms().stream()
        .allMatch(t -> t.variable() == Term.NONE || Double.isFinite(implied.width(t.variable())));
  }

  private static boolean constant(Term term) {
    return term.parameter() == Term.NONE && term.variable() == Term.NONE;
  }

  private void subtract(Row row, double baseline, ExactSum objective, double[] costs) {
    baselines.put(row.name(), baseline);
    for (Term t : row.terms()) {
      int j = t.variable();
      objective.add(
          Term.NONE, j, Decimals.exact(-baseline).multiply(Decimals.exact(t.coefficient())));
      if (j != Term.NONE) {
        if (Math.abs(objective.certain(j).doubleValue()) <= Tolerances.DATA * Math.abs(costs[j])) {
          objective.add(Term.NONE, j, objective.certain(j).negate());
        }
        costs[j] = objective.certain(j).doubleValue();
      }
    }
  }

  /**
   * The multiple of a certain equality that makes up nearly all of its variables' costs, or 0.
   * Every plan pays it, and it would hide the differences that decide.
   */
  private static double baseline(Row row, double[] costs, boolean equal) {
    if (row.relation() != Relation.EQUAL) {
      return 0;
    }
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (Term t : row.terms()) {
      if (t.parameter() != Term.NONE) {
        return 0;
      }
      if (t.variable() != Term.NONE) {
        least = Math.min(least, costs[t.variable()] / t.coefficient());
        most = Math.max(most, costs[t.variable()] / t.coefficient());
      }
    }
    return least <= most
            && (equal || least < most)
            && Math.abs(least) > Origins.FAR * (most - least)
        ? least
        : 0;
  }
}
