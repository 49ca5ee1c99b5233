package io.kadapt.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A table of scenarios as the uncertainty set. Every row must have a usable policy.
 *
 * @param margin each row stands for the box around it, of ± this share of each parameter's range in
 *     the table. One policy serves the whole box, and the row costs the most that it costs there
 */
public record TableSet(ScenarioTable table, Risk risk, double margin) implements Serializable {
  public TableSet {
    if (table.size() == 0) {
      throw new InvalidInputException("the table has no rows");
    }
    if (!(margin >= 0 && Double.isFinite(margin))) {
      throw new InvalidInputException("the margin must be a share of 0 or more, but is " + margin);
    }
  }

  /** The worst row, without a margin. */
  public TableSet(ScenarioTable table) {
    this(table, Risk.WORST, 0);
  }

  /** By column, the least interval that holds every row's box. */
  List<Domain> bounds() {
    double[] low = table.values(0);
    double[] high = table.values(0);
    for (int i = 1; i < table.size(); i++) {
      double[] row = table.values(i);
      Arrays.setAll(low, c -> Math.min(low[c], row[c]));
      Arrays.setAll(high, c -> Math.max(high[c], row[c]));
    }
    List<Domain> bounds = new ArrayList<>();
    for (int c = 0; c < low.length; c++) {
      double radius = margin * (high[c] - low[c]);
      if (!Double.isFinite((high[c] + radius) - (low[c] - radius))) {
        throw new InvalidInputException(
            "the range of '" + table.parameters().get(c) + "' in the table is too wide to use");
      }
      bounds.add(Domain.real(low[c] - radius + 0.0, high[c] + radius + 0.0));
    }
    return bounds;
  }
}
