package io.kadapt.internal.sparkcli;

import io.kadapt.internal.benchmark.Ablation;
import io.kadapt.internal.benchmark.Bench;
import io.kadapt.internal.benchmark.FolderTable;
import io.kadapt.internal.benchmark.LearningTables;
import io.kadapt.internal.benchmark.MeansTable;
import io.kadapt.internal.benchmark.MethodTables;
import io.kadapt.internal.benchmark.QualityTables;
import io.kadapt.internal.benchmark.SpeedTables;
import io.kadapt.internal.cli.Exit;
import io.kadapt.internal.cli.Main;
import io.kadapt.internal.cli.OptionValues;
import io.kadapt.model.InvalidInputException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(description = "Measure the solver, against published results or on generated instances.")
final class BenchmarkCommand implements Callable<Integer> {
  /** The tables that need no reference. */
  private enum Table {
    BACKENDS,
    THREADS,
    FORMATS,
    LOCAL_SEARCH,
    POLICIES,
    TEXTBOOK,
    MEMORY,
    GRID,
    ONE_POLICY,
    ABLATION,
    REAL_DAYS,
    DRIFTING,
    FRESH,
    FOREIGN,
    PARTS
  }

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(
      paramLabel = "REFERENCE",
      description =
          "A folder of instances with an expected.csv, another such list beside them, or a CSV file of published means.")
  private List<Path> references = new ArrayList<>();

  @Option(
      names = "--table",
      paramLabel = "NAME",
      split = ",",
      description =
          "Tables on generated instances: backends, threads, formats, local-search, policies,"
              + " textbook, memory, grid, one-policy, ablation; and with models from learn: real-days, drifting, fresh, foreign, parts. Default, without a reference: the first six.")
  private List<String> tableNames = new ArrayList<>();

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "For each solve, in place of the table's own.")
  private @Nullable String timeLimit;

  @Option(
      names = "--instances",
      paramLabel = "N",
      description = "How many to generate, in place of the table's own.")
  private @Nullable Integer instances;

  @Option(
      names = "--match",
      paramLabel = "REGEX",
      description = "Only the reference's rows, families or learned models in which this is found.")
  private String match = "";

  @Option(
      names = "--jobs",
      paramLabel = "N",
      description = "Solves at once, in the tables of objectives. Default: 1.")
  private int jobs = 1;

  @Option(
      names = "--work",
      paramLabel = "DIR",
      description = "Keeps the learned models. Default: ${DEFAULT-VALUE}.")
  private Path work = Path.of("runs/benchmark");

  @Override
  public Integer call() {
    if (jobs < 1 || (instances != null && instances < 1)) {
      throw new InvalidInputException(
          (jobs < 1 ? "--jobs" : "--instances") + " must be at least 1");
    }
    List<Table> tables =
        tableNames.stream()
            .map(name -> OptionValues.constant("--table", name, Table.values()))
            .toList();
    if (tables.isEmpty() && references.isEmpty()) {
      tables =
          List.of(
              Table.BACKENDS,
              Table.THREADS,
              Table.FORMATS,
              Table.LOCAL_SEARCH,
              Table.POLICIES,
              Table.TEXTBOOK);
    }
    Bench bench =
        new Bench(
            spec.commandLine().getOut(),
            Optional.ofNullable(timeLimit).map(text -> OptionValues.duration("--time-limit", text)),
            instances == null ? OptionalInt.empty() : OptionalInt.of(instances),
            pattern(),
            jobs);
    for (Path reference : references) {
      if (Files.isDirectory(reference)) {
        FolderTable.print(bench, reference.resolve("expected.csv"));
      } else if (FolderTable.listsInstances(reference)) {
        FolderTable.print(bench, reference);
      } else {
        MeansTable.print(bench, reference);
      }
    }
    LearningTables learning = new LearningTables(bench, work, this::kadapt);
    for (Table table : tables) {
      switch (table) {
        case BACKENDS -> SpeedTables.backends(bench);
        case THREADS -> SpeedTables.threads(bench);
        case FORMATS -> SpeedTables.formats(bench);
        case LOCAL_SEARCH -> QualityTables.localSearch(bench);
        case POLICIES -> QualityTables.policies(bench);
        case TEXTBOOK -> QualityTables.textbook(bench);
        case MEMORY -> SpeedTables.memory(bench);
        case GRID -> new MethodTables(bench).alternatives();
        case ONE_POLICY -> new MethodTables(bench).onePolicy();
        case ABLATION -> new Ablation(bench).print();
        case REAL_DAYS -> learning.realDays();
        case DRIFTING -> learning.drifting();
        case FRESH -> learning.fresh();
        case FOREIGN -> learning.foreign();
        case PARTS -> learning.parts();
      }
    }
    return Exit.DONE;
  }

  /** What the command prints must stay out of the tables. */
  private void kadapt(List<String> line) {
    PrintWriter log = spec.commandLine().getErr();
    if (Main.run(line.toArray(String[]::new), log, log) != Exit.DONE) {
      throw new IllegalStateException("kadapt " + String.join(" ", line) + " failed");
    }
  }

  private Pattern pattern() {
    try {
      return Pattern.compile(match);
    } catch (PatternSyntaxException e) {
      throw new InvalidInputException(
          "--match is not a regular expression: " + e.getDescription(), e);
    }
  }
}
