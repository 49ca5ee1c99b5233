package io.kadapt.oracle;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * An origin for each variable and parameter of a problem in whole numbers, and a baseline for its
 * objective. The moved problem is exact, and has the same plans at the same costs plus the
 * baseline.
 */
record Shift(Problem original, Problem moved, long[] variables, long[] parameters, long baseline) {
  /** Beyond this, doubles hold a row's terms less exactly than its tolerance asks. */
  private static final double LARGEST_TERM = 5e9;

  static Shift none(Problem problem) {
    return new Shift(
        problem,
        problem,
        new long[problem.variables().size()],
        new long[problem.parameters().size()],
        0);
  }

  /** Origins of up to 1e9, as far as no term passes {@link #LARGEST_TERM}. */
  static Shift draw(Problem problem, SplittableRandom random) {
    long[] x = new long[problem.variables().size()];
    long[] z = new long[problem.parameters().size()];
    List<Term> terms =
        Stream.concat(
                problem.objective().stream(),
                problem.rows().stream().flatMap(row -> row.terms().stream()))
            .toList();
    int first = random.nextInt(x.length + z.length);
    for (int i = 0; i < x.length + z.length; i++) {
      int column = (first + i) % (x.length + z.length);
      long[] origins = column < x.length ? x : z;
      int index = column < x.length ? column : column - x.length;
      origins[index] = random.nextInt(3) == 0 ? 0 : far(random);
      while (origins[index] != 0
          && terms.stream()
              .filter(t -> (column < x.length ? t.variable() : t.parameter()) == index)
              .anyMatch(
                  t ->
                      Math.abs(t.coefficient()) * size(x, t.variable()) * size(z, t.parameter())
                          > LARGEST_TERM)) {
        origins[index] /= 10;
      }
    }
    Problem.Builder builder = Problem.builder();
    problem
        .variables()
        .forEach(v -> builder.variable(v.name(), v.stage(), plus(v.domain(), x[v.index()])));
    problem.parameters().forEach(p -> builder.parameter(p.name(), plus(p.domain(), z[p.index()])));
    problem
        .setRows()
        .forEach(r -> builder.setRow(r.name(), moved(r.terms(), x, z), r.relation(), 0));
    problem.rows().forEach(r -> builder.row(r.name(), moved(r.terms(), x, z), r.relation(), 0));
    long baseline = random.nextInt(3) == 0 ? far(random) : 0;
    List<Term> costs = new ArrayList<>(problem.objective());
    costs.add(new Term((double) baseline, Term.NONE, Term.NONE));
    // A multiple of an equality changes no plan's cost, and puts a baseline into each of its
    // columns.
    problem.rows().stream()
        .filter(
            r ->
                r.relation() == Relation.EQUAL
                    && r.terms().stream().allMatch(t -> t.parameter() < 0))
        .filter(
            r ->
                r.terms().stream()
                    .allMatch(
                        t ->
                            t.variable() < 0
                                || problem.variables().get(t.variable()).domain().integer()))
        .findFirst()
        .ifPresent(
            row -> {
              double farthest =
                  row.terms().stream().mapToDouble(t -> size(x, t.variable())).max().orElse(1);
              double multiple = Math.rint((double) far(random) / farthest);
              row.terms()
                  .forEach(
                      t ->
                          costs.add(new Term(multiple * t.coefficient(), Term.NONE, t.variable())));
            });
    return new Shift(
        problem, builder.objective(problem.sense(), moved(costs, x, z)).build(), x, z, baseline);
  }

  private static long far(SplittableRandom random) {
    double exponent = random.nextBoolean() ? random.nextInt(1, 10) : random.nextDouble(0, 9);
    return Math.round(Math.pow(10, exponent)) * (random.nextInt(4) == 0 ? -1 : 1);
  }

  private static double size(long[] origins, int index) {
    return index < 0 ? 1 : Math.max(1, Math.abs((double) origins[index]));
  }

  private static Domain plus(Domain domain, long origin) {
    return new Domain(domain.lower() + origin, domain.upper() + origin, domain.integer());
  }

  /** In the new columns, each of which is the old one plus its origin. */
  private static Expression moved(List<Term> terms, long[] x, long[] z) {
    Expression sum = Expression.sum();
    for (Term t : terms) {
      double a = t.coefficient();
      double x0 = t.variable() < 0 ? 0 : (double) x[t.variable()];
      double z0 = t.parameter() < 0 ? 0 : (double) z[t.parameter()];
      sum.plus(t).plus(a * x0 * z0);
      sum.plus(new Term(-a * x0, t.parameter(), Term.NONE))
          .plus(new Term(-a * z0, Term.NONE, t.variable()));
    }
    return sum;
  }
}
