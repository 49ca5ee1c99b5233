package io.kadapt.oracle;

import io.kadapt.Recourse;
import io.kadapt.model.Domain;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Risk;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import io.kadapt.oracle.Inequalities.Inequality;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The optimum over {@link Days} with constant or affine policies, by solving the program of every
 * way to group the days. It shares nothing with the solver. Data, costs and overflow are as in
 * {@link BruteForce}, and every integer variable must be binary.
 */
final class Groupings {
  private final Problem problem;
  private final Days days;

  /** By policy and variable: the unknown of its value, which those of its slopes follow. */
  private final int[][] place;

  private final Recourse recourse;
  private final List<Integer> binaries = new ArrayList<>();

  /** The last three kinds of unknown are each day's excess, a CVaR's threshold, and the measure. */
  private final int unknowns;

  private Groupings(Problem problem, Days days, int policies, Recourse recourse) {
    this.problem = problem;
    this.days = days;
    this.recourse = recourse;
    place = new int[policies][problem.variables().size()];
    int count = 0;
    for (int k = 0; k < policies; k++) {
      for (Variable v : problem.variables()) {
        if (k > 0 && v.stage() == Stage.FIRST) {
          place[k][v.index()] = place[0][v.index()];
          continue;
        }
        place[k][v.index()] = count;
        if (v.domain().integer()) {
          binaries.add(count);
        }
        count += 1 + slopes(v);
      }
    }
    unknowns = count + days.size() + 2;
  }

  static double optimum(Problem problem, Days days, int k, Recourse recourse) {
    Groupings groupings = new Groupings(problem, days, Math.min(k, days.size()), recourse);
    return groupings.best(new int[days.size()], 0, 0);
  }

  private int slopes(Variable v) {
    boolean follows =
        recourse == Recourse.AFFINE && v.stage() == Stage.SECOND && !v.domain().integer();
    return follows ? problem.parameters().size() : 0;
  }

  /** Splitting a group never costs more, so only groupings that use every policy are tried. */
  private double best(int[] policyOf, int day, int used) {
    if (used + days.size() - day < place.length) {
      return Double.POSITIVE_INFINITY;
    }
    if (day == days.size()) {
      return branch(system(policyOf), 0, Double.POSITIVE_INFINITY);
    }
    double best = Double.POSITIVE_INFINITY;
    for (int k = 0; k < Math.min(place.length, used + 1); k++) {
      policyOf[day] = k;
      best = Math.min(best, best(policyOf, day + 1, Math.max(used, k + 1)));
    }
    return best;
  }

  private double branch(List<Inequality> system, int fixed, double toBeat) {
    double value = WholeSimplex.least(system, unknowns);
    if (fixed == binaries.size() || value >= toBeat) {
      return Math.min(value, toBeat);
    }
    double best = toBeat;
    for (int one = 0; one <= 1; one++) {
      long[] slope = new long[unknowns];
      slope[binaries.get(fixed)] = 1 - 2L * one;
      List<Inequality> narrower = new ArrayList<>(system);
      narrower.add(new Inequality(slope, one, false));
      best = branch(narrower, fixed + 1, best);
    }
    return best;
  }

  private List<Inequality> system(int[] policyOf) {
    List<Inequality> system = new ArrayList<>();
    int threshold = unknowns - 2;
    long[] measure = new long[unknowns];
    long total = days.weights().stream().mapToLong(w -> w).sum();
    measure[threshold] = total;
    measure[unknowns - 1] = -total;
    for (int day = 0; day < days.size(); day++) {
      int excess = threshold - 1 - day;
      for (long[] z : days.corners(day)) {
        addRows(system, policyOf[day], z);
        Inequality objective = at(problem.objective(), policyOf[day], z);
        Inequality cost = problem.sense() == Sense.MINIMISE ? objective : objective.negated(false);
        cost.slope()[threshold] = -1;
        cost.slope()[excess] = days.risk().equals(Risk.WORST) ? 0 : -1;
        system.add(cost);
      }
      if (!days.risk().equals(Risk.WORST)) {
        boolean mean = days.risk().equals(Risk.MEAN);
        measure[excess] = (long) days.weights().get(day) * (mean ? 1 : Days.PARTS);
        system.add(
            new Inequality(
                IntStream.range(0, unknowns).mapToLong(j -> j == excess ? -1 : 0).toArray(),
                0,
                false));
      }
    }
    system.add(new Inequality(measure, 0, false));
    return system;
  }

  private void addRows(List<Inequality> system, int k, long[] z) {
    for (Row row : problem.rows()) {
      add(system, at(row.terms(), k, z), row.relation());
    }
    for (Variable v : problem.variables()) {
      Domain domain = v.domain();
      for (Relation side : List.of(Relation.AT_LEAST, Relation.AT_MOST)) {
        double bound = side == Relation.AT_LEAST ? domain.lower() : domain.upper();
        if (Double.isFinite(bound)) {
          List<Term> terms =
              List.of(new Term(1, Term.NONE, v.index()), new Term(-bound, Term.NONE, Term.NONE));
          add(system, at(terms, k, z), side);
        }
      }
    }
  }

  /** Repeated rows would only slow the simplex method down. */
  private static void add(List<Inequality> system, Inequality left, Relation relation) {
    for (Inequality side : BruteForce.sides(relation, left)) {
      if (system.stream()
          .noneMatch(
              old ->
                  old.constant() >= side.constant() && Arrays.equals(old.slope(), side.slope()))) {
        system.add(side);
      }
    }
  }

  /** Slopes count from the first day, which keeps the numbers small. */
  private Inequality at(List<Term> terms, int k, long[] z) {
    long[] slope = new long[unknowns];
    long constant = 0;
    for (Term term : terms) {
      long size = Math.round(term.coefficient()) * (term.parameter() < 0 ? 1 : z[term.parameter()]);
      if (term.variable() < 0) {
        constant += size;
        continue;
      }
      int first = place[k][term.variable()];
      slope[first] += size;
      for (int p = 0; p < slopes(problem.variables().get(term.variable())); p++) {
        slope[first + 1 + p] += size * (z[p] - days.centres().get(0)[p]);
      }
    }
    return new Inequality(slope, constant, false);
  }
}
