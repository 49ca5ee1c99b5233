package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Multiples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A program whose leading columns, the first stage, will be given. It states what is left to
 * decide, and what the multipliers of that prove for every other first stage. Immutable.
 */
public final class TwoStages {
  /**
   * Benders' cut: a plane that has {@code value} at the first stage {@code at}.
   *
   * @param feasibility whether only first stages at which it is at most 0 have a second stage.
   *     Otherwise no first stage costs less than the plane.
   */
  public record Cut(double[] at, double value, double[] slopes, boolean feasibility) {
    public double valueAt(double[] firstStage) {
      double sum = value;
      for (int j = 0; j < slopes.length; j++) {
        sum += slopes[j] * (firstStage[j] - at[j]);
      }
      return sum;
    }
  }

  /** Rows and second-stage columns that no other part touches. */
  public record Part(int[] rows, int[] columns) {}

  private final Milp milp;
  private final int first;
  private final double constant;

  /** The objective is that of {@code milp} plus the constant. */
  public TwoStages(Milp milp, int first, double constant) {
    this.milp = milp;
    this.first = first;
    this.constant = constant;
  }

  public Milp milp() {
    return milp;
  }

  /** The cost of a first stage by itself. */
  public double cost(double[] firstStage) {
    double sum = constant;
    for (int j = 0; j < first; j++) {
      sum += milp.cost(j) * firstStage[j];
    }
    return sum;
  }

  public Part whole() {
    int[] rows = new int[milp.rows()];
    int[] columns = new int[milp.columns() - first];
    Arrays.setAll(rows, i -> i);
    Arrays.setAll(columns, j -> first + j);
    return new Part(rows, columns);
  }

  /** The independent parts. All rows of the first stage alone make one, and so do idle columns. */
  public List<Part> parts() {
    int[] parent = IntStream.range(0, milp.columns()).toArray();
    boolean[] used = new boolean[milp.columns()];
    int[] member = new int[milp.rows()];
    for (int i = 0; i < member.length; i++) {
      member[i] = -1;
      for (int e = milp.start(i); e < milp.start(i + 1); e++) {
        int j = milp.column(e);
        if (j >= first) {
          used[j] = true;
          member[i] = member[i] < 0 ? j : member[i];
          parent[root(parent, j)] = root(parent, member[i]);
        }
      }
    }
    Map<Integer, IntStream.Builder> rows = new LinkedHashMap<>();
    Map<Integer, IntStream.Builder> columns = new LinkedHashMap<>();
    for (int j = first; j < parent.length; j++) {
      columns.computeIfAbsent(used[j] ? root(parent, j) : -1, key -> IntStream.builder()).add(j);
    }
    for (int i = 0; i < member.length; i++) {
      int root = member[i] < 0 ? -1 : root(parent, member[i]);
      rows.computeIfAbsent(root, key -> IntStream.builder()).add(i);
      columns.computeIfAbsent(root, key -> IntStream.builder());
    }
    List<Part> parts = new ArrayList<>();
    columns.forEach(
        (root, own) ->
            parts.add(
                new Part(
                    rows.getOrDefault(root, IntStream.builder()).build().toArray(),
                    own.build().toArray())));
    return parts;
  }

  private static int root(int[] parent, int column) {
    int j = column;
    while (parent[j] != j) {
      parent[j] = parent[parent[j]];
      j = parent[j];
    }
    return j;
  }

  /** What the first stage adds to a row. */
  public double tender(int row, double[] firstStage) {
    double sum = 0;
    for (int e = milp.start(row); e < milp.start(row + 1); e++) {
      sum += milp.column(e) < first ? milp.value(e) * firstStage[milp.column(e)] : 0;
    }
    return sum;
  }

  /** Whether the first stage has a term in a row. */
  public boolean links(int row) {
    return IntStream.range(milp.start(row), milp.start(row + 1))
        .anyMatch(e -> milp.column(e) < first);
  }

  /** The LP that a first stage leaves, with every row in its place. */
  public Milp relaxed(double[] firstStage) {
    return rest(whole(), firstStage, false);
  }

  /** The program that a first stage leaves of one part, with rows of integers rounded. */
  public Milp rest(Part part, double[] firstStage) {
    return rest(part, firstStage, true);
  }

  private Milp rest(Part part, double[] firstStage, boolean integers) {
    Milp rest = new Milp();
    int[] place = new int[milp.columns()];
    for (int j : part.columns()) {
      place[j] =
          rest.addColumn(milp.lower(j), milp.upper(j), integers && milp.integer(j), milp.cost(j));
    }
    for (int i : part.rows()) {
      double given = 0;
      double hidden = milp.hidden(i);
      double step = 0;
      for (int e = milp.start(i); e < milp.start(i + 1); e++) {
        int j = milp.column(e);
        if (j < first) {
          given += milp.value(e) * firstStage[j];
          hidden += Math.abs(milp.value(e) * firstStage[j]);
        } else {
          rest.addEntry(place[j], milp.value(e));
          step = rest.integer(place[j]) ? Multiples.step(step, milp.value(e)) : Multiples.NONE;
        }
      }
      double lower = milp.rowLower(i) - given;
      double upper = milp.rowUpper(i) - given;
      if (lower == Double.NEGATIVE_INFINITY) {
        upper = Multiples.atMost(upper, step, milp.tolerance(i).at(hidden + Math.abs(upper)));
      }
      rest.endRow(lower, upper, milp.tolerance(i), hidden);
    }
    return rest;
  }

  /** From the optimum of {@link #relaxed}, or of that widened. Null without usable multipliers. */
  public @Nullable Cut costCut(double[] firstStage, Milp relaxed, MilpResult result) {
    double[] multipliers = result.multipliers();
    if (!result.hasPoint() || multipliers.length != milp.rows()) {
      return null;
    }
    double value = Combination.proved(relaxed, multipliers, true, result.point());
    return Double.isFinite(value)
        ? new Cut(firstStage, cost(firstStage) + value, slopes(multipliers, true), false)
        : null;
  }

  /** Its value is the least total violation of the rows. Null unless that is proved positive. */
  public @Nullable Cut feasibilityCut(
      double[] firstStage, Milp relaxed, MilpSolver solver, Stop stop) {
    double[] ray = DualRay.find(relaxed, solver, stop).multipliers();
    if (ray.length == 0) {
      return null;
    }
    double[] near = relaxed.snapped(new double[relaxed.columns()]);
    return new Cut(
        firstStage, Combination.proved(relaxed, ray, false, near), slopes(ray, false), true);
  }

  private double[] slopes(double[] multipliers, boolean costs) {
    Combination combination = Combination.of(milp, multipliers, costs, 0);
    double[] slopes = new double[first];
    Arrays.setAll(slopes, combination::slope);
    return slopes;
  }
}
