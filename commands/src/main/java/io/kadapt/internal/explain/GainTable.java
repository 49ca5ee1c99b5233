package io.kadapt.internal.explain;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.solve.Solutions;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/** What each further policy is worth. */
public final class GainTable {
  private GainTable() {}

  /** A heading, a row for each K, and one for unlimited policies if that has a bound. */
  static List<List<String>> rows(Problem problem, Solutions solutions) {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("K", "objective", "gain", "bound", "status")));
    OptionalDouble before = OptionalDouble.empty();
    for (Solutions.Entry entry : solutions.entries()) {
      Result result = entry.result();
      rows.add(
          List.of(
              SolutionJson.label(entry.k()),
              Rules.number(result.objective()),
              gain(problem, before, result.objective()),
              Rules.number(result.bound()),
              SolutionJson.label(result.status())));
      before = result.objective();
    }
    if (solutions.last().k() != Options.ANY && solutions.unlimited().isPresent()) {
      String most = gain(problem, before, solutions.unlimited());
      rows.add(
          List.of(
              "any",
              "-",
              most.equals("-") ? most : "at most " + most,
              Rules.number(solutions.unlimited()),
              ""));
    }
    return rows;
  }

  private static String gain(Problem problem, OptionalDouble before, OptionalDouble after) {
    if (before.isEmpty() || after.isEmpty()) {
      return "-";
    }
    double size = Math.abs(before.getAsDouble());
    double change = after.getAsDouble() - before.getAsDouble();
    double gain = problem.sense() == Sense.MAXIMISE ? change : -change;
    gain = gain > Tolerances.OPTIMALITY * size ? gain : 0;
    return Rules.number(gain)
        + (size > 0 ? String.format(Locale.ROOT, " (%.2f%%)", 100 * gain / size) : "");
  }

  public static String text(Problem problem, Solutions solutions) {
    return rows(problem, solutions).stream()
        .map(row -> "%4s %14s %28s %14s   %s".formatted(row.toArray()).stripTrailing() + "\n")
        .collect(Collectors.joining());
  }
}
