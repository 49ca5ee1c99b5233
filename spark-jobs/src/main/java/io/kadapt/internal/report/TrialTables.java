package io.kadapt.internal.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables of a sweep, each as its header and its rows. */
final class TrialTables {
  private TrialTables() {}

  /** Best first. Each is compared with the first, on the instances that both have. */
  static List<List<String>> ranking(List<Trial> trials) {
    List<Trial> ranked = Trial.ranked(trials);
    List<String> keys = List.copyOf(trials.get(0).settings().keySet());
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        row(List.of("rank"), shortNames(keys), List.of("instances", "gain", "against the first")));
    for (Trial trial : ranked) {
      boolean plain = trial.state() == Trial.State.COMPLETE;
      Estimate lead = trial.leadOver(ranked.get(0));
      String against = lead.format() + (tied(lead) ? ", a tie" : "");
      rows.add(
          row(
              List.of(rows.size() + (plain ? "" : " (" + trial.state().word() + ")")),
              keys.stream().map(trial::value).toList(),
              List.of(
                  "" + trial.instances(), trial.gain().format(), rows.size() == 1 ? "" : against)));
    }
    return rows;
  }

  /** A sentence on the combinations that the instances cannot tell from the first. */
  static String ties(List<Trial> trials) {
    List<Trial> ranked = Trial.ranked(trials);
    Trial first = ranked.get(0);
    return "Of the other %s combinations, %s cannot be told from the %s: their paired 95%% intervals hold zero."
        .formatted(
            ranked.size() - 1,
            ranked.stream().skip(1).filter(trial -> tied(trial.leadOver(first))).count(),
            first.winner() ? "winner" : "leader");
  }

  private static boolean tied(Estimate lead) {
    return lead.samples() > 0 && lead.low() <= 0 && lead.high() >= 0;
  }

  /** What each dataset holds. */
  static List<List<String>> datasets(List<Trial> trials) {
    return distinct(
        trials,
        key -> !key.startsWith("evaluate") && !key.startsWith("train"),
        List.of("instances", "rows", "L", "R"),
        model ->
            Stream.of(
                (double) model.instances(), (double) model.rows(), model.level(), model.dives()));
  }

  static List<List<String>> accuracies(List<Trial> trials) {
    return distinct(
        trials,
        key -> !key.startsWith("evaluate"),
        List.of("accuracy"),
        model -> Stream.of(model.accuracy()));
  }

  /** A row for each combination of those swept settings that decide the figures. */
  private static List<List<String>> distinct(
      List<Trial> trials,
      Predicate<String> decides,
      List<String> names,
      Function<Trial.Model, Stream<Double>> figures) {
    List<String> keys = trials.get(0).settings().keySet().stream().filter(decides).toList();
    Set<List<String>> rows = new LinkedHashSet<>();
    rows.add(row(List.of(), shortNames(keys), names));
    for (Trial trial : trials) {
      trial
          .model()
          .map(figures)
          .ifPresent(
              own ->
                  rows.add(
                      row(
                          List.of(),
                          keys.stream().map(trial::value).toList(),
                          own.map(Figures::compact).toList())));
    }
    return List.copyOf(rows);
  }

  private static List<String> row(List<String> lead, List<String> settings, List<String> figures) {
    return Stream.of(lead, settings, figures).flatMap(List::stream).toList();
  }

  /** The last word of each setting, if no other ends in it. */
  private static List<String> shortNames(List<String> keys) {
    List<String> words = keys.stream().map(key -> key.substring(key.lastIndexOf('.') + 1)).toList();
    return IntStream.range(0, keys.size())
        .mapToObj(k -> Collections.frequency(words, words.get(k)) == 1 ? words.get(k) : keys.get(k))
        .toList();
  }
}
