package io.kadapt.internal.benchmark;

import static io.kadapt.internal.benchmark.Bench.fixed;

import io.kadapt.Options;
import io.kadapt.ProblemFiles;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.internal.format.RiskText;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Solves the rows of a file such as expected.csv, whose instances lie beside it, and compares each
 * with its known objective.
 */
public final class FolderTable {
  private static final Duration LIMIT = Duration.ofSeconds(10);

  /** Instances named like n30-s1 are summed up by that size. */
  private static final Pattern SIZE = Pattern.compile("^n(\\d{1,9})\\D");

  private record Case(String name, Problem problem, Options options, double known) {
    int size() {
      Matcher size = SIZE.matcher(name);
      return size.find() ? Integer.parseInt(size.group(1)) : 0;
    }
  }

  private record Outcome(double lead, double gain, double gap, boolean proved, double seconds) {}

  private FolderTable() {}

  public static void print(Bench bench, Path file) {
    Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
    List<Case> cases = new ArrayList<>();
    for (Reference row : Reference.read(file, bench.match())) {
      String name = row.text("instance");
      cases.add(
          new Case(
              row.has("risk") ? name + ", " + row.text("risk") : name,
              problem(folder.resolve(name), row),
              bench.options(
                  row.text("k").equals(SolutionJson.label(Options.ANY))
                      ? Options.ANY
                      : (int) row.number("k"),
                  LIMIT),
              row.number(row.has("optimum") ? "optimum" : "published")));
    }
    bench.table(
        "Rows, " + Bench.seconds(cases.get(0).options().timeLimit()) + " each",
        "instance",
        "K",
        "known",
        "objective",
        "gain %",
        "bound",
        "status",
        "found at s",
        "ended at s");
    Map<Integer, List<Outcome>> bySize = new TreeMap<>();
    bench.solveAll(
        cases,
        c -> Bench.solve(c.problem(), c.options()),
        (c, result) ->
            bySize
                .computeIfAbsent(c.size(), size -> new ArrayList<>())
                .add(report(bench, c, result)));
    bench.table(
        "Summary",
        "N",
        "rows",
        "no worse",
        "within 0.0001",
        "within 0.001",
        "mean gain %",
        "proved",
        "slowest proof s",
        "within 0.1%",
        "least gain %",
        "mean gap %");
    bySize.forEach(
        (size, outcomes) -> summarise(bench, size == 0 ? "other" : size.toString(), outcomes));
    summarise(bench, "all", bySize.values().stream().flatMap(List::stream).toList());
  }

  /** A row with a risk names a folder that holds model.lp and history.csv. */
  private static Problem problem(Path instance, Reference row) {
    if (!row.has("risk")) {
      return ProblemFiles.read(instance);
    }
    Problem model =
        ProblemFiles.read(
            instance.resolve("model.lp"),
            List.of(row.text("uncertain")),
            List.of(row.text("second_stage")),
            instance.resolve("history.csv"));
    ScenarioTable table = model.table().orElseThrow().table();
    return model.over(new TableSet(table, RiskText.read("the column 'risk'", row.text("risk")), 0));
  }

  /** Whether a CSV file lists instances, and not means. */
  public static boolean listsInstances(Path file) {
    return Reference.read(file, Pattern.compile("")).get(0).has("instance");
  }

  private static Outcome report(Bench bench, Case c, Result result) {
    double objective = result.objective().orElse(Double.NaN);
    double lead = Bench.lead(c.problem(), objective, c.known());
    double gain = 100 * lead / Math.abs(c.known());
    int last = result.trajectory().size() - 1;
    bench.row(
        c.name(),
        SolutionJson.label(c.options().k()),
        fixed(c.known(), 6),
        fixed(objective, 6),
        fixed(gain, 3),
        fixed(result.bound().orElse(Double.NaN), 6),
        SolutionJson.label(result.status()),
        fixed(last < 0 ? Double.NaN : result.trajectory().get(last).seconds(), 2),
        fixed(result.seconds(), 2));
    return new Outcome(
        lead, gain, Bench.gap(result), result.status() == Status.OPTIMAL, result.seconds());
  }

  private static void summarise(Bench bench, String label, List<Outcome> outcomes) {
    bench.row(
        label,
        outcomes.size(),
        // Half a unit in the sixth decimal, to which the known values are printed.
        within(outcomes, 5e-7),
        within(outcomes, 1e-4),
        within(outcomes, 1e-3),
        fixed(outcomes.stream().mapToDouble(Outcome::gain).average().orElseThrow(), 2),
        outcomes.stream().filter(Outcome::proved).count(),
        fixed(
            outcomes.stream()
                .filter(Outcome::proved)
                .mapToDouble(Outcome::seconds)
                .max()
                .orElse(Double.NaN),
            2),
        outcomes.stream().filter(outcome -> outcome.gain() >= -0.1).count(),
        fixed(outcomes.stream().mapToDouble(Outcome::gain).min().orElseThrow(), 2),
        fixed(100 * outcomes.stream().mapToDouble(Outcome::gap).average().orElseThrow(), 2));
  }

  private static long within(List<Outcome> outcomes, double tolerance) {
    return outcomes.stream().filter(outcome -> outcome.lead() >= -tolerance).count();
  }
}
