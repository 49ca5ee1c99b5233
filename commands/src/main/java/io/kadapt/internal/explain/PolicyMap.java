package io.kadapt.internal.explain;

import static j2html.TagCreator.div;
import static j2html.TagCreator.each;
import static j2html.TagCreator.figcaption;
import static j2html.TagCreator.figure;
import static j2html.TagCreator.p;
import static j2html.TagCreator.span;

import io.kadapt.Choice;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.internal.simulate.ProblemScale;
import io.kadapt.internal.simulate.Simulator;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import j2html.tags.DomContent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Pictures of which policy serves which scenarios: cuts through the set, along one parameter and
 * two.
 */
final class PolicyMap {
  private static final int STEPS = 24;
  private static final int MOST_STRIPS = 16;

  /** Parameters whose strips are drawn up, of which the most telling are shown. */
  private static final int MOST_TRIED = 60;

  private static final int OUTSIDE = -1;

  private record Strip(Parameter parameter, double[] values, int[] policies) {
    long variety() {
      return Arrays.stream(policies).filter(policy -> policy != OUTSIDE).distinct().count();
    }
  }

  private final Problem problem;
  private final Simulator simulator;
  private final UncertaintySet set;
  private final Map<String, Double> base = new HashMap<>();
  private final Set<Integer> shown = new TreeSet<>();

  PolicyMap(Problem problem, Plan plan) {
    this.problem = problem;
    simulator = new Simulator(new ProblemScale(problem), plan);
    set = UncertaintySet.of(problem, Stop.NEVER);
    double[] nominal = set.nominal();
    problem.parameters().forEach(z -> base.put(z.name(), nominal[z.index()] * set.unit(z.index())));
  }

  /** {@code worst} is the worst scenario, whose parameters are the likeliest to matter. */
  DomContent draw(Map<String, Double> worst) {
    List<Strip> strips =
        problem.parameters().stream()
            .filter(z -> set.lower(z.index()) < set.upper(z.index()))
            .sorted(
                Comparator.comparing(z -> Objects.equals(worst.get(z.name()), base.get(z.name()))))
            .limit(MOST_TRIED)
            .map(z -> new Strip(z, values(z), along(z, Map.of())))
            .sorted(Comparator.comparingLong(strip -> -strip.variety()))
            .limit(MOST_STRIPS)
            .sorted(Comparator.comparingInt(strip -> strip.parameter().index()))
            .toList();
    List<Strip> telling =
        strips.stream().sorted(Comparator.comparingLong(s -> -s.variety())).toList();
    DomContent figures =
        div(
                telling.size() < 2 ? each() : plane(telling.get(0), telling.get(1)),
                figure(
                    figcaption("One parameter at a time"),
                    each(
                        strips,
                        s ->
                            div(
                                    span(s.parameter().name()).withTitle(s.parameter().name()),
                                    end(s, false),
                                    cells(s.policies()),
                                    end(s, true))
                                .withClass("strip"))))
            .withClass("figures");
    return each(
        p(each(shown, policy -> span(cell(policy), span(name(policy))))).withClass("legend"),
        figures);
  }

  private DomContent plane(Strip across, Strip up) {
    List<DomContent> lines = new ArrayList<>();
    for (int i = up.values().length - 1; i >= 0; i--) {
      lines.add(cells(along(across.parameter(), Map.of(up.parameter().name(), up.values()[i]))));
    }
    return figure(
        figcaption(up.parameter().name() + " against " + across.parameter().name()),
        div(
                div(end(up, true), span(up.parameter().name()), end(up, false)).withClass("up"),
                div().with(lines).withClass("area"),
                div(),
                div(end(across, false), span(across.parameter().name()), end(across, true))
                    .withClass("across"))
            .withClass("plane"));
  }

  private static DomContent end(Strip strip, boolean high) {
    return span(Rules.number(strip.values()[high ? strip.values().length - 1 : 0]));
  }

  private double[] values(Parameter z) {
    double low = set.lower(z.index()) * set.unit(z.index());
    double high = set.upper(z.index()) * set.unit(z.index());
    return IntStream.rangeClosed(0, STEPS)
        .mapToDouble(step -> low + (high - low) * step / STEPS)
        .map(value -> z.domain().integer() ? Math.rint(value) + 0.0 : value)
        .distinct()
        .toArray();
  }

  private int[] along(Parameter z, Map<String, Double> held) {
    Map<String, Double> scenario = new HashMap<>(base);
    scenario.putAll(held);
    return Arrays.stream(values(z))
        .mapToInt(
            value -> {
              scenario.put(z.name(), value);
              Choice choice = simulator.choose(scenario);
              return choice.insideSet() ? choice.policy().orElse(OUTSIDE) : OUTSIDE;
            })
        .toArray();
  }

  private DomContent cells(int[] policies) {
    Arrays.stream(policies).forEach(shown::add);
    return div().with(Arrays.stream(policies).mapToObj(PolicyMap::cell)).withClass("cells");
  }

  private static DomContent cell(int policy) {
    return span()
        .withStyle("background:" + PolicyColours.of(policy))
        .withTitle(name(policy))
        .withClass("cell");
  }

  private static String name(int policy) {
    return policy == OUTSIDE ? "outside the set" : "policy " + policy;
  }
}
