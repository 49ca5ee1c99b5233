package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.uncertainty.Assignment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Large neighbourhoods on the first stage. It frees some of the integer variables, and solves for
 * the plan's groups of rows. Half the time it forces one of them to change, since the groups were
 * made for the old first stage and favour it.
 */
public final class FirstStageMoves extends TableHeuristic {
  /** A neighbourhood grows while its programs take less than this share of the horizon. */
  private static final double STEP = 0.008;

  /** A plan that is at most this share behind is worth reassigning. */
  private static final double PROMISING = 0.04;

  private static final int PATIENCE = 15;

  private final int[] integers;
  private double freed = 4;

  public FirstStageMoves(Board board) {
    super(board);
    integers = integers(model);
  }

  public static boolean suits(Model model) {
    return integers(model).length > 0;
  }

  static int[] integers(Model model) {
    return IntStream.range(0, model.firstStage())
        .filter(j -> model.integer(j) && !model.fixed(j))
        .toArray();
  }

  @Override
  protected void run() {
    Assignment current = incumbent();
    double known = current.value;
    for (int stalled = 0; live(); stalled++) {
      if (board.incumbent().objective() < known || stalled > 4 * PATIENCE) {
        current = incumbent();
        known = current.value;
        stalled = 0;
      }
      long before = nanos();
      Assignment next = neighbour(current);
      freed =
          Math.min(
              integers.length,
              Math.max(2, freed * (nanos() - before < board.share(STEP) ? 1.15 : 0.8)));
      if (next != null && lag(next.value, current.value) < PROMISING) {
        next = alternate(next);
        boolean wander = stalled > PATIENCE && lag(next.value, known) < PROMISING / 4;
        current = wander || gains(next, current) ? next : current;
        known = Math.min(known, next.value);
      }
    }
  }

  private @Nullable Assignment neighbour(Assignment plan) {
    double[][] near = Arrays.stream(plan.points()).map(double[]::clone).toArray(double[][]::new);
    int[] used = Arrays.stream(integers).filter(j -> near[0][j] != model.lower(j)).toArray();
    BitSet free = new BitSet();
    for (int i = 0; i < freed; i++) {
      int[] from = used.length > 0 && i % 4 == 0 ? used : integers;
      free.set(from[random.nextInt(from.length)]);
    }
    if (random.nextBoolean()) {
      int[] from = used.length > 0 && random.nextBoolean() ? used : integers;
      int j = from[random.nextInt(from.length)];
      boolean up =
          near[0][j] <= model.lower(j) || (near[0][j] < model.upper(j) && random.nextBoolean());
      Arrays.stream(near).forEach(point -> point[j] += up ? 1 : -1);
      free.clear(j);
    }
    return solve(plan.groups(), near, j -> model.integer(j) && !free.get(j));
  }
}
