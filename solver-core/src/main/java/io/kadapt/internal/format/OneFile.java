package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A problem in one LP or MPS file. Its parameters are columns that the caller names. Their bounds,
 * and the rows that hold only parameters, are the set.
 */
public final class OneFile {
  private final Mps file;
  private final Set<Mps.Column> uncertain;
  private final Set<Mps.Column> late;

  private OneFile(Text text, List<String> uncertainNames, List<String> lateNames) {
    file = Mps.read(text);
    uncertain = matching(uncertainNames, "--uncertain");
    late = matching(lateNames, "--second-stage");
    for (Mps.Column column : late) {
      if (uncertain.contains(column)) {
        throw text.error(
            column.line, quote(column.name) + " is named both as uncertain and as second-stage");
      }
    }
  }

  /** Each name may hold {@code *} for any text, and may be several with commas between them. */
  public static Reading read(Text text, List<String> uncertain, List<String> secondStage) {
    OneFile file = new OneFile(text, uncertain, secondStage);
    Reading reading = file.reading();
    file.requireBounded(reading.problem());
    return reading;
  }

  /** For use with a table of scenarios, which needs no bounds on the parameters. */
  public static Reading readWithAnySet(
      Text text, List<String> uncertain, List<String> secondStage) {
    return new OneFile(text, uncertain, secondStage).reading();
  }

  private Set<Mps.Column> matching(List<String> lists, String option) {
    NamePatterns names =
        new NamePatterns(
            file.columns.values().stream().filter(c -> !isDevice(c)).map(c -> c.name).toList(),
            file.file.name() + ": " + option,
            "variable");
    return lists.stream()
        .flatMap(list -> names.matching(list).stream())
        .map(name -> Objects.requireNonNull(file.columns.get(name)))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** A writer's column for a constant. */
  private static boolean isDevice(Mps.Column column) {
    return column.name.equals(MpsProblem.PYOMO_CONSTANT)
        || (Set.of(MpsProblem.PULP_DUMMY, MpsProblem.IDOL_CONSTANT, "Constant")
                .contains(column.name)
            && column.domain().lower() == column.domain().upper());
  }

  private Reading reading() {
    file.requireDeclared(uncertain);
    Problem.Builder builder = Problem.builder();
    MpsSide parameters = new MpsSide(file, builder::setRow);
    MpsSide variables = new MpsSide(file, builder::row);
    for (Mps.Column column : file.columns.values()) {
      if (isDevice(column)) {
        double value = column.name.equals(MpsProblem.PYOMO_CONSTANT) ? 1 : column.domain().lower();
        variables.define(column, new Term(value, Term.NONE, Term.NONE));
      } else if (uncertain.contains(column)) {
        parameters.declare(
            column,
            (name, domain) -> new Term(1, builder.parameter(name, domain).index(), Term.NONE));
        variables.define(column, parameters.factor(column));
      } else {
        Stage stage = late.contains(column) ? Stage.SECOND : Stage.FIRST;
        variables.declare(
            column,
            (name, domain) ->
                new Term(1, Term.NONE, builder.variable(name, stage, domain).index()));
      }
    }
    Sense sense = Objects.requireNonNullElse(file.sense, Sense.MINIMISE);
    builder.objective(sense, Expression.sum());
    for (Mps.Row row : file.rows.values()) {
      if (row.relation == null && row != file.objective) {
        continue;
      }
      if (row != file.objective && isOfSet(row) && variables.quadratic(row)) {
        variables.constrainQuadratic(file, row, builder);
        continue;
      }
      Expression left = variables.left(row);
      row.products.stream()
          .filter(p -> p.value() != 0)
          .forEach(p -> left.plus(product(p, variables)));
      if (row == file.objective) {
        builder.objective(sense, left.plus(file.constant(row)));
      } else {
        (isOfSet(row) ? parameters : variables).constrain(row, left);
      }
    }
    return new Reading(builder.build(), file.sense == null, true);
  }

  private boolean isOfSet(Mps.Row row) {
    List<Mps.Column> columns =
        Stream.concat(
                row.entries.stream().filter(e -> e.value() != 0).map(Mps.Entry::column),
                row.products.stream()
                    .filter(p -> p.value() != 0)
                    .flatMap(p -> Stream.of(p.one(), p.other())))
            .filter(column -> !isDevice(column))
            .toList();
    return !columns.isEmpty() && uncertain.containsAll(columns);
  }

  private Term product(Mps.Product product, MpsSide side) {
    Term one = side.factor(product.one());
    Term other = side.factor(product.other());
    boolean decisions = one.variable() != Term.NONE && other.variable() != Term.NONE;
    if (decisions || (one.parameter() != Term.NONE && other.parameter() != Term.NONE)) {
      throw file.file.error(
          product.line(),
          "%s times %s is a product of two %s: only a parameter may multiply a decision%s"
              .formatted(
                  quote(product.one().name),
                  quote(product.other().name),
                  decisions ? "decisions" : "parameters",
                  decisions
                      ? ". Is one missing from --uncertain?"
                      : ", unless the row holds nothing but parameters"));
    }
    return new Term(
        product.value() * one.coefficient() * other.coefficient(),
        Math.max(one.parameter(), other.parameter()),
        Math.max(one.variable(), other.variable()));
  }

  /** The set knows no lines, so its refusal of a parameter gets one here. */
  private void requireBounded(Problem problem) {
    if (uncertain.stream()
        .allMatch(c -> Double.isFinite(c.domain().upper() - c.domain().lower()))) {
      return;
    }
    try {
      UncertaintySet.of(problem, Stop.NEVER);
    } catch (InvalidInputException e) {
      String cause = String.valueOf(e.getMessage());
      throw uncertain.stream()
          .filter(column -> cause.contains("'" + column.name + "'"))
          .findFirst()
          .map(column -> file.file.error(column.line, cause))
          .orElseGet(() -> new InvalidInputException(file.file.name() + ": " + cause, e));
    }
  }
}
