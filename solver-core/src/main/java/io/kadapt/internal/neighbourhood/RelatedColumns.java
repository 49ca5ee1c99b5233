package io.kadapt.internal.neighbourhood;

import io.kadapt.internal.milp.Milp;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** Columns that share rows, found by short random walks, and some that are drawn afresh. */
final class RelatedColumns implements Neighbourhood {
  @Override
  public List<Integer> release(Solution solution, int wanted, double most, RandomGenerator random) {
    int[] used = solution.used();
    boolean withDependants = random.nextInt(4) > 0;
    double fresh = random.nextDouble();
    List<Integer> chosen = new ArrayList<>(List.of(used[random.nextInt(used.length)]));
    boolean[] released = new boolean[solution.milp().columns()];
    released[chosen.get(0)] = true;
    int closed = 0;
    for (int tries = 0; tries < 8 * wanted; tries++) {
      for (; withDependants && closed < chosen.size() && chosen.size() < most; closed++) {
        addDependants(solution, chosen.get(closed), released, chosen);
      }
      if (chosen.size() >= wanted) {
        break;
      }
      int j =
          random.nextDouble() < fresh
              ? used[random.nextInt(used.length)]
              : walk(solution, chosen.get(random.nextInt(chosen.size())), released, random);
      if (j >= 0 && !released[j]) {
        released[j] = true;
        chosen.add(j);
      }
    }
    return chosen;
  }

  /**
   * The columns that {@code j} alone holds up in a row, as a depot does its customers; or its one
   * partner.
   */
  private static void addDependants(
      Solution solution, int j, boolean[] released, List<Integer> chosen) {
    Milp milp = solution.milp();
    for (int row : milp.rowsByColumn()[j]) {
      int[] bySign = new int[2];
      int own = 0;
      for (int e = milp.start(row); e < milp.start(row + 1); e++) {
        int sign = milp.value(e) > 0 ? 1 : 0;
        bySign[sign] += solution.uses(milp.column(e)) ? 1 : 0;
        own = milp.column(e) == j ? sign : own;
      }
      for (int e = milp.start(row); bySign[own] == 1 && e < milp.start(row + 1); e++) {
        int other = milp.column(e);
        if (solution.uses(other) && !released[other]) {
          released[other] = true;
          chosen.add(other);
        }
      }
    }
  }

  private static int walk(Solution solution, int from, boolean[] released, RandomGenerator random) {
    Milp milp = solution.milp();
    int j = from;
    for (int hop = 0; hop < 6 && milp.rowsByColumn()[j].length > 0; hop++) {
      int[] rows = milp.rowsByColumn()[j];
      int row = rows[random.nextInt(rows.length)];
      int length = milp.start(row + 1) - milp.start(row);
      int offset = random.nextInt(length);
      for (int i = 0; i < length; i++) {
        int other = milp.column(milp.start(row) + (offset + i) % length);
        if (solution.uses(other) && !released[other]) {
          return other;
        }
      }
      j = milp.column(milp.start(row) + offset);
    }
    return -1;
  }
}
