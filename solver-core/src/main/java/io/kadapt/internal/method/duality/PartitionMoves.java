package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Changes to a plan's first stage or to its groups, after which a program completes it again. */
final class PartitionMoves {
  /** The mean share of its cost that a flip or a regrouping may lose. */
  private static final double THRESHOLD = 0.006;

  private static final int RESHUFFLING_PERIOD = 12;

  private final Model model;
  private final List<Integer> parameters;
  private final NeighbourhoodSearch search;
  private final RandomGenerator random;
  private final Function<Grouping, Partition> partitions;
  private final Supplier<Stop> step;
  private final int[] switches;

  /** The cells, with the one that last rejected a move first. */
  private final List<Integer> suspects = new ArrayList<>();

  /** {@code step} gives the stop for one program. */
  PartitionMoves(
      Model model,
      List<Integer> parameters,
      NeighbourhoodSearch search,
      RandomGenerator random,
      Function<Grouping, Partition> partitions,
      Supplier<Stop> step) {
    this.model = model;
    this.parameters = parameters;
    this.search = search;
    this.random = random;
    this.partitions = partitions;
    this.step = step;
    switches = IntStream.range(0, model.firstStage()).filter(model::binary).toArray();
  }

  /**
   * Turns one first-stage binary off, or one on, or both. With continuous policies an LP then
   * decides.
   */
  PartitionPlan flipped(PartitionPlan state, List<Integer> relevant) {
    double[] values = state.solution().clone();
    int kind = random.nextInt(4);
    for (int from = 0; from <= 1; from++) {
      double now = from;
      int[] candidates = Arrays.stream(switches).filter(j -> state.solution()[j] == now).toArray();
      if (kind != from && candidates.length > 0) {
        values[candidates[random.nextInt(candidates.length)]] = 1 - now;
      }
    }
    double[][] points = state.program().points(values);
    if (random.nextInt(RESHUFFLING_PERIOD) > 0 || state.grouping().groups() == parameters.size()) {
      return completed(state, state.partition(), points);
    }
    Partition partition = partitions.apply(reshuffled(state.grouping(), relevant));
    return completed(completed(state, partition, state.points()), partition, points);
  }

  /**
   * The best solution with these integer values, if it costs little more; or else the old state.
   */
  private PartitionPlan completed(PartitionPlan old, Partition partition, double[][] points) {
    double cutoff =
        old.cost()
            + model.objectiveTolerance(old.cost())
            + THRESHOLD * Math.abs(old.cost()) * random.nextExponential();
    double cellCutoff = cutoff + old.program().worst(old.solution()) - old.cost();
    double[] solution =
        someCellRejects(partition, points, cellCutoff)
            ? null
            : complete(partition.program(), points, cutoff);
    return solution == null ? old : new PartitionPlan(partition, solution);
  }

  /** Most moves fail, and one cell's program shows that at a fraction of the cost. */
  private boolean someCellRejects(Partition partition, double[][] points, double cutoff) {
    if (!partition.screens()) {
      return false;
    }
    IntStream.range(suspects.size(), partition.size()).forEach(suspects::add);
    for (int rank = 0; rank < suspects.size(); rank++) {
      int cell = suspects.get(rank);
      if (cell < partition.size()
          && complete(partition.program(cell), new double[][] {points[0]}, cutoff) == null) {
        suspects.add(0, suspects.remove(rank));
        return true;
      }
    }
    return false;
  }

  private double @Nullable [] complete(Program program, double[][] points, double cutoff) {
    return search.complete(
        program.milp(),
        program.columns(points),
        j -> true,
        cutoff - program.constant(),
        step.get());
  }

  /** Moves a parameter that matters to another group, or trades two, if that costs little more. */
  PartitionPlan regrouped(PartitionPlan state, List<Integer> relevant) {
    Grouping old = state.grouping();
    int p = relevant.get(random.nextInt(relevant.size()));
    int q = relevant.get(random.nextInt(relevant.size()));
    int from = old.groupOf()[p];
    Grouping grouping =
        old.groupOf()[q] != from && random.nextBoolean()
            ? old.with(p, old.groupOf()[q]).with(q, from)
            : old.with(p, (from + 1 + random.nextInt(old.groups() - 1)) % old.groups());
    return completed(state, partitions.apply(reshuffled(grouping, relevant)), state.points());
  }

  /** The groups of the parameters that do not matter yet decide which later moves can gain. */
  private Grouping reshuffled(Grouping old, List<Integer> relevant) {
    Grouping grouping = old;
    for (int p : parameters) {
      grouping =
          relevant.contains(p) || old.groups() == parameters.size()
              ? grouping
              : grouping.with(p, random.nextInt(old.groups()));
    }
    return grouping;
  }
}
