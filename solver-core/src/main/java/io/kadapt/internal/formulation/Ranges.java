package io.kadapt.internal.formulation;

import io.kadapt.internal.model.Problems;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Rough ranges of a problem's columns, from their bounds and interval propagation on the rows. They
 * only choose origins, so no proof depends on them. Parameters follow the variables.
 */
final class Ranges {
  private static final int PASSES = 4;

  private final int variables;
  private final double[] lower;
  private final double[] upper;
  private final double[] resolution;

  /** By column: its declared width or, for a parameter or an integer, its implied one. */
  private final double[] spread;

  Ranges(Problem problem) {
    variables = problem.variables().size();
    List<Domain> domains =
        Stream.concat(
                problem.variables().stream().map(Variable::domain),
                problem.parameters().stream().map(Parameter::domain))
            .toList();
    lower = domains.stream().mapToDouble(Domain::lower).toArray();
    upper = domains.stream().mapToDouble(Domain::upper).toArray();
    resolution = new double[lower.length];
    Arrays.fill(resolution, Double.POSITIVE_INFINITY);
    spread = domains.stream().mapToDouble(d -> d.upper() - d.lower()).toArray();
    for (boolean ofSet : new boolean[] {true, false}) {
      List<Row> rows = ofSet ? Problems.linearSetRows(problem) : problem.rows();
      boolean changed = true;
      for (int pass = 0; pass < PASSES && changed; pass++) {
        changed = false;
        for (Row row : rows) {
          changed |= row.relation() != Relation.AT_LEAST && tighten(row.terms(), 1, ofSet);
          changed |= row.relation() != Relation.AT_MOST && tighten(row.terms(), -1, ofSet);
        }
      }
      for (int c = 0; c < spread.length; c++) {
        boolean implied =
            Double.isInfinite(spread[c]) && (parameter(c) || domains.get(c).integer());
        spread[c] =
            implied && width(c) > Tolerances.RESIDUE * Math.abs(nearest(c)) ? width(c) : spread[c];
      }
      rows.forEach(row -> resolve(row.terms(), ofSet));
    }
    resolve(problem.objective(), false);
  }

  int ofParameter(int parameter) {
    return variables + parameter;
  }

  boolean parameter(int column) {
    return column >= variables;
  }

  /** The value in a column's range that is nearest to zero. */
  double nearest(int column) {
    return Math.min(upper[column], Math.max(lower[column], 0));
  }

  double width(int column) {
    return upper[column] - lower[column];
  }

  /** How far a column can move, or 0 if nothing says. */
  double spread(int column) {
    return Double.isFinite(spread[column]) ? spread[column] : 0;
  }

  /** The least move of a column that matters as much as all bounded terms of one of its rows. */
  double resolution(int column) {
    return resolution[column];
  }

  /** How far a term can move, or 0 if nothing says. A product moves as its variable does. */
  private double variation(Term term) {
    int p = term.parameter() == Term.NONE ? -1 : ofParameter(term.parameter());
    double variation =
        term.variable() == Term.NONE
            ? p < 0 ? 0 : spread[p]
            : spread[term.variable()] * (p < 0 ? 1 : Math.max(-lower[p], upper[p]));
    return Double.isFinite(variation) ? Math.abs(term.coefficient()) * variation : 0;
  }

  /** The column that a term can narrow, or −1. */
  private int subject(Term term, boolean ofSet) {
    if (term.parameter() == Term.NONE) {
      return term.variable();
    }
    return ofSet ? ofParameter(term.parameter()) : -1;
  }

  private void resolve(List<Term> terms, boolean ofSet) {
    double all = terms.stream().mapToDouble(this::variation).sum();
    for (Term term : terms) {
      int column = subject(term, ofSet);
      double others = all - variation(term);
      if (column >= 0 && others > Tolerances.RESIDUE * all) {
        resolution[column] = Math.min(resolution[column], others / Math.abs(term.coefficient()));
      }
    }
  }

  private double least(Term term, int sign) {
    double a = sign * term.coefficient();
    if (term.parameter() == Term.NONE) {
      return least(a, term.variable());
    }
    int p = ofParameter(term.parameter());
    return Math.min(least(a * lower[p], term.variable()), least(a * upper[p], term.variable()));
  }

  private double least(double a, int variable) {
    double value = variable == Term.NONE ? 1 : a > 0 ? lower[variable] : upper[variable];
    return a == 0 || value == 0 ? 0 : a * value;
  }

  private boolean tighten(List<Term> terms, int sign, boolean ofSet) {
    double sum = 0;
    int unlimited = 0;
    for (Term term : terms) {
      double least = least(term, sign);
      unlimited += Double.isFinite(least) ? 0 : 1;
      sum += Double.isFinite(least) ? least : 0;
    }
    boolean changed = false;
    for (int t = 0; t < terms.size() && unlimited <= 1; t++) {
      Term term = terms.get(t);
      int column = subject(term, ofSet);
      double own = least(term, sign);
      if (column >= 0 && (unlimited == 0 || !Double.isFinite(own))) {
        double a = sign * term.coefficient();
        double limit = ((unlimited == 0 ? own : 0) - sum) / a;
        double[] side = a > 0 ? upper : lower;
        double narrowed = Math.min(upper[column], Math.max(lower[column], limit));
        changed |= narrowed != side[column];
        side[column] = narrowed;
      }
    }
    return changed;
  }
}
