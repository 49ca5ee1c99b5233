package io.kadapt.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A table of scenarios as the uncertainty set. Every row must have a usable policy.
 *
 * @param margin each row stands for the box around it, of ± this share of each parameter's range in
 *     the table. One policy serves the whole box, and the row costs the most that it costs there
 * @param margins the shares of some parameters, by name, in place of {@code margin}
 * @param clipMargin whether the boxes are cut off at the {@linkplain Problem#statedBounds bounds
 *     that the model states}. A box always holds its own row
 */
public record TableSet(
    ScenarioTable table, Risk risk, double margin, Map<String, Double> margins, boolean clipMargin)
    implements Serializable {
  public TableSet {
    if (table.size() == 0) {
      throw new InvalidInputException("the table has no rows");
    }
    requireShare("the margin", margin);
    // A set that was serialised before parameters had margins of their own has none.
    margins = Collections.unmodifiableMap(margins == null ? Map.of() : new TreeMap<>(margins));
    Set<String> columns = new HashSet<>(table.parameters());
    margins.forEach(
        (name, share) -> {
          if (!columns.contains(name)) {
            throw new InvalidInputException(
                "there is a margin for '" + name + "', but the table has no such column");
          }
          requireShare("the margin of '" + name + "'", share);
        });
  }

  /** With one margin for all parameters, which is not cut off. */
  public TableSet(ScenarioTable table, Risk risk, double margin) {
    this(table, risk, margin, Map.of(), false);
  }

  /** The worst row, without a margin. */
  public TableSet(ScenarioTable table) {
    this(table, Risk.WORST, 0);
  }

  private static void requireShare(String what, double share) {
    if (!(share >= 0 && Double.isFinite(share))) {
      throw new InvalidInputException(what + " must be a share of 0 or more, but is " + share);
    }
  }

  /** This set with a margin of its own for one parameter. */
  public TableSet withMargin(String parameter, double share) {
    Map<String, Double> more = new TreeMap<>(margins);
    more.put(parameter, share);
    return new TableSet(table, risk, margin, more, clipMargin);
  }

  public TableSet withClipMargin(boolean clip) {
    return new TableSet(table, risk, margin, margins, clip);
  }

  /** The share that applies to a parameter. */
  public double marginOf(String parameter) {
    return margins.getOrDefault(parameter, margin);
  }

  /** By column, the least interval that holds every row's box. */
  List<Domain> bounds(Map<String, Domain> stated) {
    double[] low = table.values(0);
    double[] high = table.values(0);
    for (int i = 1; i < table.size(); i++) {
      double[] row = table.values(i);
      Arrays.setAll(low, c -> Math.min(low[c], row[c]));
      Arrays.setAll(high, c -> Math.max(high[c], row[c]));
    }
    List<Domain> bounds = new ArrayList<>();
    for (int c = 0; c < low.length; c++) {
      String name = table.parameters().get(c);
      double radius = marginOf(name) * (high[c] - low[c]);
      if (!Double.isFinite((high[c] + radius) - (low[c] - radius))) {
        throw new InvalidInputException(
            "the range of '" + name + "' in the table is too wide to use");
      }
      Domain cut = clipMargin ? stated.getOrDefault(name, Domain.FREE) : Domain.FREE;
      bounds.add(
          Domain.real(
              Math.max(low[c] - radius, Math.min(low[c], cut.lower())) + 0.0,
              Math.min(high[c] + radius, Math.max(high[c], cut.upper())) + 0.0));
    }
    return bounds;
  }
}
