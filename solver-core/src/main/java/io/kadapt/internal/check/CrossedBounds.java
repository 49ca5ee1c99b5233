package io.kadapt.internal.check;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the margins that take a parameter past a bound that the model states. */
public final class CrossedBounds {
  private CrossedBounds() {}

  /** A warning that names the first such parameter, and counts the others. */
  public static Optional<String> warning(Problem problem) {
    List<String> crossings =
        problem.table().filter(set -> !set.clipMargin()).stream()
            .flatMap(set -> crossings(problem, set).stream())
            .toList();
    int others = crossings.size() - 1;
    return crossings.stream()
        .findFirst()
        .map(
            first ->
                first
                    + (others == 0
                        ? ""
                        : " It also takes %d other %s past a bound."
                            .formatted(others, others == 1 ? "parameter" : "parameters"))
                    + " To cut the boxes off at the model's bounds, use --clip-margin.");
  }

  private static List<String> crossings(Problem problem, TableSet set) {
    List<Parameter> wide =
        problem.parameters().stream().filter(z -> set.marginOf(z.name()) > 0).toList();
    ScenarioTable table = set.table();
    double[][] rows = new double[wide.isEmpty() ? 0 : table.size()][];
    Arrays.setAll(rows, table::values);
    List<Domain> stated = problem.statedBounds();
    List<String> crossings = new ArrayList<>();
    for (Parameter z : wide) {
      int column = table.parameters().indexOf(z.name());
      double[] values = Arrays.stream(rows).mapToDouble(row -> row[column]).toArray();
      DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
      double radius = set.marginOf(z.name()) * (range.getMax() - range.getMin());
      crossing(problem, z, values, -radius, stated.get(z.index()).lower())
          .or(() -> crossing(problem, z, values, radius, stated.get(z.index()).upper()))
          .ifPresent(crossings::add);
    }
    return crossings;
  }

  /** A row that is itself past the bound is the table's doing, and not the margin's. */
  private static Optional<String> crossing(
      Problem problem, Parameter z, double[] values, double step, double bound) {
    double way = Math.signum(step);
    return IntStream.range(0, values.length)
        .filter(i -> way * (bound - values[i]) >= 0)
        .filter(i -> way * (bound - values[i]) < Math.abs(step) * (1 - Tolerances.OPTIMALITY))
        .boxed()
        .max(Comparator.comparingDouble(i -> way * values[i]))
        .map(
            i ->
                "The margin takes '%s' %s bound of %s, by %s around %s of the table."
                    .formatted(
                        z.name(),
                        way < 0 ? "below its lower" : "above its upper",
                        plain(BigDecimal.valueOf(bound)),
                        plain(
                            BigDecimal.valueOf(way * (values[i] - bound + step))
                                .round(new MathContext(6))),
                        TableCheck.place(problem, i)));
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }
}
