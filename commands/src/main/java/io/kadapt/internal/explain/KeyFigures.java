package io.kadapt.internal.explain;

import static j2html.TagCreator.div;
import static j2html.TagCreator.each;
import static j2html.TagCreator.strong;

import io.kadapt.Result;
import io.kadapt.Simulation;
import io.kadapt.Status;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.simulate.Centre;
import io.kadapt.internal.simulate.ProblemScale;
import io.kadapt.internal.simulate.Simulator;
import io.kadapt.model.Plan;
import j2html.tags.DomContent;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalDouble;

/** What a plan costs at worst and typically, and how much better any could be. */
final class KeyFigures {
  /** For each second stage that a page needs, since the solve's own time is spent. */
  static final Duration REPLANNING = Duration.ofSeconds(2);

  private KeyFigures() {}

  static DomContent overSet(ProblemScale scale, Plan plan, Result result) {
    Map<String, Double> centre = Centre.of(scale, Stop.NEVER);
    Simulator simulator = new Simulator(scale, plan);
    OptionalDouble typical =
        plan.replanned()
            ? simulator.replan(centre, Simulator.onAllCores().withTimeLimit(REPLANNING)).objective()
            : simulator.choose(centre).objective();
    String where = "at the centre of the set";
    // Between whole-number scenarios, no policy need be usable.
    if (!scale.contains(centre) && !plan.replanned()) {
      OptionalDouble near = simulator.choose(Centre.nearestInSet(scale, centre)).objective();
      where = near.isPresent() ? "in a scenario near the centre of the set" : where;
      typical = near.isPresent() ? near : typical;
    }
    return cards(
        card("At worst", result.objective(), "in any scenario of the set"),
        card("Typically", typical, where),
        bound(result));
  }

  static DomContent atCentre(Result result) {
    return cards(
        card("Nominal", result.objective(), "in the central scenario, and nowhere else"),
        bound(result));
  }

  static DomContent overTable(String measure, Simulation simulation, Result result) {
    return cards(
        card(measure, result.objective(), "what the plan was made for"),
        card("At worst", simulation.worst(), "in the worst row of the table"),
        card("Typically", simulation.mean(), "the mean over the table"),
        bound(result));
  }

  private static DomContent bound(Result result) {
    return card(
        "Best possible",
        result.bound(),
        result.status() == Status.OPTIMAL
            ? "this plan is proved best of its kind"
            : "a proved limit; the gap is " + Rules.gap(result.objective(), result.bound()));
  }

  private static DomContent cards(DomContent... cards) {
    return div(cards).withClass("cards");
  }

  private static DomContent card(String name, OptionalDouble value, String meaning) {
    return value.isEmpty()
        ? each()
        : div(div(name), div(strong(Rules.grouped(value.getAsDouble()))), div(meaning));
  }
}
