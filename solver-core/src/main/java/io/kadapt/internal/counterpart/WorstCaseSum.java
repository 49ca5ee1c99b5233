package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.model.Ball;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A weighted sum of forms, and its worst case over a cell as a linear expression in a program's
 * columns. Only what duality needs gets new columns: a parameter whose worst value is plain is
 * replaced by it.
 */
final class WorstCaseSum {
  /** The key of an expression's constant. */
  static final int ONE = -1;

  private final Milp milp;
  private final Cell cell;
  private final RowTolerance tolerance;
  private final Map<Integer, Double> expression = new TreeMap<>();
  private final Map<Integer, Double> magnitudes = new HashMap<>();

  /** By parameter: the expression that multiplies it. */
  private final Map<Integer, Map<Integer, Double>> slopes = new TreeMap<>();

  /** By parameter: its value, or the least, to which the multiplier of its dual row adds. */
  private final Map<Integer, Double> base = new HashMap<>();

  /** By parameter: the columns that price it, each with its coefficient. */
  private final Map<Integer, Map<Integer, Double>> prices = new HashMap<>();

  /** One for each ball that it has priced. */
  final List<Cones.Cone> cones = new ArrayList<>();

  private final Map<Integer, Integer> dualRow = new HashMap<>();

  /** {@code tolerance} is that of the rows which this adds. */
  WorstCaseSum(Milp milp, Cell cell, RowTolerance tolerance) {
    this.milp = milp;
    this.cell = cell;
    this.tolerance = tolerance;
  }

  void add(Form form, double weight, IntUnaryOperator columnOf) {
    for (int e = 0; e < form.entries(); e++) {
      int column = e == 0 ? ONE : columnOf.applyAsInt(form.variable(e));
      addTerm(column, weight * form.nominal(e));
      form.forEachSlope(
          e,
          (parameter, slope) ->
              slopes
                  .computeIfAbsent(parameter, p -> new TreeMap<>())
                  .merge(column, weight * slope, Double::sum));
    }
  }

  private void addTerm(int column, double coefficient) {
    expression.merge(column, coefficient, Double::sum);
    magnitudes.merge(column, Math.abs(coefficient), Double::sum);
  }

  private void substitute(Map<Integer, Double> slope, double value) {
    slope.forEach((column, a) -> addTerm(column, a * value));
  }

  /** The worst case by column, which is exact at the best values of the columns that this adds. */
  Map<Integer, Double> resolve() {
    for (int p : List.copyOf(slopes.keySet())) {
      Map<Integer, Double> slope = Objects.requireNonNull(slopes.get(p));
      if (cell.lower(p) == cell.upper(p) || !cell.inSomeRow(p)) {
        overInterval(p, slope, cell.lower(p), cell.upper(p));
        slopes.remove(p);
      } else if (cell.restsLow(p) && extreme(milp, slope, 1) <= 0) {
        substitute(slope, cell.lower(p));
        slopes.remove(p);
      }
    }
    if (slopes.size() == 1) {
      slopes.forEach((p, slope) -> overInterval(p, slope, cell.end(p, false), cell.end(p, true)));
    } else if (slopes.values().stream().allMatch(slope -> slope.keySet().equals(Set.of(ONE)))) {
      Map<Integer, Double> constants = new TreeMap<>();
      slopes.forEach((p, slope) -> constants.put(p, slope.getOrDefault(ONE, 0.0)));
      addTerm(ONE, cell.most(constants));
    } else {
      byDuality();
    }
    // A coefficient that cancels leaves round-off, which a solver would take as a direction.
    expression.replaceAll(
        (column, a) ->
            Math.abs(a) > Tolerances.ROUND_OFF / 4 * magnitudes.getOrDefault(column, 0.0) ? a : 0);
    return expression;
  }

  /** The most that an expression reaches within the columns' bounds, or with −1 the least. */
  static double extreme(Milp milp, Map<Integer, Double> slope, int sign) {
    return slope.entrySet().stream()
        .filter(term -> term.getValue() != 0)
        .mapToDouble(
            term -> {
              int j = term.getKey();
              return term.getValue()
                  * (j == ONE ? 1 : sign * term.getValue() > 0 ? milp.upper(j) : milp.lower(j));
            })
        .sum();
  }

  private void overInterval(int parameter, Map<Integer, Double> slope, double low, double high) {
    boolean rises = extreme(milp, slope, -1) >= 0;
    substitute(slope, rises ? high : low);
    base.put(parameter, rises ? high : low);
    if (!rises && low < high && extreme(milp, slope, 1) > 0) {
      cover(parameter, slope, Map.of(), high - low);
    }
  }

  /** With each parameter counted from its lower bound, the dual has one row for each. */
  private void byDuality() {
    Set<Integer> parameters = new TreeSet<>(slopes.keySet());
    cell.closeOver(parameters).forEach(row -> price(row, row.lower() == row.upper()));
    for (Ball ball : cell.balls()) {
      int[] axes = ball.axes().stream().mapToInt(axis -> price(axis, true)).toArray();
      Cones.Cone cone = Cones.Cone.of(milp, ball, price(ball.tilt(), false), axes);
      Arrays.stream(cone.squares()).forEach(column -> addTerm(column, 1.0 / axes.length));
      cones.add(cone);
    }
    for (int p : parameters) {
      Map<Integer, Double> slope = slopes.getOrDefault(p, Map.of());
      substitute(slope, cell.lower(p));
      cover(p, slope, prices.getOrDefault(p, Map.of()), cell.upper(p) - cell.lower(p));
    }
  }

  /** Adds the column for a row's multiplier. */
  private int price(SetRow row, boolean equality) {
    int sign = Double.isFinite(row.upper()) ? 1 : -1;
    int price =
        milp.addColumn(equality ? Double.NEGATIVE_INFINITY : 0, Double.POSITIVE_INFINITY, false, 0);
    addTerm(price, sign * row.side());
    for (int e = 0; e < row.parameters().length; e++) {
      int p = row.parameters()[e];
      addTerm(price, -sign * row.coefficients()[e] * cell.lower(p));
      prices.computeIfAbsent(p, key -> new TreeMap<>()).put(price, sign * row.coefficients()[e]);
    }
    return price;
  }

  /**
   * Adds the column that pays, over a parameter's range, for what the prices leave of its slope.
   */
  private void cover(
      int parameter, Map<Integer, Double> slope, Map<Integer, Double> prices, double range) {
    dualRow.put(parameter, milp.rows());
    int excess = milp.addColumn(0, Double.POSITIVE_INFINITY, false, 0);
    addTerm(excess, range);
    milp.addEntry(excess, -1);
    prices.forEach((column, a) -> milp.addEntry(column, -a));
    slope.forEach((column, a) -> milp.addEntry(column, column == ONE ? 0 : a));
    milp.endRow(Double.NEGATIVE_INFINITY, -slope.getOrDefault(ONE, 0.0), tolerance, 0);
  }

  /**
   * If this is an LP's objective: the worst scenario, from that LP's multipliers. It may miss the
   * set.
   */
  double[] scenario(int parameters, double[] multipliers) {
    return IntStream.range(0, parameters)
        .mapToDouble(
            p ->
                base.getOrDefault(p, cell.lower(p))
                    - (dualRow.containsKey(p) ? multipliers[dualRow.get(p)] : 0))
        .toArray();
  }
}
