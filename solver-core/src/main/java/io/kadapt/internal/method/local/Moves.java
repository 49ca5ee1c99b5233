package io.kadapt.internal.method.local;

import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import java.util.random.RandomGenerator;

/** Random small changes to a {@link Draft} that keep its certain rows satisfied. */
final class Moves {

  private static final int TRIES = 8;
  private static final int MOST_STEPS = 4;

  /** Shares of moves that change the first stage, all policies alike, or a copy of a policy. */
  private static final double FIRST_STAGE = 0.15;

  private static final double EVERYWHERE = 0.1;
  private static final double COPY = 0.01;

  /** The share of proposals that are an {@link #exchange} instead. */
  private static final double EXCHANGE = 0.15;

  /** An exchange takes the most alike of this many variables. */
  private static final int CANDIDATES = 3;

  private final Model model;
  private final Columns columns;
  private final RandomGenerator random;

  /** Whether the next step should raise a variable. Alternating keeps the rows near balance. */
  private boolean up;

  Moves(Model model, Columns columns, RandomGenerator random) {
    this.model = model;
    this.columns = columns;
    this.random = random;
  }

  /** Returns false if the draft is left with a broken row, and must be undone. */
  boolean propose(Draft draft) {
    int policies = draft.points.length;
    int k = random.nextInt(policies);
    int steps = 1 + random.nextInt(MOST_STEPS);
    double kind = random.nextDouble();
    up = random.nextBoolean();
    if (random.nextDouble() < EXCHANGE) {
      boolean sound = exchange(draft, k);
      for (int i = random.nextInt(3); sound && i > 0 && columns.second.length > 0; i--) {
        stepPolicy(draft, k, false);
      }
      return sound;
    }
    if (columns.first.length > 0 && (kind < FIRST_STAGE || columns.second.length == 0)) {
      for (int i = 0; i < steps; i++) {
        if (i == 0 || columns.second.length == 0 || random.nextBoolean()) {
          if (!stepFirstStage(draft)) {
            return false;
          }
        } else {
          stepPolicy(draft, k, random.nextBoolean());
        }
      }
      return true;
    }
    if (kind > 1 - COPY) {
      int from = random.nextInt(policies);
      for (int j : columns.second) {
        draft.set(k, j, draft.points[from][j]);
      }
    }
    for (int i = 0; i < steps; i++) {
      stepPolicy(draft, k, kind < FIRST_STAGE + EVERYWHERE);
    }
    return true;
  }

  private void stepPolicy(Draft draft, int k, boolean everywhere) {
    for (int attempt = 0; attempt < TRIES; attempt++) {
      int j = pick(columns.second, draft.points[k]);
      double value = step(j, draft.points[k][j]);
      if (draft.setAndRepair(k, j, value, random)) {
        for (int other = 0; everywhere && other < draft.points.length; other++) {
          draft.setAndRepair(other, j, value, random);
        }
        turn();
        return;
      }
    }
  }

  /** A first-stage variable that falls may hand its work to a neighbour in the second stage. */
  private boolean stepFirstStage(Draft draft) {
    int j = pick(columns.first, draft.points[0]);
    double value = step(j, draft.points[0][j]);
    double change = value - draft.points[0][j];
    int neighbour = columns.neighbour(j, random);
    boolean handsOver = neighbour >= model.firstStage() && random.nextBoolean();
    double chance = random.nextBoolean() ? 1 : random.nextDouble();
    for (int k = 0; k < draft.points.length; k++) {
      if (!draft.setAndRepair(k, j, value, random)) {
        return false;
      }
      if (handsOver && random.nextDouble() < chance) {
        double taken =
            draft.points[k][neighbour] - (model.integer(neighbour) ? Math.signum(change) : change);
        if (taken >= model.lower(neighbour) && taken <= model.upper(neighbour)) {
          draft.setAndRepair(k, neighbour, taken, random);
        }
      }
    }
    turn();
    return true;
  }

  /**
   * Two variables of one stage and of like cost trade values in every policy, and so does a
   * neighbour of each. That hardly moves any policy's cost, so it frees a first stage on which all
   * the policies have come to depend.
   */
  private boolean exchange(Draft draft, int k) {
    boolean early =
        columns.second.length == 0 || (columns.first.length > 1 && random.nextBoolean());
    int[] variables = early ? columns.first : columns.second;
    int i = variables[random.nextInt(variables.length)];
    int j = alike(i, variables, draft.points[k]);
    int besideI = columns.neighbour(i, random);
    int besideJ = columns.neighbour(j, random);
    boolean withNeighbours = besideI != i && besideJ != j && interchangeable(besideI, besideJ);
    for (int policy = 0; policy < draft.points.length && i != j; policy++) {
      draft.swap(policy, i, j);
      if (withNeighbours) {
        draft.swap(policy, besideI, besideJ);
      }
    }
    return i != j && draft.satisfiesCertainRows();
  }

  /** A variable with another value than {@code i} and a similar cost, or {@code i} itself. */
  private int alike(int i, int[] variables, double[] point) {
    int best = i;
    double least = Double.POSITIVE_INFINITY;
    for (int attempt = 0, seen = 0; attempt < 4 * CANDIDATES && seen < CANDIDATES; attempt++) {
      int j = variables[random.nextInt(variables.length)];
      if (point[j] != point[i] && interchangeable(i, j)) {
        seen++;
        double difference = Math.abs(columns.nominalCost[j] - columns.nominalCost[i]);
        best = difference < least ? j : best;
        least = Math.min(least, difference);
      }
    }
    return best;
  }

  /** Trading values keeps each in its domain, and the first stage the same in every policy. */
  private boolean interchangeable(int i, int j) {
    return (i < model.firstStage()) == (j < model.firstStage())
        && model.integer(i) == model.integer(j)
        && model.lower(i) == model.lower(j)
        && model.upper(i) == model.upper(j);
  }

  private void turn() {
    up = (random.nextInt() & 7) == 0 ? up : !up;
  }

  /** A variable that can move in the wanted direction, if a few tries find one. */
  private int pick(int[] variables, double[] point) {
    int j = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
      j = variables[random.nextInt(variables.length)];
      if (point[j] != (up ? model.upper(j) : model.lower(j))) {
        break;
      }
    }
    return j;
  }

  /** Whole variables move by one; others by anything from a thousandth of their scale up. */
  private double step(int j, double value) {
    up = value != model.upper(j) && (up || value == model.lower(j));
    double size = 1;
    if (!model.integer(j)) {
      double range = model.upper(j) - model.lower(j);
      double scale = Double.isFinite(range) ? range : 4 * Math.max(1, Math.abs(value));
      size = Math.min(Tolerances.LARGEST_USABLE / 1000, scale) * Math.exp(-7 * random.nextDouble());
    }
    return up ? Math.min(model.upper(j), value + size) : Math.max(model.lower(j), value - size);
  }
}
