package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.SetRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A partition of the set. The parameters are split into groups, and there is a cell for each choice
 * of {@code leading} groups: the scenarios in which those deviate most. Where at most that many
 * integer parameters can deviate, the other groups cannot at all.
 *
 * @param groupOf by parameter; −1 if it is in none
 */
record Grouping(int groups, int leading, int[] groupOf) {
  /**
   * For each number of leading groups, as many groups as so many cells allow, with the parameters
   * dealt out.
   */
  static List<Grouping> candidates(int cells, int size, List<Integer> parameters) {
    List<Grouping> all = new ArrayList<>();

    for (int leading = 1; leading < Math.min(cells, parameters.size()); leading++) {
      int groups = leading + 1;
      while (groups < parameters.size() && count(groups + 1, leading) <= cells) {
        groups++;
      }
      int[] groupOf = new int[size];
      Arrays.fill(groupOf, -1);
      for (int i = 0; i < parameters.size(); i++) {
        groupOf[parameters.get(i)] = i % groups;
      }
      all.add(new Grouping(groups, leading, groupOf));
    }
    return all;
  }

  /** The number of {@link #choices}. */
  static double count(int groups, int leading) {
    double count = 1;
    for (int i = 1; i <= leading; i++) {
      count = count * (groups - leading + i) / i;
    }
    return Math.rint(count);
  }

  /** Every choice of so many leading groups. The first has the lowest. */
  static List<BitSet> choices(int groups, int leading) {
    if (leading == 0 || leading == groups) {
      BitSet only = new BitSet();
      only.set(0, leading);
      return List.of(only);
    }
    List<BitSet> withLast = choices(groups - 1, leading - 1);
    withLast.forEach(choice -> choice.set(groups - 1));
    return Stream.concat(choices(groups - 1, leading).stream(), withLast.stream()).toList();
  }

  Grouping with(int parameter, int group) {
    int[] changed = groupOf.clone();
    changed[parameter] = group;
    return new Grouping(groups, leading, changed);
  }

  /**
   * These groups, arranged so that parameters share one if the same policies withstand each at its
   * worst. Empty if that takes more groups, or tells no two apart.
   */
  Optional<Grouping> fitted(Model model, double[][] points) {
    Region set = model.set().region();
    List<List<Boolean>> kinds = new ArrayList<>();
    int[] fitted = groupOf.clone();
    for (int p = 0; p < fitted.length && kinds.size() <= groups; p++) {
      double[] scenario = set.nominal();
      scenario[p] = set.resting(p) == set.upper(p) ? set.lower(p) : set.upper(p);
      List<Boolean> withstood =
          fitted[p] < 0
              ? List.of()
              : Arrays.stream(points).map(point -> model.withstands(point, scenario)).toList();
      if (withstood.contains(false)) {
        if (!kinds.contains(withstood)) {
          kinds.add(withstood);
        }
        fitted[p] = kinds.indexOf(withstood);
      }
    }
    return kinds.size() > 1 && kinds.size() <= groups
        ? Optional.of(new Grouping(groups, leading, fitted))
        : Optional.empty();
  }

  /** The cells that are not empty. Together they cover the set. */
  List<Cell> cells(Region set, MilpSolver solver, Stop stop) {
    return choices(groups, leading).stream()
        .map(mask -> cell(set, mask, solver, stop))
        .filter(cell -> !cell.empty())
        .toList();
  }

  /** The share of their deviation that a cell takes from the groups: a guess at what it gains. */
  double relief(Region set, MilpSolver solver, Stop stop) {
    Map<Integer, Double> last = deviation(set, groups - 1, 1);
    Cell whole = new Cell(set, List.of(), solver, stop);
    double most = whole.most(last);
    double range = most + whole.most(deviation(set, groups - 1, -1));
    double taken = most - cell(set, choices(leading, leading).get(0), solver, stop).most(last);
    // One large cut does more than several slight ones.
    return range > 0 ? Math.pow(taken / range, 2) * (groups - leading) / groups : 0;
  }

  private Cell cell(Region set, BitSet mask, MilpSolver solver, Stop stop) {
    List<SetRow> cuts = new ArrayList<>();
    for (int high = 0; high < groups; high++) {
      for (int low = 0; low < groups; low++) {
        if (mask.get(high) && !mask.get(low)) {
          Map<Integer, Double> lead = deviation(set, low, 1);
          lead.putAll(deviation(set, high, -1));
          double[] nominal = set.nominal();
          cuts.add(
              new SetRow(
                  lead.keySet().stream().mapToInt(p -> p).toArray(),
                  lead.values().stream().mapToDouble(a -> a).toArray(),
                  Double.NEGATIVE_INFINITY,
                  lead.entrySet().stream()
                      .mapToDouble(e -> e.getValue() * nominal[e.getKey()])
                      .sum()));
        }
      }
    }
    return new Cell(set, cuts, solver, stop);
  }

  /**
   * A group's deviation, with each parameter in shares of its range, and away from where it rests.
   */
  private Map<Integer, Double> deviation(Region set, int group, int sign) {
    Map<Integer, Double> slopes = new TreeMap<>();
    for (int p = 0; p < groupOf.length; p++) {
      if (groupOf[p] == group) {
        int away = set.resting(p) == set.upper(p) ? -sign : sign;
        slopes.put(p, away / (set.upper(p) - set.lower(p)));
      }
    }
    return slopes;
  }
}
