package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.internal.format.UncertaintyReader.Effect;
import io.kadapt.model.Expression;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;

/** Joins a model, a set, a .par file and an .aux file into a problem. */
public final class MpsProblem {
  /** The fixed column in which idol keeps the objective's constant, in both files. */
  static final String IDOL_CONSTANT = "__constant";

  /** Pyomo's column for the same purpose, which a row holds at 1. */
  static final String PYOMO_CONSTANT = "ONE_VAR_CONSTANT";

  /** PuLP's column for an objective that is empty, fixed at 0. */
  static final String PULP_DUMMY = "__dummy";

  private final Problem.Builder builder = Problem.builder();
  private final Mps model;
  private final Mps set;

  private MpsProblem(Mps model, Mps set) {
    this.model = model;
    this.set = set;
  }

  /** Without {@code stages}, every variable is first-stage. */
  public static Problem read(Text model, Text set, Text uncertainty, Optional<Text> stages) {
    return reading(model, set, uncertainty, stages).problem();
  }

  public static Reading reading(Text model, Text set, Text uncertainty, Optional<Text> stages) {
    MpsProblem files = new MpsProblem(Mps.read(model), Mps.read(set));
    files.model.requireLinear();

    return new Reading(files.join(uncertainty, stages), files.model.sense == null, false);
  }

  private Problem join(Text uncertainty, Optional<Text> stages) {
    MpsSide parameters = new MpsSide(set, builder::setRow);
    for (Mps.Column column : set.columns.values()) {
      OptionalDouble constant = constant(column);
      if (constant.isPresent()) {
        parameters.define(column, new Term(constant.getAsDouble(), Term.NONE, Term.NONE));
      } else if (model.columns.containsKey(column.name)) {
        throw set.file.error(
            column.line,
            "the set holds %s, a variable of %s: decision-dependent sets are not supported"
                .formatted(quote(column.name), model.file.name()));
      } else {
        parameters.declare(
            column,
            (name, domain) -> new Term(1, builder.parameter(name, domain).index(), Term.NONE));
      }
    }
    for (Mps.Row row : set.rows.values()) {
      if (row.relation != null && parameters.quadratic(row)) {
        parameters.constrainQuadratic(set, row, builder);
      } else {
        parameters.constrain(row, parameters.left(row));
      }
    }

    Set<String> late = stages.map(file -> StagesReader.read(file, model)).orElse(Set.of());
    MpsSide variables = new MpsSide(model, builder::row);
    for (Mps.Column column : model.columns.values()) {
      Stage stage = late.contains(column.name) ? Stage.SECOND : Stage.FIRST;
      variables.declare(
          column,
          (name, domain) -> new Term(1, Term.NONE, builder.variable(name, stage, domain).index()));
    }

    Map<Mps.Row, List<Effect>> effects = UncertaintyReader.read(uncertainty, model, set);
    Set<Mps.Column> used = new HashSet<>();
    for (List<Effect> inRow : effects.values()) {
      inRow.forEach(effect -> used.addAll(Arrays.asList(effect.parameter(), effect.column())));
    }
    set.requireDeclared(used);
    model.requireDeclared(used);
    Sense sense = Objects.requireNonNullElse(model.sense, Sense.MINIMISE);
    builder.objective(sense, Expression.sum());
    for (Mps.Row row : model.rows.values()) {
      Expression left = variables.left(row);
      for (Effect effect : effects.getOrDefault(row, List.of())) {
        Term parameter = MpsSide.times(effect.coefficient(), parameters.factor(effect.parameter()));
        Mps.Column column = effect.column();
        int variable = column == null ? Term.NONE : variables.factor(column).variable();
        left.plus(new Term(parameter.coefficient(), parameter.parameter(), variable));
      }
      if (row == model.objective) {
        builder.objective(sense, left.plus(model.constant(row)));
      } else {
        variables.constrain(row, left);
      }
    }
    return builder.build();
  }

  /** The value of a column of the set that is a writer's device and no parameter. */
  private OptionalDouble constant(Mps.Column column) {
    if (column.name.equals(PYOMO_CONSTANT)) {
      return OptionalDouble.of(1);
    }
    Mps.Column namesake = model.columns.get(column.name);
    boolean device =
        namesake == null
            ? column.name.equals(IDOL_CONSTANT) || column.name.equals(PULP_DUMMY)
            : isFixed(namesake);
    return device && isFixed(column)
        ? OptionalDouble.of(column.domain().lower())
        : OptionalDouble.empty();
  }

  private static boolean isFixed(Mps.Column column) {
    return column.domain().lower() == column.domain().upper() && !column.semi;
  }
}
