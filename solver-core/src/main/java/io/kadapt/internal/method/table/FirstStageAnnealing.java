package io.kadapt.internal.method.table;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.TwoStages.Cut;
import io.kadapt.internal.model.Model;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Simulated annealing on the first stage, where each row has a policy of its own. A move changes
 * one variable, or shifts an amount from one to another, and {@link RowCosts} turns most down after
 * a few rows. With integer recourse, it first descends on ever larger samples of a long table.
 */
public final class FirstStageAnnealing extends RowMethod {
  /** A descent ends once this many moves for each variable have failed in a row. */
  private static final int PATIENCE = 10;

  private static final int SMALLEST_SAMPLE = 12;
  private static final int SAMPLE_GROWTH = 5;

  /** A run's first temperature, as a share of the objective, is drawn between these. */
  private static final double HOTTEST = 5e-3;

  private static final double COOLEST = 2e-4;

  /** The last temperature of a run, as a share of its first. */
  private static final double COOLING = 0.03;

  /** The smallest move of a continuous variable, as a share of its range. */
  private static final double FINEST = 5e-4;

  /** The method ends once so many runs in a row have met no new first stage. */
  private static final int IDLE_RUNS = 4;

  private final int[] variables;
  private final double[] mean;

  /** By variable, how much raising it raises each slope. Its substitutes have the most. */
  private final Map<Integer, double[]> substitutes = new HashMap<>();

  /** What the first stages that were tried on the present table are known or likely to cost. */
  private final Map<List<Double>, Double> tried = new HashMap<>();

  private long novel;

  public FirstStageAnnealing(Board board, SharedRows shared) {
    super(board, shared);
    variables = IntStream.range(0, model.firstStage()).filter(j -> !model.fixed(j)).toArray();
    mean = table.mean(table.all());
  }

  /** A problem without integers is convex, and cuts solve it. */
  public static boolean suits(Model model) {
    return model.hasFirstStage() && model.hasIntegers(0);
  }

  @Override
  void run(RowSolver solver) {

    double[] start = Objects.requireNonNull(solver.start());
    for (int size = SMALLEST_SAMPLE;
        shared.integers && table.tail() > 0 && size * SAMPLE_GROWTH <= table.size();
        size *= SAMPLE_GROWTH) {
      SharedRows sample = sample(size);
      RowCosts costs = new RowCosts(sample, start, null);
      if (costs.settle(solver, Double.POSITIVE_INFINITY)) {
        start = descend(solver, sample, costs).firstStage;
      }
      tried.clear();
    }
    solver.judge(start, shared.bestValue());
    if (shared.best() == null) {
      solver.judge(Objects.requireNonNull(solver.start()), Double.POSITIVE_INFINITY);
    }
    while (shared.best() == null && live()) {
      pause();
    }
    double polished = Double.POSITIVE_INFINITY;
    double moves = 2 * PATIENCE * variables.length;
    for (int idle = 0; idle < IDLE_RUNS && live(); moves *= 1.2) {
      long before = novel;
      RowCosts best = Objects.requireNonNull(shared.best());
      solver.polish(best, COOLEST * model.costs().seen(best.value()));
      RowCosts current = descend(solver, shared, Objects.requireNonNull(shared.best()));
      double heat = model.costs().seen(current.value()) * between(COOLEST, HOTTEST);
      for (int move = 0; move < moves && live(); move++) {
        double temperature = heat * Math.pow(COOLING, move / moves);
        RowCosts next = step(solver, shared, current, temperature * random.nextExponential());
        current = next == null ? current : next;
      }
      idle = novel == before ? idle + 1 : 0;
      if (shared.bestValue() < polished) {
        polished = solver.polish(Objects.requireNonNull(shared.best()), 0).value();
      }
    }
    if (live()) {
      board.giveUp("it had tried every first stage near the best");
    }
  }

  private SharedRows sample(int size) {
    int[] rows = Arrays.copyOf(shared.shuffled, size);
    return shared.sample(
        shared.withHardRows(
            Arrays.stream(rows).mapToObj(table::centre).toList(),
            Arrays.stream(rows).mapToDouble(i -> table.weight(i) + Double.MIN_NORMAL).toArray()));
  }

  private RowCosts descend(RowSolver solver, SharedRows rows, RowCosts start) {
    RowCosts current = start;
    for (int failures = 0; failures < PATIENCE * variables.length && live(); failures++) {
      RowCosts next = step(solver, rows, current, -model.objectiveTolerance(current.value()));
      if (next != null && Double.isFinite(next.value())) {
        // The small gains of a continuous variable never end.
        failures = lag(current.value(), next.value()) > COOLEST ? 0 : failures;
        current = next;
      }
    }
    return current;
  }

