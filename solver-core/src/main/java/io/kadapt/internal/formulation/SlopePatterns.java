package io.kadapt.internal.formulation;

import io.kadapt.internal.milp.Stop;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which parameters each variable follows. A pattern has a set of parameters for each variable. */
public final class SlopePatterns {
  /** A larger lifting would not fit an ordinary heap. */
  private static final long MOST_SLOPES = 200_000;

  /** The first pattern must give a plan soon. */
  private static final long MOST_AT_FIRST = 20_000;

  /** Each pattern is at least this many times the size of the one before, or it is skipped. */
  private static final int GROWTH = 4;

  private SlopePatterns() {}

  /** Ever wider patterns that fit, from the slopes on each variable's own rows up to all. */
  public static List<List<BitSet>> rising(Problem problem, Stop stop) {
    requireCertainCoefficients(problem, SlopePatterns::follows);
    List<List<BitSet>> patterns = new ArrayList<>();
    List<BitSet> own = widened(problem, none(problem), row -> true);
    List<List<BitSet>> steps = new ArrayList<>(List.of(own));
    // Equalities pass slopes on, as from one period's stock to the next.
    for (long size = -1; size < size(own) && size(own) <= MOST_SLOPES && !stop.reached(); ) {
      size = size(own);
      own = widened(problem, own, row -> row.relation() == Relation.EQUAL);
      if (size(own) >= GROWTH * size(steps.get(steps.size() - 1))) {
        steps.add(own);
      }
    }
    if (size(own) > MOST_AT_FIRST) {
      patterns.addAll(steps);
    }
    patterns.add(own);
    long all = fullSize(problem);
    List<BitSet> wider = size(own) <= MOST_SLOPES ? widened(problem, own, row -> true) : own;
    if (2 * size(wider) < all) {
      patterns.add(wider);
    }
    if (all <= MOST_SLOPES) {
      patterns.add(full(problem));
    }
    List<List<BitSet>> fitting =
        patterns.stream().distinct().filter(p -> size(p) <= MOST_SLOPES).toList();
    return fitting.isEmpty() ? List.of(none(problem)) : fitting;
  }

  /** Whether a pattern has every slope. */
  public static boolean complete(Problem problem, List<BitSet> pattern) {
    return size(pattern) >= fullSize(problem);
  }

  private static long fullSize(Problem problem) {
    return problem.variables().stream().filter(SlopePatterns::follows).count()
        * moving(problem).cardinality();
  }

  private static BitSet moving(Problem problem) {
    BitSet moving = new BitSet();
    problem
        .parameters()
        .forEach(p -> moving.set(p.index(), p.domain().lower() < p.domain().upper()));
    return moving;
  }

  /** The slopes of both. */
  public static List<BitSet> union(List<BitSet> one, List<BitSet> other) {
    List<BitSet> union = one.stream().map(own -> (BitSet) own.clone()).toList();
    IntStream.range(0, union.size()).forEach(j -> union.get(j).or(other.get(j)));
    return union;
  }

  private static boolean follows(Variable v) {
    return v.stage() == Stage.SECOND
        && !v.domain().integer()
        && v.domain().lower() < v.domain().upper();
  }

  /** Whether affine recourse applies to a problem, and could gain on its uncertain rows. */
  public static boolean mayGain(Problem problem) {
    return uncertainCoefficient(problem, SlopePatterns::follows).isEmpty()
        && size(widened(problem, none(problem), row -> true)) > 0;
  }

  private static List<BitSet> none(Problem problem) {
    return problem.variables().stream().map(v -> new BitSet()).toList();
  }

  public static long size(List<BitSet> pattern) {
    return pattern.stream().mapToLong(BitSet::cardinality).sum();
  }

  /** Every slope. */
  private static List<BitSet> full(Problem problem) {
    BitSet moving = moving(problem);
    return problem.variables().stream().map(v -> follows(v) ? moving : new BitSet()).toList();
  }

  /** Each variable also follows whatever anything in its rows does, among the rows that pass. */
  private static List<BitSet> widened(Problem problem, List<BitSet> pattern, Predicate<Row> pass) {
    List<BitSet> wider = pattern.stream().map(own -> (BitSet) own.clone()).toList();
    for (Row row : problem.rows().stream().filter(pass).toList()) {
      BitSet present = new BitSet();
      for (Term term : row.terms()) {
        if (term.parameter() != Term.NONE) {
          present.set(term.parameter());
        }
        if (term.variable() != Term.NONE) {
          present.or(pattern.get(term.variable()));
        }
      }
      row.terms().stream()
          .filter(t -> t.variable() != Term.NONE && follows(problem.variables().get(t.variable())))
          .forEach(t -> wider.get(t.variable()).or(present));
    }
    return wider;
  }

  /** The slopes that a plan has. Names that cannot have one are refused. */
  public static List<BitSet> of(Problem problem, Plan plan) {
    Map<String, Variable> variables =
        problem.variables().stream().collect(Collectors.toMap(Variable::name, v -> v));
    Map<String, Integer> parameters =
        problem.parameters().stream().collect(Collectors.toMap(Parameter::name, Parameter::index));
    List<BitSet> pattern = none(problem);
    for (Map<String, Map<String, Double>> policy : plan.slopes()) {
      policy.forEach(
          (name, slopes) -> {
            Variable variable = variables.get(name);
            if (variable == null
                || variable.stage() != Stage.SECOND
                || variable.domain().integer()) {
              throw new InvalidInputException(
                  "'" + name + "' has slopes, but is no continuous second-stage variable");
            }
            for (String parameter : slopes.keySet()) {
              Integer index = parameters.get(parameter);
              if (index == null) {
                throw new InvalidInputException(
                    "'%s' has a slope for '%s', which is no parameter".formatted(name, parameter));
              }
              pattern.get(variable.index()).set(index);
            }
          });
    }
    requireCertainCoefficients(problem, v -> !pattern.get(v.index()).isEmpty());
    return pattern;
  }

  private static void requireCertainCoefficients(Problem problem, Predicate<Variable> affine) {
    uncertainCoefficient(problem, affine)
        .ifPresent(
            place -> {
              throw new InvalidInputException(
                  "affine recourse needs certain coefficients on continuous second-stage variables, but "
                      + place);
            });
  }

  private static Optional<String> uncertainCoefficient(
      Problem problem, Predicate<Variable> affine) {
    BiFunction<String, List<Term>, Stream<String>> in =
        (place, terms) ->
            terms.stream()
                .filter(t -> t.parameter() != Term.NONE && t.variable() != Term.NONE)
                .filter(t -> affine.test(problem.variables().get(t.variable())))
                .map(
                    t ->
                        "'%s' multiplies '%s' in %s"
                            .formatted(
                                problem.parameters().get(t.parameter()).name(),
                                problem.variables().get(t.variable()).name(),
                                place));
    return Stream.concat(
            in.apply("the objective", problem.objective()),
            problem.rows().stream()
                .flatMap(row -> in.apply("row '" + row.name() + "'", row.terms())))
        .findFirst();
  }
}
