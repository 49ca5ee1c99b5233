package io.kadapt.internal.report;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** {@code trials.csv}: one row for each combination of a sweep, best first. */
public final class TrialsCsv {
  private static final List<String> FIGURES =
      List.of(
          "state",
          "instances",
          "score",
          "low",
          "high",
          "core_seconds",
          "lost",
          "training_instances",
          "rows",
          "accuracy");

  private TrialsCsv() {}

  public static String render(List<Trial> trials) {
    StringBuilder out = new StringBuilder();
    try (CSVPrinter csv =
        new CSVPrinter(out, CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get())) {
      csv.printRecord(
          Stream.concat(trials.get(0).settings().keySet().stream(), FIGURES.stream()).toList());
      for (Trial trial : Trial.ranked(trials)) {
        for (String value : trial.settings().values()) {
          csv.print(ResultsCsv.text(value));
        }
        csv.printRecord(
            trial.state().word(),
            trial.instances(),
            number(trial.gain().value()),
            number(trial.gain().low()),
            number(trial.gain().high()),
            number(trial.coreSeconds()),
            trial.lost(),
            trial.model().map(model -> "" + model.instances()).orElse(""),
            trial.model().map(model -> "" + model.rows()).orElse(""),
            trial.model().map(model -> number(model.accuracy())).orElse(""));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString();
  }

  private static String number(double value) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%.4f", value) : "";
  }
}
