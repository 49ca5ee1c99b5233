package io.kadapt.internal.batch;

import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.report.ResultsCsv;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/**
 * One instance in the table of a batch.
 *
 * @param cause of a failure; otherwise empty
 */
public record BatchRow(
    String instance,
    String status,
    @Nullable Double objective,
    @Nullable Double bound,
    @Nullable Double seconds,
    String cause)
    implements Serializable {
  private static final String FAILED = "failed";

  private static final CSVFormat FORMAT =
      CSVFormat.DEFAULT
          .builder()
          .setRecordSeparator('\n')
          .setHeader("instance", "status", "objective", "bound", "seconds", "cause")
          .get();

  static BatchRow of(String instance, Result result) {
    return new BatchRow(
        instance,
        SolutionJson.label(result.status()),
        finite(result.objective()),
        finite(result.bound()),
        result.seconds(),
        "");
  }

  static BatchRow failure(String instance, String cause) {
    return new BatchRow(instance, FAILED, null, null, null, cause.replaceAll("\\s*\\R\\s*", " "));
  }

  public boolean failed() {
    return status.equals(FAILED);
  }

  public boolean robust() {
    return status.equals(SolutionJson.label(Status.OPTIMAL))
        || status.equals(SolutionJson.label(Status.FEASIBLE));
  }

  static String table(List<BatchRow> rows) {
    StringBuilder text = new StringBuilder();
    try (CSVPrinter csv = new CSVPrinter(text, FORMAT)) {
      for (BatchRow row : rows) {
        csv.printRecord(
            ResultsCsv.text(row.instance),
            row.status,
            row.objective,
            row.bound,
            row.seconds == null ? null : String.format(Locale.ROOT, "%.4f", row.seconds),
            ResultsCsv.text(row.cause));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static @Nullable Double finite(OptionalDouble value) {
    return value.stream().filter(Double::isFinite).boxed().findFirst().orElse(null);
  }
}
