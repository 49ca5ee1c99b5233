package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a problem's rows and objective into constraints in model units. */
final class RowCompiler {
  /** The objective, what 1 of it is in the user's terms, and how finely it is told apart. */
  record Objective(Constraint constraint, double unit, CostScale scale) {}

  /** A row, and the one or two constraints that state it. */
  record Sides(Model.CompiledRow row, List<Constraint> constraints) {}

  private final UncertaintySet set;
  private final Offsets offsets;
  private final double[] unitByIndex;
  private final int[] position;
  private final double[] reach;
  private final boolean[] integer;

  /** {@code reach} and {@code integer} are by place in a point, which {@code position} gives. */
  RowCompiler(
      UncertaintySet set,
      Offsets offsets,
      double[] unitByIndex,
      int[] position,
      double[] reach,
      boolean[] integer) {
    this.set = set;
    this.offsets = offsets;
    this.unitByIndex = unitByIndex;
    this.position = position;
    this.reach = reach;
    this.integer = integer;
  }

  /** The unit of each of a problem's variables, by index. */
  static double[] units(Problem problem, UncertaintySet set, Offsets offsets) {
    List<Domain> domains = problem.variables().stream().map(Variable::domain).toList();
    double[] whole = domains.stream().mapToDouble(d -> d.integer() ? 1 : 0).toArray();
    return ColumnUnits.of(
        domains,
        problem.rows().stream()
            .map(row -> sizes(row.terms(), row.relation(), set, offsets.noise(row, whole)))
            .toList(),
        sizes(problem.objective(), Relation.EQUAL, set, 0));
  }

  Objective objective(Problem problem) {
    List<Term> prices = scaled(problem.objective());
    TermSizes sizes = TermSizes.of(new Form(prices, 1, set), reach, integer, set);
    double unit = (problem.sense() == Sense.MAXIMISE ? -1 : 1) * sizes.unit();
    Constraint cost = sizes.constraint("objective", new Form(prices, 1 / unit, set), false, 0, 0);
    double lost =
        offsets.magnitude(
            new Row(Offsets.OBJECTIVE, problem.objective(), Relation.EQUAL), unitByIndex);
    return new Objective(
        cost,
        unit,
        CostScale.of(
            cost.form(), set, cost.size(), offsets.objective() / unit, lost / sizes.unit()));
  }

  /**
   * An equality takes two constraints if it is uncertain or widened. A row is widened where
   * centring has taken out large numbers whose round-off must rule out no policy.
   */
  Sides compile(Row row) {
    List<Term> terms = scaled(row.terms());
    TermSizes sizes = TermSizes.of(new Form(terms, 1, set), reach, integer, set);
    double factor = (row.relation() == Relation.AT_LEAST ? -1 : 1) / sizes.unit();
    double lost = offsets.magnitude(row, unitByIndex) / sizes.unit();
    double noise = Tolerances.DATA * offsets.leastMagnitude(row) / sizes.unit();
    sizes = sizes.blurredBy(noise);
    double rounded = offsets.roundedMagnitude(row, unitByIndex) / sizes.unit();
    double widening = sizes.widening(rounded);
    Form form = widened(terms, factor, widening, rounded);
    boolean equality = row.relation() == Relation.EQUAL;
    boolean whole = equality && form.certain() && widening == 0;
    Constraint constraint = sizes.constraint(row.name(), form, whole, lost, widening);
    return new Sides(
        new Model.CompiledRow(row, constraint, factor, widening),
        whole || !equality
            ? List.of(constraint)
            : List.of(
                constraint,
                sizes.constraint(
                    row.name(),
                    widened(terms, -factor, widening, rounded),
                    false,
                    lost,
                    widening)));
  }

  /** Round-off that is too small to widen the row for stays in its weight, for the proofs. */
  private Form widened(List<Term> terms, double factor, double widening, double rounded) {
    Term room = new Term(-widening / factor, Term.NONE, Term.NONE);
    return widening == 0
        ? new Form(terms, factor, set, rounded)
        : new Form(Stream.concat(terms.stream(), Stream.of(room)).toList(), factor, set);
  }

  /** The terms by place in a point, with variables and parameters in model units. */
  private List<Term> scaled(List<Term> terms) {
    List<Term> scaled = new ArrayList<>(terms.size());
    for (Term t : terms) {
      boolean constant = t.variable() == Term.NONE;
      scaled.add(
          new Term(
              inSetUnits(t, set) * (constant ? 1 : unitByIndex[t.variable()]),
              t.parameter(),
              constant ? Term.NONE : position[t.variable()]));
    }
    return scaled;
  }

  private static double inSetUnits(Term term, UncertaintySet set) {
    return term.coefficient() * (term.parameter() == Term.NONE ? 1 : set.unit(term.parameter()));
  }

  private static ColumnUnits.RowSizes sizes(
      List<Term> terms, Relation relation, UncertaintySet set, double noise) {
    List<Term> scaled =
        terms.stream().map(t -> new Term(inSetUnits(t, set), t.parameter(), t.variable())).toList();
    Form form = new Form(scaled, 1, set);
    int[] entries = IntStream.range(1, form.entries()).filter(e -> form.weight(e) > 0).toArray();
    return new ColumnUnits.RowSizes(
        Arrays.stream(entries).map(form::variable).toArray(),
        Arrays.stream(entries).mapToDouble(form::weight).toArray(),
        form.weight(0),
        noise,
        (relation != Relation.AT_LEAST && form.extreme(0, set, true) > 0)
            || (relation != Relation.AT_MOST && form.extreme(0, set, false) < 0));
  }
}