  /** A neighbour that costs at most {@code slack} more, or null. */
  private @Nullable RowCosts step(RowSolver solver, SharedRows rows, RowCosts from, double slack) {
    int moved = variables[random.nextInt(variables.length)];
    double[] target = from.firstStage.clone();
    target[moved] = another(moved, target[moved]);
    double change = target[moved] - from.firstStage[moved];
    boolean alone = random.nextInt(3) == 0 || !shift(target, moved, change);
    double[] firstStage = admitted(target, moved);
    double bar = from.value() + slack;
    if (firstStage == null || Arrays.equals(firstStage, from.firstStage)) {
      return null;
    }
    List<Double> key = Arrays.stream(firstStage).boxed().toList();
    Double known = tried.get(key);
    if (known != null && known > bar) {
      return null;
    }
    RowCosts costs = new RowCosts(rows, firstStage, from);
    boolean settled = costs.settle(solver, bar);
    if ((tried.size() + 1L) * (4L * firstStage.length + 16) > SharedRows.ROOM / 2) {
      tried.clear();
    }
    tried.put(key, settled ? costs.value() : costs.estimate());
    novel += known == null ? 1 : 0;
    if (alone && change != 0) {
      learn(moved, change, from, costs);
    }
    if (settled && rows.equals(shared)) {
      solver.offer(costs);
    }
    return settled && costs.value() <= bar && Double.isFinite(costs.value()) ? costs : null;
  }

  private double between(double low, double high) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  /** Steps of every size, of which the small are the most likely. */
  private double another(int j, double value) {
    boolean up = value <= model.lower(j) || (value < model.upper(j) && random.nextBoolean());
    double range = Math.min(model.upper(j) - model.lower(j), 2 * Math.max(1, Math.abs(value)));
    double size =
        model.integer(j)
            ? Math.floor(Math.pow(range, Math.pow(random.nextDouble(), 4)))
            : range * between(FINEST, 2);
    return inside(j, value + (up ? size : -size));
  }

  private double inside(int j, double value) {
    return Math.min(
            model.upper(j), Math.max(model.lower(j), model.integer(j) ? Math.rint(value) : value))
        + 0.0;
  }

  /** Makes the opposite change in another variable of the same kind, if there is one. */
  private boolean shift(double[] target, int moved, double change) {
    double[] learned = random.nextInt(4) == 0 ? null : substitutes.get(moved);
    int other = -1;
    double total = 0;
    for (int j : variables) {
      boolean free = change > 0 ? target[j] > model.lower(j) : target[j] < model.upper(j);
      if (j != moved && free && model.integer(j) == model.integer(moved)) {
        double weight = Double.MIN_NORMAL + (learned == null ? 1 : Math.max(0, learned[j]));
        total += weight;
        other = random.nextDouble() * total <= weight ? j : other;
      }
    }
    if (other >= 0) {
      target[other] = inside(other, target[other] - change * model.unit(moved) / model.unit(other));
    }
    return other >= 0;
  }

  private void learn(int moved, double change, RowCosts before, RowCosts after) {
    double[] rises = new double[model.firstStage()];
    int count = 0;
    for (int i = 0; i < after.cuts.length && count < SMALLEST_SAMPLE; i++) {
      Cut old = before.cuts[i];
      Cut cut = after.cuts[i];
      if (old != null
          && cut != null
          && !old.feasibility()
          && !cut.feasibility()
          && after.fresh(i)) {
        count++;
        Arrays.setAll(rises, j -> rises[j] + (cut.slopes()[j] - old.slopes()[j]) / change);
      }
    }
    if (count > 0 && (substitutes.size() + 1L) * rises.length <= SharedRows.ROOM / 4) {
      substitutes.put(moved, rises);
    }
  }

  /**
   * A first stage for a target that may break its rows. An amount is supplied in the cheapest way,
   * which opens and closes what it must.
   */
  private double @Nullable [] admitted(double[] target, int moved) {
    double[] supplied =
        model.integer(moved) ? null : firstStage(FirstStages.cheapest(model, target, mean));
    return supplied != null
        ? supplied
        : FirstStages.admits(model, target)
            ? target
            : firstStage(FirstStages.nearest(model, target, moved));
  }

  private double @Nullable [] firstStage(Milp milp) {
    MilpResult result = quickly(milp, Double.POSITIVE_INFINITY, stop());
    return result.hasPoint() ? Arrays.copyOf(result.point(), model.firstStage()) : null;
  }
}
