package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The best first stage and policies for a table, where each policy serves a given group of rows.
 * Where a group is large, a table row enters a robust row only once a solution breaks it there, so
 * the program stays small however long the table is.
 */
public final class TableProgram {
  /** With at most so many entries, the program is stated whole. */
  private static final long WHOLE = 40_000;

  /** The table rows that one robust row of one policy gains in a round. */
  private static final int PER_ROUND = 6;

  /** What a cost counts for that only breaks ties. */
  private static final double TIE_BREAK = 0.002;

  /**
   * What a solve gave.
   *
   * @param points empty if there are none. Unless the outcome is optimal, they may miss some rows
   * @param bound no points for these groups have a lower measure
   * @param prices of an LP, by robust row of the first policy: what a unit of room there saves
   */
  public record Solution(Outcome outcome, double[][] points, double bound, double[] prices) {
    public boolean hasPoints() {
      return points.length > 0;
    }
  }

  private record Watcher(Consumer<double[][]> points, DoubleConsumer bounds) {}

  private record Day(int policy, double[] scenario, double cap) {}

  private final Model model;
  private final TableRows table;
  private final int[][] groups;
  private final double[][] held;
  private int relaxedFrom;
  private double loosening;
  private double @Nullable [][] near;
  private double @Nullable [] others;
  private int freeBelow;
  private boolean even;
  private int mostRounds = Integer.MAX_VALUE;
  private @Nullable Day day;
  private @Nullable Watcher watcher;

  /** No group may be empty. */
  public TableProgram(Model model, TableRows table, int[]... groups) {
    this.model = model;
    this.table = table;
    this.groups = groups;
    relaxedFrom = model.size();
    held = new double[groups.length][model.size()];
    Arrays.stream(held).forEach(values -> Arrays.fill(values, Double.NaN));
  }

  /** With a policy for each row. */
  public static TableProgram forEach(Model model, TableRows table, int[] rows) {
    return new TableProgram(
        model, table, Arrays.stream(rows).mapToObj(i -> new int[] {i}).toArray(int[][]::new));
  }

  /** Holds some variables at their values in a point for each policy, or in one for all. */
  public TableProgram holding(IntPredicate which, double[]... points) {
    for (int j = 0; j < model.size(); j++) {
      for (int k = 0; k < held.length && which.test(j); k++) {
        held[k][j] = points[k % points.length][j];
      }
    }
    return this;
  }

  public TableProgram withFirstStage(double[] point) {
    return holding(j -> j < model.firstStage(), point);
  }

  public TableProgram relaxedFrom(int variable) {
    relaxedFrom = variable;
    return this;
  }

  /** Lets each row use half its tolerance. */
  public TableProgram loosened() {
    loosening = 0.5;
    return this;
  }

  /** A point for each policy, which shows the rows that are likely to matter. */
  public TableProgram near(double[]... points) {
    near = points;
    return this;
  }

  /** By row, what those outside the groups cost in a mean or CVaR. Otherwise they do not count. */
  public TableProgram besides(double[] costs) {
    others = costs;
    return this;
  }

  /** Takes the costs off the first stage. The program must have one policy. */
  public TableProgram withFreeFirstStage() {
    freeBelow = model.firstStage();
    return this;
  }

  /** For a heuristic: policies that are not the worst are made cheap too, and no bound holds. */
  public TableProgram roughly() {
    even = true;
    mostRounds = 3;
    return this;
  }

  /** Minimises one policy's cost in a scenario instead, with the measure at most {@code cap}. */
  public TableProgram cheapestAt(int policy, double[] scenario, double cap) {
    day = new Day(policy, scenario, cap);
    return this;
  }

  /** Tells what a long solve finds on its way. Those points may miss some rows. */
  public TableProgram watched(Consumer<double[][]> points, DoubleConsumer bounds) {
    watcher = new Watcher(points, bounds);
    return this;
  }

  public Solution solve(MilpSolver solver, Stop stop) {
    return solve(solver, Double.POSITIVE_INFINITY, stop);
  }

  /** Only points whose measure is below {@code cutoff} are wanted. */
  public Solution solve(MilpSolver solver, double cutoff, Stop stop) {
    StatedRows stated = new StatedRows(model, table, groups, near, WHOLE);
    RiskRows risk = table.tail() == 0 ? null : new RiskRows(model, table, groups, others, near);
    // Rows are cheaper to find with the integers relaxed.
    boolean warming = !stated.whole() && near == null && model.hasIntegers(0);
    Solution last = without(Outcome.STOPPED, Double.NEGATIVE_INFINITY);
    for (int round = 1; !stop.reached(); round++) {
      Round program = new Round(stated, risk, warming ? 0 : relaxedFrom);
      if (program.columns.contradictory()) {
        return without(Outcome.NONE, Double.POSITIVE_INFINITY);
      }
      boolean floored = Double.isFinite(program.constant);
      MilpResult result =
          solver.solve(
              program.milp, floored ? cutoff - program.constant : Double.POSITIVE_INFINITY, stop);
      if (result.outcome() == Outcome.NONE) {
        return without(Outcome.NONE, cutoff);
      }
      if (result.outcome() == Outcome.UNBOUNDED && (warming || !stated.whole())) {
        stated = new StatedRows(model, table, groups, null, Long.MAX_VALUE);
        warming = false;
        continue;
      }
      double bound =
          floored ? Math.max(last.bound(), result.bound() + program.constant) : last.bound();
      if (!result.hasPoint()) {
        return new Solution(result.outcome(), last.points(), bound, last.prices());
      }
      double[][] points = program.columns.points(result.point());
      boolean broken = stated.addBroken(points, PER_ROUND, program.worst(result.point()), false);
      boolean dearer = stated.addBroken(points, PER_ROUND, program.worst(result.point()), true);
      dearer |= risk != null && risk.refine(points, result.point());
      if (!warming && !broken && (!dearer || round >= mostRounds)) {
        return new Solution(
            dearer ? Outcome.STOPPED : result.outcome(), points, bound, program.prices(result));
      }
      last = new Solution(Outcome.STOPPED, warming ? last.points() : points, bound, new double[0]);
      if (warming && !broken && !dearer) {
        warming = false;
        round = 0;
      }
    }
    return last;
  }

