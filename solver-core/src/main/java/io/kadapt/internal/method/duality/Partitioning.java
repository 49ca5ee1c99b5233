package io.kadapt.internal.method.duality;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.neighbourhood.NeighbourhoodSearch;
import io.kadapt.internal.neighbourhood.Walk;
import io.kadapt.internal.search.Incumbent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plans from a partition of the set (Postek and den Hertog; Bertsimas and Dunning). The policies
 * for given cells are one dualised program, whose every solution is robust. Steps on that program
 * change the first stage and all policies together, and take turns with changes to the cells.
 */
public final class Partitioning extends Resumable {
  /** The share of the horizon for one program. */
  private static final double STEP_SHARE = 0.06;

  /**
   * Each cell is a copy of the second stage, so their number goes by its size, within these limits.
   */
  private static final long MOST_ENTRIES = 40_000;

  private static final int FEWEST_CELLS = 15;
  private static final int MOST_CELLS = 100;

  /** Steps without a gain, after which the next grouping gets its turn. */
  private static final int PATIENCE = 200;

  private final RandomGenerator random;
  private final List<Integer> parameters;
  private final int mostCells;

  /** The kinds of move. Each gets time by the square root of how often it has gained. */
  private enum Move {
    STEP,
    REGROUP,
    FLIP
  }

  private final Map<Move, Double> moveNanos = new EnumMap<>(Move.class);
  private final Map<Move, Double> moveGains = new EnumMap<>(Move.class);

  public Partitioning(Board board) {
    super(board);
    random = board.random();
    long entries = model.problem().rows().stream().mapToLong(row -> row.terms().size()).sum();
    mostCells =
        (int)
            Math.min(
                board.k(),
                Math.max(FEWEST_CELLS, Math.min(MOST_CELLS, MOST_ENTRIES / (1 + entries))));

    parameters =
        IntStream.range(0, model.robustRows())
            .flatMap(r -> Arrays.stream(model.robustRow(r).form().support()))
            .filter(p -> model.set().lower(p) < model.set().upper(p))
            .distinct()
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
  }

