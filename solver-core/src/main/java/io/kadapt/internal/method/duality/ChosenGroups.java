package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.numeric.RowTolerance;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A partition whose groups the program chooses. If at most Γ parameters can leave their resting
 * values, they lie in at most Γ groups. So one policy for each choice of Γ groups covers the set,
 * provided that it withstands the parameters of those groups. With Γ + 1 groups these are policies
 * that share nothing.
 */
public final class ChosenGroups extends Resumable {
  /** Entries of the program, beyond which a library gets nowhere in time. */
  private static final long MOST_ENTRIES = 200_000;

  /**
   * A number of groups is given up after this share of the horizon, and as long again as before,
   * without a gain.
   */
  private static final double PATIENCE = 0.15;

  /** Of the mean cost beside the worst, without which no gain shows until every cell has one. */
  private static final double MEAN_WEIGHT = 0.05;

  private final Region set;
  private final int[] parameters;
  private long gainedAt;
  private double least = Double.POSITIVE_INFINITY;

  public ChosenGroups(Board board) {
    super(board);
    set = model.set().region();
    parameters = IntStream.range(0, set.size()).filter(p -> set.width(p) > 0).toArray();
  }

  /** Every parameter is binary, and leaves the others most room at one of its values. */
  public static boolean suits(Model model) {
    Region set = model.set().region();
    return model.hasUncertainRows()
        && IntStream.range(0, set.size())
            .allMatch(
                p ->
                    set.width(p) == 0
                        || (set.integer(p) && set.width(p) == 1 && !Double.isNaN(set.resting(p))));
  }

  @Override
  protected void run() {
    Map<Integer, Double> away = new HashMap<>();
    IntStream.of(parameters).forEach(p -> away.put(p, direction(p)));
    double resting = IntStream.of(parameters).mapToDouble(p -> direction(p) * set.resting(p)).sum();
    int budget =
        (int)
            Math.round(new Cell(set, List.of(), solvers().programs(), stop()).most(away) - resting);
    long entries = model.problem().rows().stream().mapToLong(row -> row.terms().size()).sum();
    int most = (int) Math.min(board.k(), MOST_ENTRIES / (1 + entries));
    for (int groups = budget + 1;
        budget > 0
            && groups <= parameters.length
            && Grouping.count(groups, budget) <= most
            && live();
        groups++) {
      boolean last = groups == parameters.length || Grouping.count(groups + 1, budget) > most;
      long started = nanos();
      gainedAt = started;
      solve(
          groups,
          budget,
          last
              ? stop()
              : stop().or(() -> nanos() > 2 * gainedAt - started + board.share(PATIENCE)));
    }
  }

  private double direction(int parameter) {
    return set.resting(parameter) == set.lower(parameter) ? 1 : -1;
  }

  private void solve(int groups, int budget, Stop stop) {
    GroupProgram program = new GroupProgram(groups, budget);
    Milp.Watcher watcher =
        Milp.Watcher.of(
            point -> {
              double cost = offer(program.points(point));
              gainedAt = cost < least ? nanos() : gainedAt;
              least = Math.min(least, cost);
            },
            bound -> {});
    if (program.bounded) {
      MilpResult result =
          solvers().programs().solve(program.milp.watch(watcher), Double.POSITIVE_INFINITY, stop);
      if (result.hasPoint()) {
        watcher.point(result.point());
      }
    }
  }

  /**
   * Its columns are the first stage, each policy in turn, θ, and which group each parameter is in.
   */
  private final class GroupProgram {
    final Milp milp = new Milp();
    final List<BitSet> cells;
    final int theta;
    final int[][] member = new int[set.size()][];
    final double[] resting =
        IntStream.range(0, set.size())
            .mapToDouble(p -> set.width(p) > 0 ? set.resting(p) : set.lower(p))
            .toArray();
    final int budget;
    boolean bounded = true;

