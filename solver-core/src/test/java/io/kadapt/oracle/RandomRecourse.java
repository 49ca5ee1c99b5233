package io.kadapt.oracle;

import static io.kadapt.model.Expression.sum;
import static io.kadapt.model.Relation.AT_LEAST;
import static io.kadapt.model.Relation.AT_MOST;
import static io.kadapt.model.Relation.EQUAL;
import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Draws tiny two-stage programs of the kind that people write, with whole-number data: free
 * variables, balances that must hold in every scenario, and shortfalls at a penalty. No coefficient
 * of a second-stage variable is uncertain, and the set's vertices are whole.
 */
final class RandomRecourse {
  private final SplittableRandom random;
  private final Problem.Builder builder = Problem.builder();
  private final List<Parameter> parameters = new ArrayList<>();
  private final List<Variable> variables = new ArrayList<>();
  private final List<Term> costs = new ArrayList<>();

  private RandomRecourse(SplittableRandom random) {
    this.random = random;
  }

  /** With {@code switches}, some problems have a binary variable in the second stage. */
  static Problem draw(SplittableRandom random, boolean switches) {
    return new RandomRecourse(random).problem(switches);
  }

  private Problem problem(boolean switches) {
    set();
    if (chance(0.4)) {
      variable("open", Stage.FIRST, Domain.BINARY);
    }
    if (chance(0.6)) {
      variable("x", Stage.FIRST, domain());
    }
    if (switches && chance(0.2)) {
      variable("on", Stage.SECOND, Domain.BINARY);
    }
    for (int j = between(1, 4); j > 0; j--) {
      variable("y" + j, Stage.SECOND, domain());
    }
    for (int i = between(1, 3); i > 0; i--) {
      row(i);
    }
    costs.add(new Term(between(-20, 20), Term.NONE, Term.NONE));
    if (chance(0.2)) {
      uncertainTerms(costs);
    }
    int sign = chance(0.7) ? 1 : -1;
    Expression objective = sum();
    costs.forEach(
        t -> objective.plus(new Term(sign * t.coefficient(), t.parameter(), t.variable())));
    return builder.objective(sign > 0 ? Sense.MINIMISE : Sense.MAXIMISE, objective).build();
  }

  private void set() {
    Expression total = sum();
    int least = 0;
    int count = chance(0.6) ? 2 : between(1, 3);
    for (int p = 0; p < count; p++) {
      int lower = between(-1, 0);
      Domain range = Domain.real(lower, lower + between(1, count == 3 ? 1 : 3));
      parameters.add(builder.parameter("z" + p, range));
      total.plus(1, parameters.get(p));
      least += lower;
    }
    // One row of ones cuts a box at whole vertices.
    if (chance(0.5)) {
      builder.setRow("budget", total, AT_MOST, least + between(1, 3));
    }
  }

  private Domain domain() {
    return switch (between(0, 5)) {
      case 0, 1 -> Domain.FREE;
      case 2 -> Domain.real(between(-2, 0), between(1, 9));
      case 3 -> chance(0.3) ? Domain.real(NEGATIVE_INFINITY, between(0, 9)) : Domain.NON_NEGATIVE;
      default -> Domain.NON_NEGATIVE;
    };
  }

  /** A row may stop a variable on the side where its cost falls, so that more have an optimum. */
  private void variable(String name, Stage stage, Domain domain) {
    Variable variable = builder.variable(name, stage, domain);
    int cost = chance(0.15) ? 0 : chance(0.75) ? between(1, 9) : -between(1, 9);
    boolean endless =
        cost > 0 ? domain.lower() == NEGATIVE_INFINITY : domain.upper() == POSITIVE_INFINITY;
    if (endless && cost != 0 && chance(0.5)) {
      builder.row("limit_" + name, sum().plus(cost > 0 ? -1 : 1, variable), AT_MOST, between(0, 9));
    }
    variables.add(variable);
    costs.add(new Term(cost, Term.NONE, variable.index()));
  }

  private void row(int number) {
    List<Term> terms = new ArrayList<>();
    for (Variable variable : variables) {
      if (chance(0.65)) {
        terms.add(new Term(nonzero(chance(0.5) ? 1 : 5), Term.NONE, variable.index()));
      }
    }
    if (terms.isEmpty()) {
      terms.add(new Term(1, Term.NONE, variables.get(variables.size() - 1).index()));
    }
    if (chance(0.8)) {
      uncertainTerms(terms);
    }
    Relation relation = chance(0.35) ? EQUAL : chance(0.5) ? AT_MOST : AT_LEAST;
    if (chance(0.5)) {
      if (relation != AT_MOST) {
        terms.add(new Term(1, Term.NONE, slack("short" + number)));
      }
      if (relation != AT_LEAST) {
        terms.add(new Term(-1, Term.NONE, slack("spare" + number)));
      }
    }
    Expression left = sum();
    terms.forEach(left::plus);
    builder.row("r" + number, left, relation, between(-9, 9));
  }

  private int slack(String name) {
    int index = builder.variable(name, Stage.SECOND, Domain.NON_NEGATIVE).index();
    costs.add(new Term(chance(0.5) ? between(1, 30) : 100 * between(2, 10), Term.NONE, index));
    return index;
  }

  private void uncertainTerms(List<Term> terms) {
    for (Parameter z : parameters) {
      if (chance(0.7)) {
        terms.add(new Term(nonzero(4), z.index(), Term.NONE));
      }
      for (Variable variable : variables) {
        if (variable.stage() == Stage.FIRST && chance(0.1)) {
          terms.add(new Term(nonzero(2), z.index(), variable.index()));
        }
      }
    }
  }

  private int nonzero(int largest) {
    return between(1, largest) * (chance(0.5) ? 1 : -1);
  }

  private int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  private boolean chance(double probability) {
    return random.nextDouble() < probability;
  }
}
