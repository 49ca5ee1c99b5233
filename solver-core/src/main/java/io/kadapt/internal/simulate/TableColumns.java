package io.kadapt.internal.simulate;

import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Domain;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;

/** Matches a table's columns with a problem's parameters. */
public final class TableColumns {
  private TableColumns() {}

  /** Each row by the parameters' indices. Refuses a missing column, and an unknown one. */
  public static IntFunction<double[]> inOrderOf(Problem problem, ScenarioTable table) {
    Map<String, Integer> left = new LinkedHashMap<>();
    table.parameters().forEach(name -> left.put(name, left.size()));
    int[] columns = new int[problem.parameters().size()];
    for (Parameter z : problem.parameters()) {
      Integer column = left.remove(z.name());
      if (column == null) {
        throw new InvalidInputException("the table has no column for '" + z.name() + "'");
      }
      columns[z.index()] = column;
    }
    if (!left.isEmpty()) {
      throw new InvalidInputException(
          "the table's column '%s' is not a parameter of this problem"
              .formatted(left.keySet().iterator().next()));
    }
    return row -> {
      double[] given = table.values(row);
      double[] values = new double[columns.length];
      Arrays.setAll(values, p -> given[columns[p]]);
      return values;
    };
  }

  /**
   * The scale of the problem, so that a plan is judged as {@code choose} judges it. If the
   * problem's own set is unbounded or empty, the table's range takes its place.
   */
  public static ProblemScale scale(Problem problem, ScenarioTable table) {
    IntFunction<double[]> rows = inOrderOf(problem, table);
    if (table.size() == 0) {
      throw new InvalidInputException("the table has no rows");
    }
    try {
      return new ProblemScale(problem);
    } catch (InvalidInputException e) {
      double[] low = rows.apply(0);
      double[] high = rows.apply(0);
      for (int i = 1; i < table.size(); i++) {
        double[] row = rows.apply(i);
        Arrays.setAll(low, p -> Math.min(low[p], row[p]));
        Arrays.setAll(high, p -> Math.max(high[p], row[p]));
      }
      Problem boxed = Nominal.overBox(problem, z -> Domain.real(low[z.index()], high[z.index()]));
      return new ProblemScale(Formulation.of(boxed, Stop.NEVER), true);
    }
  }
}