    GroupProgram(int groups, int budget) {
      this.budget = budget;
      cells = Grouping.choices(groups, budget);
      for (int k = 0; k < cells.size(); k++) {
        for (int j = k == 0 ? 0 : model.firstStage(); j < model.size(); j++) {
          milp.addColumn(model.lower(j), model.upper(j), model.integer(j), 0);
        }
      }
      theta =
          milp.addColumn(
              Double.isFinite(board.bound()) ? board.bound() : Double.NEGATIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              false,
              1 - MEAN_WEIGHT);
      for (int i = 0; i < parameters.length; i++) {

        member[parameters[i]] =
            IntStream.range(0, groups).map(g -> milp.addColumn(0, 1, true, 0)).toArray();
        IntStream.of(member[parameters[i]]).forEach(column -> milp.addEntry(column, 1));
        milp.endRow(Double.NEGATIVE_INFINITY, 1);
      }
      for (int k = 0; k < cells.size(); k++) {
        int cell = k;
        model.certainRows().stream()
            .filter(row -> cell == 0 || row.form().lastVariable() >= model.firstStage())
            .forEach(row -> row.addTo(milp, j -> column(cell, j), resting));
        IntStream.range(0, model.robustRows()).forEach(r -> addRobustRow(cell, r));
      }
    }

    int column(int cell, int j) {
      return j < model.firstStage() ? j : j + cell * (model.size() - model.firstStage());
    }

    /**
     * The row at rest, plus the dual of the Γ largest harms among the parameters of the cell's
     * groups.
     */
    void addRobustRow(int cell, int r) {
      Form form = model.robustRow(r).form();
      Map<Integer, Map<Integer, Double>> harms = new TreeMap<>();
      Map<Integer, Double> row = new TreeMap<>();
      for (int e = 0; e < form.entries(); e++) {
        int column = e == 0 ? -1 : column(cell, form.variable(e));
        row.put(column, form.entry(e, resting));
        form.forEachSlope(
            e,
            (p, slope) ->
                harms.computeIfAbsent(p, key -> new TreeMap<>()).put(column, slope * direction(p)));
      }
      harms
          .entrySet()
          .removeIf(harm -> set.width(harm.getKey()) == 0 || most(harm.getValue()) <= 0);
      int price =
          harms.size() > budget ? milp.addColumn(0, Double.POSITIVE_INFINITY, false, 0) : -1;
      harms.forEach(
          (p, harm) -> {
            double most = most(harm);
            bounded &= Double.isFinite(most);
            Map<Integer, Double> exposed = exposure(cell, p);
            if (price < 0 && harm.keySet().equals(Set.of(-1))) {
              exposed.forEach((column, a) -> row.merge(column, a * most, Double::sum));
            } else if (bounded) {
              int excess = milp.addColumn(0, most, false, 0);
              row.put(excess, 1.0);
              exposed.forEach((column, a) -> harm.merge(column, a * most, Double::sum));
              milp.addEntry(excess, -1);
              milp.addEntry(price, price < 0 ? 0 : -1);
              end(harm, most, RowTolerance.INNER);
            }
          });
      if (price >= 0) {
        row.put(price, (double) budget);
      }
      if (r == 0) {
        row.forEach(
            (column, a) -> {
              if (column >= 0) {
                milp.setCost(column, milp.cost(column) + MEAN_WEIGHT * a / cells.size());
              }
            });
      }
      milp.addEntry(theta, r == 0 ? -1 : 0);
      end(row, 0, r == 0 ? RowTolerance.INNER : model.robustRow(r).allowed());
    }

    /**
     * 1 unless a parameter is in a group that the cell lacks. One in no group is so in every cell.
     */
    Map<Integer, Double> exposure(int cell, int parameter) {
      int[] groups = member[parameter];
      Map<Integer, Double> exposure = new TreeMap<>(Map.of(-1, 1.0));
      IntStream.range(0, groups.length)
          .filter(g -> !cells.get(cell).get(g))
          .forEach(g -> exposure.put(groups[g], -1.0));
      return exposure;
    }

    /** Adds an expression, whose key −1 is its constant, and ends the row. */
    void end(Map<Integer, Double> expression, double most, RowTolerance tolerance) {
      expression.forEach((column, a) -> milp.addEntry(column, column < 0 ? 0 : a));
      milp.endRow(Double.NEGATIVE_INFINITY, most - expression.getOrDefault(-1, 0.0), tolerance, 0);
    }

    double most(Map<Integer, Double> expression) {
      return expression.entrySet().stream()
          .mapToDouble(
              e ->
                  e.getValue()
                      * (e.getKey() < 0
                          ? 1
                          : e.getValue() > 0 ? milp.upper(e.getKey()) : milp.lower(e.getKey())))
          .sum();
    }

    double[][] points(double[] solution) {
      return IntStream.range(0, cells.size())
          .mapToObj(
              k ->
                  IntStream.range(0, model.size())
                      .mapToDouble(j -> solution[column(k, j)])
                      .toArray())
          .toArray(double[][]::new);
    }
  }
}
