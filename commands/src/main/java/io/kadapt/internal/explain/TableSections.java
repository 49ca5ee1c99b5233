package io.kadapt.internal.explain;

import static io.kadapt.internal.page.Page.note;
import static j2html.TagCreator.details;
import static j2html.TagCreator.div;
import static j2html.TagCreator.each;
import static j2html.TagCreator.figcaption;
import static j2html.TagCreator.figure;
import static j2html.TagCreator.p;
import static j2html.TagCreator.span;
import static j2html.TagCreator.summary;
import static j2html.TagCreator.text;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.kadapt.Simulation;
import io.kadapt.Simulation.Outcome;
import io.kadapt.internal.page.Page;
import io.kadapt.model.ScenarioTable;
import j2html.tags.DomContent;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The parts of a page that need a table: the spread of daily cost, and who serves which day. */
final class TableSections {
  private static final int BINS = 40;

  /** Beyond this many rows, a page names the first ones. */
  private static final int MOST_NAMED = 1000;

  private static final int UNSERVED = -1;

  private TableSections() {}

  /** A column for each plan, which fits a phone where a column for each figure does not. */
  static DomContent comparison(List<SimulatedPlan> plans) {
    List<List<String>> byPlan = SimulationTable.rows(plans);
    List<List<String>> byFigure =
        IntStream.range(0, byPlan.get(0).size())
            .mapToObj(figure -> byPlan.stream().map(row -> row.get(figure)).toList())
            .toList();
    return div(Page.plainTable(byFigure)).withClass("comparison");
  }

  /** A histogram for each plan, all on the same axes. */
  static DomContent spread(ScenarioTable table, List<SimulatedPlan> plans) {
    DoubleSummaryStatistics all =
        plans.stream()
            .flatMap(plan -> plan.simulation().rows().stream())
            .flatMapToDouble(row -> row.objective().stream())
            .summaryStatistics();
    if (all.getCount() == 0) {
      return note("No row is served.");
    }
    Axis axis = new Axis(all.getMin(), all.getMax());
    List<double[]> shares = plans.stream().map(p -> shares(table, p.simulation(), axis)).toList();
    double tallest = shares.stream().flatMapToDouble(Arrays::stream).max().orElseThrow();
    return each(
        each(
            IntStream.range(0, plans.size())
                .mapToObj(i -> histogram(plans.get(i), shares.get(i), tallest, axis))),
        note(
            "A bar's height is the share of all rows with such an objective. The solid line is the"
                + " mean, and the dashed line is the worst row."));
  }

  private record Axis(double low, double high) {
    double place(double value) {
      return high > low ? (value - low) / (high - low) : 0.5;
    }

    String at(double place) {
      return Rules.number(low + place * (high - low));
    }
  }

  private static double[] shares(ScenarioTable table, Simulation simulation, Axis axis) {
    double total = IntStream.range(0, table.size()).mapToDouble(table::weight).sum();
    double[] shares = new double[BINS];
    for (int i = 0; i < table.size(); i++) {
      double share = table.weight(i) / total;
      simulation
          .rows()
          .get(i)
          .objective()
          .ifPresent(
              value -> shares[Math.min(BINS - 1, (int) (BINS * axis.place(value)))] += share);
    }
    return shares;
  }

  private static DomContent histogram(
      SimulatedPlan plan, double[] shares, double tallest, Axis axis) {
    return figure(
            figcaption(
                text(plan.name() + " "),
                span("serves " + SimulationTable.served(plan.simulation())).withClass("note")),
            div(
                    each(IntStream.range(0, BINS).mapToObj(b -> bar(b, shares[b], tallest, axis))),
                    line("mean", plan.simulation().mean(), axis),
                    line("worst", plan.simulation().worst(), axis))
                .withClass("bars"),
            div(span(axis.at(0)), span(axis.at(0.5)), span(axis.at(1))).withClass("axis"))
        .withClass("spread");
  }

  private static DomContent bar(int bin, double share, double tallest, Axis axis) {
    return span()
        .withStyle(share > 0 ? "min-height:2px;height:" + percent(share / tallest) : "")
        .withTitle(
            "%s to %s: %s"
                .formatted(
                    axis.at((double) bin / BINS),
                    axis.at((bin + 1.0) / BINS),
                    SimulationTable.percent(share)));
  }

  private static DomContent line(String kind, OptionalDouble value, Axis axis) {
    return value.isEmpty()
        ? each()
        : div()
            .withClass(kind)
            .withStyle("left:" + percent(axis.place(value.getAsDouble())))
            .withTitle(kind + " " + Rules.number(value));
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  /** Every policy that serves a row, with its rows, and then the rows that none serves. */
  static DomContent rowsByPolicy(ScenarioTable table, SimulatedPlan plan) {
    List<Outcome> rows = plan.simulation().rows();
    Map<Integer, List<Integer>> byPolicy =
        IntStream.range(0, table.size())
            .filter(i -> rows.get(i).policy().isPresent() || rows.get(i).objective().isEmpty())
            .boxed()
            .collect(
                groupingBy(
                    i -> rows.get(i).policy().orElse(UNSERVED),
                    () -> new TreeMap<>(Integer::compareUnsigned),
                    toList()));
    DomContent lists =
        each(byPolicy.entrySet(), own -> list(table, plan, own.getKey(), own.getValue()));
    if (plan.replanned()) {
      return each(p("The second stage is planned anew for each row."), lists);
    }
    return each(
        div(each(
                IntStream.range(0, Math.min(MOST_NAMED, table.size()))
                    .mapToObj(i -> square(table, i, rows.get(i)))))
            .withClass("days"),
        note(
            "A square for each row, in the table's order"
                + (table.size() > MOST_NAMED ? ", up to the first " + MOST_NAMED + "." : ".")),
        lists);
  }

  private static DomContent square(ScenarioTable table, int row, Outcome outcome) {
    int policy = outcome.policy().orElse(UNSERVED);
    return span()
        .withStyle("background:" + PolicyColours.of(policy))
        .withTitle(
            name(table, row)
                + (policy == UNSERVED
                    ? ": not served"
                    : ": policy " + policy + ", " + Rules.number(outcome.objective())));
  }

  private static DomContent list(
      ScenarioTable table, SimulatedPlan plan, int policy, List<Integer> rows) {
    Simulation result = plan.simulation();
    double share = policy == UNSERVED ? 0 : result.policyShares().get(policy);
    return details(
            summary(
                PolicyColours.tag(policy),
                text(
                    String.format(
                            Locale.ROOT, " %,d row%s", rows.size(), rows.size() == 1 ? "" : "s")
                        + (policy == UNSERVED
                            ? ""
                            : ", " + SimulationTable.percent(share) + " of those served"))),
            p(
                rows.stream().limit(MOST_NAMED).map(i -> name(table, i)).collect(joining(", "))
                    + (rows.size() > MOST_NAMED
                        ? " and "
                            + (rows.size() - MOST_NAMED)
                            + " more, which simulate --rows lists"
                        : "")))
        .withClass("rows");
  }

  private static String name(ScenarioTable table, int row) {
    return table.label(row).isEmpty() ? "line " + table.line(row) : table.label(row);
  }
}
