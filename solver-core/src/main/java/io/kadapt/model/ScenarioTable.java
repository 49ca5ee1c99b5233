package io.kadapt.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Scenarios, such as past days: a row for each, and a column for each parameter. Rows count from 0.
 * Immutable.
 */
public final class ScenarioTable implements Serializable {
  private static final long serialVersionUID = 1L;

  private record Entry(int line, String label, double weight, double[] values)
      implements Serializable {}

  private final List<String> parameters;
  private final List<Entry> rows;

  private ScenarioTable(Builder builder) {
    parameters = builder.parameters;
    rows = List.copyOf(builder.rows);
  }

  /** Starts a table whose columns are these parameters, in any order. */
  public static Builder builder(List<String> parameters) {
    return new Builder(parameters);
  }

  public List<String> parameters() {
    return parameters;
  }

  /** The number of rows. */
  public int size() {
    return rows.size();
  }

  /** A row's values, in the order of {@link #parameters}. */
  public double[] values(int row) {
    return rows.get(row).values().clone();
  }

  /** A row's values by name. */
  public Map<String, Double> scenario(int row) {
    return named(rows.get(row).values());
  }

  /** Where a row stands in its file or, without a file, in the table. Lines count from 1. */
  public int line(int row) {
    return rows.get(row).line();
  }

  /** What people call a row, such as its date. It may be empty. */
  public String label(int row) {
    return rows.get(row).label();
  }

  /** How much a row counts, relative to the others. */
  public double weight(int row) {
    return rows.get(row).weight();
  }

  /** The weighted mean of each column. */
  public Map<String, Double> mean() {
    double total = rows.stream().mapToDouble(Entry::weight).sum();
    double[] mean = new double[parameters.size()];
    for (int c = 0; c < mean.length && total > 0; c++) {
      int column = c;
      // Summing differences keeps a column that never changes exact.
      double first = rows.get(0).values()[c];
      mean[c] =
          first
              + rows.stream().mapToDouble(r -> r.weight() * (r.values()[column] - first)).sum()
                  / total;
    }
    return named(mean);
  }

  private Map<String, Double> named(double[] values) {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int c = 0; c < values.length; c++) {
      named.put(parameters.get(c), values[c]);
    }
    return Collections.unmodifiableMap(named);
  }

  /** Collects rows. Each method throws {@link InvalidInputException} on input it cannot take. */
  public static final class Builder {
    private final List<String> parameters;
    private final List<Entry> rows = new ArrayList<>();

    private Builder(List<String> parameters) {
      this.parameters = List.copyOf(parameters);
      Set<String> seen = new HashSet<>();
      for (String name : parameters) {
        if (!seen.add(name)) {
          throw new InvalidInputException("the column '" + name + "' appears twice");
        }
      }
    }

    /** Adds a row of weight 1, without a label. */
    public Builder row(double... values) {
      return row("", 1, values);
    }

    public Builder row(String label, double weight, double[] values) {
      return row(rows.size() + 1, label, weight, values);
    }

    /** Adds a row that messages will place at this line. */
    public Builder row(int line, String label, double weight, double[] values) {
      if (values.length != parameters.size()) {
        throw refusal(line, values.length + " values for " + parameters.size() + " parameters");
      }
      if (!(weight >= 0 && Double.isFinite(weight))) {
        throw refusal(line, "the weight " + weight + ", which must be finite and 0 or more");
      }
      for (int c = 0; c < values.length; c++) {
        if (!Double.isFinite(values[c])) {
          throw refusal(line, values[c] + " for '" + parameters.get(c) + "', which must be finite");
        }
      }
      rows.add(new Entry(line, label, weight, values.clone()));
      return this;
    }

    public ScenarioTable build() {
      double total = rows.stream().mapToDouble(Entry::weight).sum();
      if (!rows.isEmpty() && !(total > 0 && Double.isFinite(total))) {
        throw new InvalidInputException("the table's weights must have a finite sum above 0");
      }
      return new ScenarioTable(this);
    }

    private static InvalidInputException refusal(int line, String what) {
      return new InvalidInputException("line " + line + " of the table has " + what);
    }
  }
}
