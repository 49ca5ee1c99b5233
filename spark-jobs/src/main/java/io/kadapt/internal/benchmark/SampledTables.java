package io.kadapt.internal.benchmark;

import io.kadapt.Options;
import io.kadapt.internal.benchmark.MethodTables.Family;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.simulate.ProblemScale;
import io.kadapt.model.Domain;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Textbook models over tables of days that are drawn from their own sets. */
final class SampledTables {
  private static final int DAYS = 80;

  private SampledTables() {}

  static Stream<Family> families() {
    return Stream.of(
            family(Textbook.Kind.SUPPLY_CHAIN, 16, Risk.cvar(0.8)),
            family(Textbook.Kind.SOURCING, 10, Risk.MEAN),
            family(Textbook.Kind.FACILITY, 12, Risk.MEAN))
        .flatMap(
            few -> Stream.of(few, new Family(few.name() + ", any", few.problem(), Options.ANY)));
  }

  private static Family family(Textbook.Kind kind, int size, Risk risk) {
    return new Family(
        SolutionJson.label(kind) + " table",
        seed -> {
          Problem problem = kind.problem(size, seed);
          return problem.over(new TableSet(days(problem, new Random(seed)), risk, 0));
        },
        3);
  }

  /** The parameters leave zero in a random order, for as long as the set has room. */
  private static ScenarioTable days(Problem problem, Random random) {
    ProblemScale scale = new ProblemScale(problem);
    List<String> names = problem.parameters().stream().map(Parameter::name).toList();
    List<Parameter> order = new ArrayList<>(problem.parameters());
    ScenarioTable.Builder days = ScenarioTable.builder(names);
    for (int day = 0; day < DAYS; day++) {
      Collections.shuffle(order, random);
      Map<String, Double> scenario = new HashMap<>();
      for (Parameter parameter : order) {
        Domain domain = parameter.domain();
        double value = random.nextDouble(domain.lower(), domain.upper());
        scenario.put(parameter.name(), domain.integer() ? Math.rint(value) : value);
        if (!scale.contains(scenario)) {
          scenario.remove(parameter.name());
        }
      }
      days.row(
          "", 1, names.stream().mapToDouble(name -> scenario.getOrDefault(name, 0.0)).toArray());
    }
    return days.build();
  }
}
