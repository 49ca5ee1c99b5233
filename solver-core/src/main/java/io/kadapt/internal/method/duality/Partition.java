package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.model.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A grouping's cells and their programs. Most partitions are rejected before all are built. */
final class Partition {
  private final Model model;
  private final Grouping grouping;
  private final List<Cell> cells;
  private final Map<Integer, Program> single = new HashMap<>();
  private @Nullable Program whole;

  Partition(Model model, Grouping grouping, List<Cell> cells) {
    this.model = model;
    this.grouping = grouping;
    this.cells = cells;
  }

  Grouping grouping() {
    return grouping;
  }

  int size() {
    return cells.size();
  }

  /** Whether a move can be tried on one cell first: continuous policies need no values to start. */
  boolean screens() {
    return cells.size() > 2 && !model.hasIntegers(model.firstStage());
  }

  /** The first stage, and a policy for each cell. */
  Program program() {
    if (whole == null) {
      whole = RobustProgram.over(model, cells);
    }
    return whole;
  }

  /** The first stage and one cell's policy. */
  Program program(int cell) {
    return single.computeIfAbsent(cell, c -> RobustProgram.over(model, List.of(cells.get(c))));
  }
}
