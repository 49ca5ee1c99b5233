package io.kadapt.internal.sparkcli;

import io.kadapt.internal.batch.BatchJob;
import io.kadapt.internal.batch.BatchRow;
import io.kadapt.internal.cli.Exit;
import io.kadapt.internal.cluster.Logs;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.report.ConsoleReport;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.report.Study;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options and the exit codes that the Spark commands share. */
abstract class SparkCommand implements Callable<Integer> {
  /** Java and the launcher take about this long to get here. */
  private static final Duration START_UP = Duration.ofSeconds(2);

  private final Instant started = Instant.now().minus(START_UP);

  @Spec private CommandSpec spec = CommandSpec.create();

  @Option(
      names = "--out",
      paramLabel = "URI",
      description = "The output folder, on any Hadoop file system. Use it again to resume.")
  private String folder = "";

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Settings in HOCON, over the defaults: see docs/settings.md.")
  private @Nullable String config;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "One setting, over those of the file. Repeatable.")
  private List<String> overrides = new ArrayList<>();

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "The Spark master. Default: all local cores.")
  private @Nullable String master;

  @Option(names = "--verbose", description = "Show Spark's own logging.")
  private boolean verbose;

  @Override
  public final Integer call() {
    Logs.configure(verbose);
    try {
      Settings settings = settings();
      int code = run(settings);
      Session.checkIn(settings, Optional.ofNullable(master));
      return code;
    } catch (Exception | Error e) {
      // Spark throws checked exceptions without declaring them.
      return report(e, verbose, err());
    }
  }

  /**
   * Prints a failure without secrets, since Spark's may quote its settings. Returns the exit code.
   */
  static int report(Throwable thrown, boolean verbose, PrintWriter err) {
    InvalidInputException refusal =
        ExceptionUtils.throwableOfType(thrown, InvalidInputException.class);
    if (refusal != null) {
      err.println(Secrets.hide("kadapt: " + refusal.getMessage()));
      return Exit.BAD_INPUT;
    }
    String advice =
        thrown instanceof OutOfMemoryError
            ? "give Java a larger heap with spark.driver.memory or -Xmx"
            : "--verbose shows more";
    String text =
        verbose ? ExceptionUtils.getStackTrace(thrown) : Logs.brief(thrown) + " (" + advice + ")";
    err.println(Secrets.hide("kadapt: " + text));
    return Exit.FAILED;
  }

  /** Reads the settings, and passes those for Hadoop on to it. */
  final Settings settings() {
    Settings settings =
        Settings.load(
            Optional.ofNullable(config),
            Stream.concat(overrides.stream(), ownOverrides().stream()).toList());
    settings.spark().forEach(Location::configure);
    return settings;
  }

  /** Does the command's work, and returns its exit code. */
  abstract int run(Settings settings);

  /** The settings that the command's own options stand for. They win over --set. */
  List<String> ownOverrides() {
    return List.of();
  }

  /** When the user gave the command. */
  final Instant started() {
    return started;
  }

  final Location outFolder() {
    if (folder.isBlank()) {
      throw new InvalidInputException("--out is missing: name the folder for the results");
    }
    return Location.of(folder);
  }

  final Session open(Settings settings) {
    return Session.open(settings, Optional.ofNullable(master), outFolder(), err());
  }

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  final int finish(Study study) {
    out().print(ConsoleReport.render(study));
    return exitCode(study.failures());
  }

  final int finish(BatchJob.Ending batch) {
    out().print(batch.text());
    int code = exitCode(batch.rows().stream().filter(BatchRow::failed).count());
    return code == Exit.DONE && !batch.rows().stream().allMatch(BatchRow::robust)
        ? Exit.NOT_ROBUST
        : code;
  }

  final int exitCode(List<Failure> failures) {
    return exitCode(failures.size());
  }

  private int exitCode(long failures) {
    out().flush();
    if (failures == 0) {
      return Exit.DONE;
    }
    err()
        .println(
            "kadapt: %s failed and the rest finished; the same command tries them again"
                .formatted(failures));
    return Exit.FAILED;
  }
}