  @Override
  protected void run() {
    if (parameters.size() < 2) {
      return;
    }
    NeighbourhoodSearch search = neighbourhoodSearch(false);
    PartitionMoves moves =
        new PartitionMoves(
            model,
            parameters,
            search,
            random,
            this::partition,
            () -> within(board.share(STEP_SHARE)));
    resume(search, moves);
    // The kinds of grouping, with the one that has done best first.
    List<Integer> order = new ArrayList<>();
    double least = Double.POSITIVE_INFINITY;
    for (int attempt = 0; live(); attempt++) {
      for (int i = parameters.size() - 1; i > 0; i--) {
        Collections.swap(parameters, i, random.nextInt(i + 1));
      }
      Incumbent.Verified best = board.incumbent().best();
      if (best != null) {
        // Those that matter are dealt out first, and so evenly.
        Set<Integer> relevant = new HashSet<>(relevant(best.points()));
        parameters.sort(Comparator.comparing(p -> !relevant.contains(p)));
      }
      List<Grouping> groupings = Grouping.candidates(mostCells, model.set().size(), parameters);
      if (order.isEmpty()) {
        double[] relief =
            groupings.stream()
                .mapToDouble(g -> g.relief(model.set().region(), solvers().programs(), stop()))
                .toArray();
        IntStream.range(0, relief.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -relief[i]))
            .forEach(order::add);
      }
      int rank = attempt % 3 < 2 ? 0 : (attempt / 3 + 1) % order.size();
      PartitionPlan start = start(groupings.get(order.get(rank)), search);
      double cost =
          start == null
              ? Double.POSITIVE_INFINITY
              : improve(start, search, moves, rank == 0 ? PATIENCE : PATIENCE / 4);
      if (cost < least) {
        least = cost;
        order.add(0, order.remove(rank));
      }
    }
  }

  /** Goes on from a plan that the solve began with, if its policies show the groups behind them. */
  private void resume(NeighbourhoodSearch search, PartitionMoves moves) {
    Incumbent.Verified best = board.incumbent().best();
    if (best != null && best.points().length > 1) {
      Grouping.candidates(mostCells, model.set().size(), parameters).stream()
          .flatMap(grouping -> grouping.fitted(model, best.points()).stream())
          .map(grouping -> start(grouping, search))
          .filter(Objects::nonNull)
          .min(Comparator.comparingDouble(PartitionPlan::cost))
          .ifPresent(state -> improve(state, search, moves, PATIENCE));
    }
  }

  private Partition partition(Grouping grouping) {
    return new Partition(
        model, grouping, grouping.cells(model.set().region(), solvers().programs(), stop()));
  }

  /** From the incumbent's integers if they suit the cells, or its first stage, or from nothing. */
  private @Nullable PartitionPlan start(Grouping grouping, NeighbourhoodSearch search) {
    Partition partition = partition(grouping);
    Program program = partition.program();
    Incumbent.Verified best = board.incumbent().best();
    double[] values =
        best == null ? new double[program.milp().columns()] : program.columns(best.points());
    double[] solution = null;
    for (int held :
        best == null ? new int[] {0} : new int[] {values.length, model.firstStage(), 0}) {
      if (solution == null && held == 0) {
        MilpResult any =
            solvers()
                .library()
                .solve(
                    program.milp().copy().limitNodes(1),
                    Double.POSITIVE_INFINITY,
                    within(5 * board.share(STEP_SHARE)));
        solution = any.hasPoint() ? any.point() : null;
      } else if (solution == null) {
        solution =
            search.complete(
                program.milp(),
                values,
                j -> j < held,
                Double.POSITIVE_INFINITY,
                within(5 * board.share(STEP_SHARE)));
      }
    }
    return solution == null ? null : new PartitionPlan(partition, solution);
  }

  private double improve(
      PartitionPlan start, NeighbourhoodSearch search, PartitionMoves moves, int patience) {
    Walk walk = walk(search);
    PartitionPlan state = start;
    double least = Double.POSITIVE_INFINITY;

    // Screened moves are cheaper by about the number of cells.
    int cheaper = start.partition().screens() ? start.partition().size() : 1;

    for (int failures = 0; failures < cheaper * patience && live(); failures++) {
      if (state.cost() < least - model.objectiveTolerance(least)) {
        least = state.cost();
        failures = 0;
        // The policies also serve beyond their cells, so the plan may be better than the program
        // says.
        offer(state.points());
      }

      List<Integer> relevant = relevant(state.points());
      Move move = nextMove(state, relevant);
      long before = nanos();
      PartitionPlan next =
          switch (move) {
            case STEP -> stepped(state, walk, failures / cheaper);
            case REGROUP -> moves.regrouped(state, relevant);
            case FLIP -> moves.flipped(state, relevant);
          };
      moveNanos.merge(move, (double) (nanos() - before), Double::sum);
      moveGains.merge(
          move, next.cost() < least - model.objectiveTolerance(least) ? 1.0 : 0, Double::sum);
      state = next;
    }
    return least;
  }

  private Move nextMove(PartitionPlan state, List<Integer> relevant) {
    List<Move> moves = new ArrayList<>();
    if (model.hasIntegers(0) || relevant.isEmpty()) {
      moves.add(Move.STEP);
    }
    if (!relevant.isEmpty() && state.grouping().groups() < parameters.size()) {
      moves.add(Move.REGROUP);
    }
    if (!relevant.isEmpty()
        && IntStream.range(0, model.firstStage()).anyMatch(model::binary)
        && !model.hasIntegers(model.firstStage())) {
      moves.add(Move.FLIP);
    }
    return moves.stream()
        .min(
            Comparator.comparingDouble(
                move ->
                    moveNanos.getOrDefault(move, 0.0)
                        / Math.sqrt(1 + moveGains.getOrDefault(move, 0.0))))
        .orElse(Move.STEP);
  }

  /** Steps get longer, and so larger, as failures add up. */
  private PartitionPlan stepped(PartitionPlan state, Walk walk, int failures) {
    double[] next =
        walk.step(
            state.program(),
            state.solution(),
            within(board.share(STEP_SHARE) * (1 + failures / 50)));
    return next == null ? state : new PartitionPlan(state.partition(), next);
  }

  /** The parameters of the rows in which the plan uses some variable. */
  private List<Integer> relevant(double[][] points) {
    Set<Integer> found = new HashSet<>();
    for (int r = 0; r < model.robustRows(); r++) {
      Form form = model.robustRow(r).form();
      if (Arrays.stream(points).anyMatch(point -> form.magnitude(point) > form.weight(0))) {
        Arrays.stream(form.support()).forEach(found::add);
      }
    }
    return parameters.stream().filter(found::contains).toList();
  }
}
