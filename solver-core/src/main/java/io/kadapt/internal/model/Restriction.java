package io.kadapt.internal.model;

import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A smaller model in which some variables are held. It lacks them, the rows that can then never
 * bind, and the parameters that then touch nothing. Each of its plans is one of the whole model.
 */
public final class Restriction {
  private final Model whole;
  private final double[] held;
  private final Problem.Builder builder = Problem.builder();

  /** By index in the whole problem: the index here, or {@link Term#NONE}. */
  private final int[] variableIndex;

  private final int[] parameterIndex;
  private final Model model;

  /**
   * Throws {@link java.util.concurrent.CancellationException} if {@code stop} comes first.
   *
   * @param held a point, with NaN for each variable that stays free
   */
  public Restriction(Model whole, double[] held, Stop stop) {
    this.whole = whole;
    this.held = held;
    Problem problem = whole.problem();
    variableIndex = new int[whole.size()];
    for (Variable v : problem.variables()) {
      variableIndex[v.index()] =
          Double.isNaN(held[whole.position(v.index())])
              ? builder.variable(v.name(), v.stage(), v.domain()).index()
              : Term.NONE;
    }
    List<Row> rows =
        whole.rows().stream().filter(this::mayBind).map(Model.CompiledRow::row).toList();
    Set<Integer> touching = new HashSet<>();
    Stream.concat(problem.objective().stream(), rows.stream().flatMap(row -> row.terms().stream()))
        .filter(term -> heldFactor(term) != 0)
        .forEach(term -> touching.add(term.parameter()));
    parameterIndex = new int[whole.set().size()];
    for (Parameter p : problem.parameters()) {
      boolean kept = touching.contains(p.index()) || Double.isNaN(whole.set().resting(p.index()));
      parameterIndex[p.index()] =
          kept ? builder.parameter(p.name(), p.domain()).index() : Term.NONE;
    }
    rows.forEach(row -> builder.row(row.name(), rest(row.terms()), row.relation(), 0));
    for (Row row : problem.setRows()) {
      if (row.terms().stream()
          .anyMatch(
              t -> t.parameter() != Term.NONE && parameterIndex[t.parameter()] != Term.NONE)) {
        builder.setRow(row.name(), rest(row.terms()), row.relation(), 0);
      }
    }
    Problem smaller = builder.objective(problem.sense(), rest(problem.objective())).build();
    model =
        smaller.parameters().size() == problem.parameters().size()
            ? Model.of(smaller, whole.set(), Offsets.NONE)
            : Model.of(smaller, stop);
  }

  public Model model() {
    return model;
  }

  private boolean mayBind(Model.CompiledRow row) {
    Form form = row.constraint().form();
    double most = form.extreme(0, whole.set(), true);
    boolean free = false;
    for (int e = 1; e < form.entries(); e++) {
      int j = form.variable(e);
      free |= Double.isNaN(held[j]);
      double low = form.extreme(e, whole.set(), false);
      double high = form.extreme(e, whole.set(), true);
      most +=
          Double.isNaN(held[j])
              ? Math.max(most(low, high, whole.lower(j)), most(low, high, whole.upper(j)))
              : most(low, high, held[j]);
    }
    return row.row().relation() == Relation.EQUAL
        ? free || !form.certain() || most != 0
        : !(most <= 0);
  }

  /** The most of a value times a coefficient from {@code low} to {@code high}. */
  private static double most(double low, double high, double value) {
    double coefficient = value > 0 ? high : low;
    return coefficient == 0 ? 0 : coefficient * value;
  }

  /** The value of a term's variable if that is held, in the user's units; and otherwise 1. */
  private double heldFactor(Term term) {
    if (term.variable() == Term.NONE || variableIndex[term.variable()] != Term.NONE) {
      return 1;
    }
    int j = whole.position(term.variable());
    return held[j] * whole.unit(j);
  }

  /** A parameter that is dropped rests where it leaves the others most room. */
  private Expression rest(List<Term> terms) {
    Expression sum = Expression.sum();
    for (Term term : terms) {
      int p = term.parameter();
      int parameter = p == Term.NONE ? p : parameterIndex[p];
      double resting =
          p == Term.NONE || parameter != Term.NONE
              ? 1
              : whole.set().resting(p) * whole.set().unit(p);
      sum.plus(
          new Term(
              term.coefficient() * heldFactor(term) * resting,
              parameter,
              term.variable() == Term.NONE ? Term.NONE : variableIndex[term.variable()]));
    }
    return sum;
  }

  /** Whether the points of the whole model keep to the held values. */
  public boolean contains(double[][] points) {
    return Arrays.stream(points)
        .allMatch(
            point ->
                IntStream.range(0, held.length)
                    .allMatch(j -> Double.isNaN(held[j]) || held[j] == point[j]));
  }

  /** Points of this model as points of the whole. */
  public double[][] expanded(double[][] points) {
    double[][] wide = new double[points.length][];
    Arrays.setAll(wide, k -> held.clone());
    forEachFree(
        (outer, inner, factor) ->
            IntStream.range(0, points.length)
                .forEach(k -> wide[k][outer] = points[k][inner] * factor));
    return wide;
  }

  /** The free part of some points of the whole model. */
  public double[][] narrowed(double[][] points) {
    double[][] narrow = new double[points.length][model.size()];
    forEachFree(
        (outer, inner, factor) ->
            IntStream.range(0, points.length)
                .forEach(k -> narrow[k][inner] = points[k][outer] / factor));
    return narrow;
  }

  /** Hears a variable's two places, and the power of two between its units. */
  private interface Link {
    void accept(int outer, int inner, double factor);
  }

  private void forEachFree(Link link) {
    for (int index = 0; index < variableIndex.length; index++) {
      if (variableIndex[index] != Term.NONE) {
        int outer = whole.position(index);
        int inner = model.position(variableIndex[index]);
        link.accept(outer, inner, model.unit(inner) / whole.unit(outer));
      }
    }
  }
}
