package io.kadapt.internal.report;

import static io.kadapt.internal.page.Page.note;
import static j2html.TagCreator.details;
import static j2html.TagCreator.div;
import static j2html.TagCreator.each;
import static j2html.TagCreator.h2;
import static j2html.TagCreator.h3;
import static j2html.TagCreator.p;
import static j2html.TagCreator.section;
import static j2html.TagCreator.summary;

import io.kadapt.internal.page.Page;
import j2html.tags.DomContent;
import java.util.ArrayList;
import java.util.List;

/** The part of a report that ranks a sweep's combinations, and says which settings matter. */
final class SweepSection {
  private static final int ROWS_IN_VIEW = 16;

  private SweepSection() {}

  static DomContent of(List<Trial> trials) {
    if (trials.isEmpty()) {
      return each();
    }
    var section =
        section(
            h2("Sweep over " + trials.size() + " combinations"),
            p(TrialTables.ties(trials)),
            note(
                "Gains are in percent on the validation instances. The winner is picked on these,"
                    + " so judge it by the test instances."),
            folded(TrialTables.ranking(trials)));
    List<MainEffect> effects = MainEffect.of(trials);
    if (!effects.isEmpty()) {
      section.with(
          h3("How much each setting matters"),
          note(
              "Each point is the mean gain with that value, less the mean of all combinations, with"
                  + " its paired 95% interval. It counts the instances that all of them have run."),
          div().withClass("figures").with(effects.stream().map(Charts::mainEffect)),
          div().withClass("figures").with(Charts.heatMaps(trials)));
    }
    if (trials.stream().anyMatch(trial -> trial.model().isPresent())) {
      section.with(
          h3("What the training bought"),
          folded(TrialTables.datasets(trials)),
          h3("Accuracy of each forest on its held-out instances"),
          folded(TrialTables.accuracies(trials)));
    }
    return section;
  }

  /** The first rows, and the others behind a click. */
  private static DomContent folded(List<List<String>> table) {
    if (table.size() <= ROWS_IN_VIEW + 1) {
      return Page.plainTable(table);
    }
    List<List<String>> rest = new ArrayList<>(table.subList(ROWS_IN_VIEW, table.size()));
    rest.set(0, table.get(0));
    return each(
        Page.plainTable(table.subList(0, ROWS_IN_VIEW + 1)),
        details(summary((rest.size() - 1) + " more"), Page.plainTable(rest)));
  }
}
