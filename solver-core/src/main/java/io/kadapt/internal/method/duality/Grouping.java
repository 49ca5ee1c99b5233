package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.model.UncertaintySet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A partition of the set. The parameters are split into groups, and there is a cell for each choice
 * of {@code leading} groups: the scenarios in which those deviate most. Where at most that many
 * integer parameters can deviate, the other groups cannot at all.
 *
 * @param groupOf by parameter; −1 if it is in none
 */
record Grouping(int groups, int leading, int[] groupOf) {
  /** Each cell is a copy of the second stage, and a policy for the adversary to defeat. */
  private static final int MOST_CELLS = 15;

  /**
   * For each number of leading groups, as many groups as K allows, with the parameters dealt out.
   */
  static List<Grouping> candidates(int k, int size, List<Integer> parameters) {
    List<Grouping> all = new ArrayList<>();
    int cells = Math.min(k, MOST_CELLS);
    for (int leading = 1; leading < Math.min(cells, parameters.size()); leading++) {
      int groups = leading + 1;
      while (groups < parameters.size() && choices(groups + 1, leading).length <= cells) {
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

  private static int[] choices(int groups, int leading) {
    return IntStream.range(0, 1 << groups)
        .filter(mask -> Integer.bitCount(mask) == leading)
        .toArray();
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
    UncertaintySet set = model.set();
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
  List<Cell> cells(UncertaintySet set, MilpSolver solver, Stop stop) {
    return Arrays.stream(choices(groups, leading))
        .mapToObj(mask -> cell(set, mask, solver, stop))
        .filter(cell -> !cell.empty())
        .toList();
  }

  /** The share of their deviation that a cell takes from the groups: a guess at what it gains. */
  double relief(UncertaintySet set, MilpSolver solver, Stop stop) {
    Map<Integer, Double> last = deviation(set, groups - 1, 1);
    Cell whole = new Cell(set, List.of(), solver, stop);
    double most = whole.most(last);
    double range = most + whole.most(deviation(set, groups - 1, -1));
    double taken = most - cell(set, (1 << leading) - 1, solver, stop).most(last);
    // One large cut does more than several slight ones.
    return range > 0 ? Math.pow(taken / range, 2) * (groups - leading) / groups : 0;
  }

  private Cell cell(UncertaintySet set, int mask, MilpSolver solver, Stop stop) {
    List<SetRow> cuts = new ArrayList<>();
    for (int high = 0; high < groups; high++) {
      for (int low = 0; low < groups; low++) {
        if ((mask >> high & 1) == 1 && (mask >> low & 1) == 0) {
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
  private Map<Integer, Double> deviation(UncertaintySet set, int group, int sign) {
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