  private static Solution without(Outcome outcome, double bound) {
    return new Solution(outcome, new double[0][], bound, new double[0]);
  }

  /** The places of the highest values above {@code floor}, at most {@code count} of them. */
  public static int[] highest(double[] values, int count, double floor) {
    if (count == 1 && values.length > 0) {
      int top = TableRows.dearest(values);
      return values[top] > floor ? new int[] {top} : new int[0];
    }
    return IntStream.range(0, count == 0 ? 0 : values.length)
        .filter(i -> values[i] > floor)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -values[i]))
        .limit(count)
        .mapToInt(i -> i)
        .toArray();
  }

  /** The program with the rows that are stated so far. */
  private final class Round {
    final PolicyColumns columns;
    final Milp milp;
    final double constant;

    /** By policy, the column of its worst cost. Empty for the other measures. */
    private final int[] levels;

    /** By robust row, where the first policy's rows of the program begin. */
    private final int[] firstRow = new int[model.robustRows() + 1];

    Round(StatedRows stated, @Nullable RiskRows risk, int continuousFrom) {
      columns =
          new PolicyColumns(
              model, table, held, continuousFrom, loosening, model.certainRows(), stated::centres);
      milp = columns.milp;
      for (int k = groups.length - 1; k >= 0; k--) {
        for (int r = 1; r < model.robustRows(); r++) {
          firstRow[r] = milp.rows();
          for (double[] centre : stated.centres(k, r)) {
            columns.end(model.robustRow(r), columns.addWorstEntries(r, k, centre, milp::addEntry));
          }
        }
      }
      firstRow[model.robustRows()] = milp.rows();
      Map<Integer, Double> measure = new TreeMap<>();
      boolean plain = risk == null && groups.length == 1 && stated.settled(0, 0);
      levels = new int[risk == null && !plain ? groups.length : 0];
      double offset = 0;
      if (risk != null) {
        offset = risk.addTo(columns, measure);
      } else if (plain) {
        offset = columns.addWorstEntries(0, 0, stated.centres(0, 0).get(0), measure::put);
      } else {
        addWorst(stated, measure);
      }
      constant = day == null ? minimise(measure, offset) : cap(measure, offset, day);
      if (near != null && !milp.linear()) {
        milp.startFrom(columns.values(near));
      }
      if (watcher != null && Double.isFinite(constant)) {
        Watcher own = watcher;
        milp.watch(
            Milp.Watcher.of(
                point -> own.points().accept(columns.points(point)),
                bound -> own.bounds().accept(bound + constant)));
      }
    }

    private void addWorst(StatedRows stated, Map<Integer, Double> measure) {
      int worst = freeColumn();
      boolean each = even && groups.length > 1;
      measure.put(worst, 1.0);
      for (int k = 0; k < groups.length; k++) {
        levels[k] = each ? freeColumn() : worst;
        for (double[] centre : stated.centres(k, 0)) {
          double own = columns.addWorstEntries(0, k, centre, milp::addEntry);
          milp.addEntry(levels[k], -1);
          milp.endRow(Double.NEGATIVE_INFINITY, -own);
        }
        if (each) {
          measure.put(levels[k], TIE_BREAK);
          milp.addEntry(levels[k], 1);
          milp.addEntry(worst, -1);
          milp.endRow(Double.NEGATIVE_INFINITY, 0);
        }
      }
    }

    private int freeColumn() {
      return milp.addColumn(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false, 0);
    }

    private double minimise(Map<Integer, Double> measure, double offset) {
      measure.forEach(milp::setCost);
      IntStream.range(0, freeBelow)
          .map(columns::column)
          .filter(j -> j >= 0)
          .forEach(j -> milp.setCost(j, 0));
      return offset;
    }

    private double cap(Map<Integer, Double> measure, double offset, Day ordinary) {
      measure.forEach(milp::addEntry);
      milp.endRow(Double.NEGATIVE_INFINITY, ordinary.cap() - offset);
      for (int r = 1; r < model.robustRows(); r++) {
        Constraint row = model.robustRow(r);
        columns.end(
            row,
            columns.addEntries(row.form(), ordinary.policy(), ordinary.scenario(), milp::addEntry));
      }
      for (int k = 0; k < groups.length; k++) {
        boolean own = k == ordinary.policy();
        double weight = own ? 1 : TIE_BREAK * table.weight(groups[k]);
        columns.addEntries(
            model.objective(),
            k,
            own ? ordinary.scenario() : table.mean(groups[k]),
            (j, a) -> milp.setCost(j, milp.cost(j) + weight * a));
      }
      return 0;
    }

    /** By policy, the cost that the program takes for its worst; +∞ if it takes none. */
    IntToDoubleFunction worst(double[] solution) {
      return k -> k < levels.length ? solution[levels[k]] : Double.POSITIVE_INFINITY;
    }

    double[] prices(MilpResult result) {
      double[] duals = result.multipliers();
      double[] prices = new double[duals.length == 0 ? 0 : model.robustRows()];
      for (int r = 1; r < prices.length; r++) {
        prices[r] = Math.max(0, -Arrays.stream(duals, firstRow[r], firstRow[r + 1]).sum());
      }
      return prices;
    }
  }
}
