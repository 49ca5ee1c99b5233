package io.kadapt.internal.method.local;

import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws the variables that a restricted master may change, and learns how many it can afford. */
final class Neighbourhoods {
  /** Continuous variables cost a solver little, so this many are free besides the whole ones. */
  private static final int MOST_CONTINUOUS = 300;

  private static final double FEWEST = 6;
  private static final double MOST = 120;

  private final Model model;
  private final Columns columns;
  private final RandomGenerator random;

  /** Whole variables in one master, over all its policies. */
  private double affordable = 24;

  Neighbourhoods(Model model, Columns columns, RandomGenerator random) {
    this.model = model;
    this.columns = columns;
    this.random = random;
  }

  void learn(boolean solved) {
    affordable = Math.max(FEWEST, Math.min(MOST, affordable * (solved ? 1.002 : 0.85)));
  }

  /** Variables to free in each of {@code copies} policies, near those that {@code point} uses. */
  boolean[] draw(double[] point, int copies, boolean withFirstStage) {
    int from = withFirstStage ? 0 : model.firstStage();
    int[] order = new int[model.size() - from];
    Arrays.setAll(order, i -> from + i);
    boolean[] free = new boolean[model.size()];
    double whole = 0;
    double continuous = 0;
    for (int i = 0; i < order.length; i++) {
      int pick = i + random.nextInt(order.length - i);
      // Most variables are zero, so every other draw looks for one that is in use.
      for (int retry = 0; i % 2 == 0 && retry < 8 && point[order[pick]] == 0; retry++) {
        pick = i + random.nextInt(order.length - i);
      }
      int j = order[pick];
      order[pick] = order[i];
      for (int hop = 0; hop < 3; hop++, j = columns.neighbour(j, random)) {
        int weight = j < model.firstStage() ? 1 : copies;
        boolean fits = model.integer(j) ? whole < affordable : continuous < MOST_CONTINUOUS;
        if (j >= from && !free[j] && !model.fixed(j) && fits) {
          free[j] = true;
          whole += model.integer(j) ? weight : 0;
          continuous += model.integer(j) ? 0 : weight;
        }
      }
    }
    return free;
  }
}
