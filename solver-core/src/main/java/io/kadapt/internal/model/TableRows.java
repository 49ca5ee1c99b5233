package io.kadapt.internal.model;

import io.kadapt.model.Problem;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A table as a model's uncertainty: a box around each row, in model units, and the risk measure
 * over the rows' costs. Immutable, and no array that it takes or gives is to be changed.
 */
public final class TableRows {
  /** A parameter's value in the user's terms, as one of the model. */
  public interface Translation {
    double apply(int parameter, double value);
  }

  private final double[][] centres;
  private final Boxes boxes;
  private final double[] weights;
  private final Risk risk;
  private final int[] all;

  private TableRows(double[][] centres, Boxes boxes, double[] weights, Risk risk) {
    this.centres = centres;
    this.boxes = boxes;
    this.risk = risk;
    double total = Arrays.stream(weights).sum();
    this.weights = Arrays.stream(weights).map(w -> total > 0 ? w / total : 0).toArray();
    all = IntStream.range(0, centres.length).toArray();
  }

  static TableRows of(Problem problem, Translation translation) {
    TableSet given = problem.table().orElseThrow();
    ScenarioTable table = given.table();
    int[] column =
        problem.parameters().stream().mapToInt(p -> table.parameters().indexOf(p.name())).toArray();
    double[][] centres = new double[table.size()][column.length];
    for (int i = 0; i < centres.length; i++) {
      double[] values = table.values(i);
      Arrays.setAll(centres[i], p -> translation.apply(p, values[column[p]]));
    }
    double[] weights = IntStream.range(0, centres.length).mapToDouble(table::weight).toArray();
    return new TableRows(centres, Boxes.of(problem, centres, translation), weights, given.risk());
  }

  /** Other rows with the same margin. */
  public TableRows with(double[][] otherCentres, double[] otherWeights, Risk otherRisk) {
    return new TableRows(otherCentres, boxes, otherWeights, otherRisk);
  }

  /** Some rows as a table of their own, with the same measure. */
  public TableRows only(int... rows) {
    boolean weighted = weight(rows) > 0;
    return with(
        Arrays.stream(rows).mapToObj(this::centre).toArray(double[][]::new),
        Arrays.stream(rows).mapToDouble(i -> weighted ? weights[i] : 1).toArray(),
        risk);
  }

  /** One row as a table of its own. */
  public TableRows alone(int row) {
    return with(new double[][] {centres[row]}, new double[] {1}, Risk.WORST);
  }

  public TableRows withoutMargin() {
    return new TableRows(centres, Boxes.none(boxes.parameters()), weights, risk);
  }

  public int size() {
    return centres.length;
  }

  /** The numbers of all rows. */
  public int[] all() {
    return all;
  }

  public double[] centre(int row) {
    return centres[row];
  }

  public Boxes boxes() {
    return boxes;
  }

  public boolean hasMargin() {
    return boxes.wide();
  }

  /** The weights add up to 1. */
  public double weight(int row) {
    return weights[row];
  }

  public double weight(int[] rows) {
    return Arrays.stream(rows).mapToDouble(i -> weights[i]).sum();
  }

  public Risk risk() {
    return risk;
  }

  /** The share of the weight that the measure averages: 0 for the worst row, and 1 for the mean. */
  public double tail() {
    return 1 - risk.level();
  }

  /**
   * The weighted mean of some rows, or their plain mean if they have no weight. The array may go on
   * after the parameters with the mean of the {@link Boxes}, so pass it on whole.
   */
  public double[] mean(int[] rows) {
    double total = weight(rows);
    double[] first = boxes.withEnds(centres[rows[0]]);
    double[] mean = first.clone();
    for (int i : rows) {
      double share = total > 0 ? weights[i] / total : 1.0 / rows.length;
      double[] own = boxes.withEnds(centres[i]);
      for (int p = 0; p < mean.length; p++) {
        mean[p] += share * (own[p] - first[p]);
      }
    }
    return mean;
  }

  /** The risk measure of a cost for each row. It is +∞ if any row's cost is. */
  public double measure(double[] costs) {
    double worst = costs[dearest(costs)];
    if (tail() == 0 || Double.isInfinite(worst)) {
      return worst;
    }
    double[] shares = shares(costs);
    // Summing differences keeps equal costs exact.
    double base = costs[dearest(shares)];
    base = Double.isFinite(base) ? base : 0;
    double sum = 0;
    for (int i = 0; i < costs.length; i++) {
      sum += shares[i] > 0 ? shares[i] * (costs[i] - base) : 0;
    }
    return base + sum;
  }

  /** The first row with the highest cost. */
  public static int dearest(double[] costs) {
    int dearest = 0;
    for (int i = 1; i < costs.length; i++) {
      dearest = costs[i] > costs[dearest] ? i : dearest;
    }
    return dearest;
  }

