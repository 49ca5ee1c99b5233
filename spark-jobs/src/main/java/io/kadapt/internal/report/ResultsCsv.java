package io.kadapt.internal.report;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** {@code results.csv}: one row for each run of the evaluation, failed ones included. */
public final class ResultsCsv {
  private static final CSVFormat FORMAT =
      CSVFormat.DEFAULT
          .builder()
          .setRecordSeparator('\n')
          .setHeader(
              "instance,k,strategy,objective,bound,nodes,seconds,status,seed,problem,model,train_k,error,first_objective,libraries"
                  .split(",", -1))
          .get();

  private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*[=+\\-@]");

  private ResultsCsv() {}

  /** The rows are in a fixed order, whatever the order in the study. */
  public static String render(Study study) {
    StringBuilder out = new StringBuilder();
    try (CSVPrinter csv = new CSVPrinter(out, FORMAT)) {
      for (Run run : study.runs().stream().sorted(TestSet.RUN_ORDER).toList()) {
        Contender method = run.method();
        csv.printRecord(
            text(run.instance()),
            run.k(),
            text(method.strategy()),
            number(run.objective()),
            number(run.bound()),
            run.nodes(),
            String.format(Locale.ROOT, "%.4f", run.seconds()),
            run.status().name().toLowerCase(Locale.ROOT).replace('_', '-'),
            run.seed(),
            text(run.problem()),
            text(method.model()),
            method.trainK() > 0 ? Integer.toString(method.trainK()) : "",
            "",
            run.trajectory().isEmpty() ? "" : Double.toString(run.trajectory().get(0).objective()),
            String.join(" ", run.libraries()));
      }
      for (Failure failure : study.failures()) {
        if (!failure.strategy().isEmpty()) {
          csv.printRecord(
              text(failure.instance()),
              failure.k(),
              text(failure.strategy()),
              "",
              "",
              "",
              "",
              "failed",
              failure.seed(),
              text(failure.problem()),
              "",
              "",
              text(failure.message().lines().findFirst().orElse("")),
              "",
              "");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString();
  }

  /** A leading apostrophe keeps a spreadsheet from running a name as a formula. */
  public static String text(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }

  private static String number(OptionalDouble value) {
    return value.isPresent() ? Double.toString(value.getAsDouble()) : "";
  }
}