  /** The places of these costs, from the highest down. */
  public static int[] dearestFirst(double[] costs) {
    return IntStream.range(0, costs.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -costs[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  /** So many runs of about equal length, or fewer if one would be empty. */
  public static int[][] equalParts(int[] rows, int most) {
    int[][] parts = new int[Math.min(most, rows.length)][];
    IntUnaryOperator start = p -> (int) ((long) p * rows.length / parts.length);
    Arrays.setAll(
        parts, p -> Arrays.copyOfRange(rows, start.applyAsInt(p), start.applyAsInt(p + 1)));
    return parts;
  }

  /**
   * How much each row counts in the measure of these costs. With any other costs, the same shares
   * give at most the measure.
   */
  public double[] shares(double[] costs) {
    if (tail() == 1) {
      return weights;
    }
    double[] shares = new double[costs.length];
    if (tail() == 0) {
      shares[dearest(costs)] = 1;
      return shares;
    }
    double[] sorted = costs.clone();
    Arrays.sort(sorted);
    int low = 0;
    for (int high = sorted.length - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (weightAbove(costs, sorted[middle]) > tail()) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    double left = tail() - weightAbove(costs, sorted[low]);
    for (int i = 0; i < costs.length; i++) {
      double own = costs[i] > sorted[low] ? weights[i] : 0;
      if (costs[i] == sorted[low]) {
        own = Math.min(left, weights[i]);
        left -= own;
      }
      shares[i] = own / tail();
    }
    return shares;
  }

  private double weightAbove(double[] costs, double level) {
    double sum = 0;
    for (int i = 0; i < costs.length; i++) {
      sum += costs[i] > level ? weights[i] : 0;
    }
    return sum;
  }

  /**
   * The most that a robust row reaches in the box of each of {@code rows}, by a point's profile.
   */
  public double[] most(Model model, double[] profile, int robustRow, int[] rows) {
    int[] support = model.robustRow(robustRow).form().support();
    int offset = model.offset(robustRow);
    double constant = profile[offset + support.length];
    int[] used = new int[support.length];
    double[] slopes = new double[support.length];
    int count = 0;
    for (int s = 0; s < support.length; s++) {
      if (profile[offset + s] != 0 && !boxes.cut(support[s])) {
        constant += Math.abs(profile[offset + s]) * boxes.wholeRadius(support[s]);
        used[count] = support[s];
        slopes[count++] = profile[offset + s];
      }
    }
    double[] values = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      double[] centre = centres[rows[i]];
      double sum = constant;
      for (int s = 0; s < count; s++) {
        sum += slopes[s] * centre[used[s]];
      }
      values[i] = sum;
    }
    for (int s = 0; s < support.length; s++) {
      double slope = profile[offset + s];
      for (int i = 0; slope != 0 && boxes.cut(support[s]) && i < rows.length; i++) {
        values[i] += slope * boxes.end(centres[rows[i]], support[s], slope);
      }
    }
    return values;
  }

  /** A robust row's value if no parameter moves it at this point, and otherwise +∞. */
  private static double mostAnywhere(Model model, double[] profile, int robustRow) {
    int constant = model.offset(robustRow + 1) - 1;
    for (int s = model.offset(robustRow); s < constant; s++) {
      if (profile[s] != 0) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return profile[constant];
  }

  /** What a point costs in each of {@code rows}: +∞ where it breaks an uncertain row. */
  public double[] costs(Model model, double[] point, int[] rows) {
    double[] profile = model.profile(point);
    double[] costs = most(model, profile, 0, rows);
    for (int r = 1; r < model.robustRows(); r++) {
      double tolerance = model.robustRow(r).tolerance(point);
      if (mostAnywhere(model, profile, r) <= 0) {
        continue;
      }
      double[] values = most(model, profile, r, rows);
      for (int i = 0; i < rows.length; i++) {
        costs[i] = values[i] <= tolerance ? costs[i] : Double.POSITIVE_INFINITY;
      }
    }
    return costs;
  }

  /** By row, the least cost of any of the points. */
  public double[] leastCosts(Model model, double[][] points) {
    double[] least = new double[size()];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (double[] point : points) {
      double[] costs = costs(model, point, all);
      Arrays.setAll(least, i -> Math.min(least[i], costs[i]));
    }
    return least;
  }

  /** Whether some row's box holds a scenario. */
  public boolean contains(double[] scenario, double tolerance) {
    return Arrays.stream(centres)
        .anyMatch(
            centre ->
                IntStream.range(0, boxes.parameters())
                    .allMatch(
                        p ->
                            Math.abs(boxes.middle(centre, p) - scenario[p])
                                <= boxes.radius(centre, p) + tolerance));
  }

  /** The first row whose centre is nearest to a scenario. */
  public int nearest(double[] scenario) {
    return dearest(
        Arrays.stream(centres)
            .mapToDouble(
                centre ->
                    -IntStream.range(0, boxes.parameters())
                        .mapToDouble(p -> Math.abs(centre[p] - scenario[p]))
                        .sum())
            .toArray());
  }
}
