package io.kadapt.internal.method.columns;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.method.columns.ColumnGeneration.Box;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The optimum with unlimited policies, which bounds every K. It branches until the points of the
 * best mixture agree on their first stage (Arslan and Detienne; Kämmerling and Kurtz).
 *
 * <p>The tree is first searched with quick pricing alone, which finds plans. Nodes that this closes
 * without proof wait, and are then priced thoroughly.
 */
public final class BranchAndPrice extends Resumable {
  private static final int MOST_NODES = 20_000;

  /** The rounded first stage is tried at one node in this many. */
  private static final int ROUNDING_PERIOD = 8;

  private final PriorityQueue<Box> open =
      new PriorityQueue<>(Comparator.comparingDouble(Box::estimate));
  private final PriorityQueue<Box> waiting =
      new PriorityQueue<>(Comparator.comparingDouble(Box::bound));

  /** The least bound of a node that is closed. */
  private double closed = Double.POSITIVE_INFINITY;

  public BranchAndPrice(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    Pricing pricing = new Pricing(solvers(), board, this::nanos);
    ColumnGeneration columns = new ColumnGeneration(board, solvers(), pricing, stop(), this::offer);
    Box next = columns.box(model::lower, model::upper);
    for (int node = 0; live(); node++) {
      if (open.size() + waiting.size() >= MOST_NODES) {
        board.giveUp("its tree had grown to %d open nodes".formatted(MOST_NODES));
        return;
      }
      boolean thorough = next == null && open.isEmpty();
      Box box = next != null ? next : thorough ? waiting.poll() : open.poll();
      if (box == null) {
        return;
      }
      next = process(columns, box, thorough, node % ROUNDING_PERIOD == 0);

      if (node % (1 + (open.size() + waiting.size()) / 100) == 0) {
        publish(next == null ? Double.POSITIVE_INFINITY : next.bound());
      }
    }
  }

  /** Returns the child to go on with, or null. */
  private @Nullable Box process(
      ColumnGeneration columns, Box given, boolean thorough, boolean rounds) {
    if (given.bound() < columns.cutoff() && !thorough && given.estimate() >= columns.cutoff()) {
      waiting.add(given);
      return null;
    }
    Box box =
        given.bound() < columns.cutoff() ? columns.solve(given, thorough, this::publish) : given;
    Mixture mixture = box.mixture();
    if (mixture == null || box.bound() >= columns.cutoff()) {
      closed = Math.min(closed, box.bound());
      return null;
    }
    boolean promising = mixture.cost() < columns.cutoff();
    int j = promising ? branchingVariable(mixture) : -1;
    if (promising
        && (rounds || j < 0)
        && !IntStream.range(0, model.firstStage()).allMatch(mixture::agreesOn)) {
      columns.tryFirstStage(i -> model.integer(i) ? Math.rint(mixture.mean(i)) : mixture.mean(i));
    }
    if (j >= 0) {
      return branch(box, mixture, j);
    }
    if (thorough || box.bound() >= mixture.cost() - model.objectiveTolerance(mixture.cost())) {
      closed = Math.min(closed, box.bound());
    } else {
      waiting.add(box);
    }
    return null;
  }

  /**
   * The integer variable on which the points differ most, or −1. Continuous ones only weaken the
   * bound.
   */
  private int branchingVariable(Mixture mixture) {
    return IntStream.range(0, model.firstStage())
        .filter(j -> model.integer(j) && !mixture.agreesOn(j))
        .boxed()
        .max(
            Comparator.comparingDouble(j -> Math.abs(mixture.mean(j) - Math.rint(mixture.mean(j)))))
        .orElse(-1);
  }

  private Box branch(Box box, Mixture mixture, int j) {
    double highest = mixture.columns().stream().mapToDouble(c -> c.point()[j]).max().orElseThrow();
    double floor = Math.max(box.lower()[j], Math.min(highest - 1, Math.floor(mixture.mean(j))));
    Box down = box.narrowed(j, box.lower()[j], floor);
    Box up = box.narrowed(j, floor + 1, box.upper()[j]);
    boolean upFirst = mixture.mean(j) - floor >= 0.5;
    open.add(upFirst ? down : up);
    return upFirst ? up : down;
  }

  /** Infeasibility is left to the tree, whose scenarios explain it. */
  private void publish(double inHand) {
    double bound =
        Stream.concat(open.stream(), waiting.stream())
            .mapToDouble(Box::bound)
            .reduce(Math.min(closed, inHand), Math::min);
    if (Double.isFinite(bound)) {
      board.prove(Board.ANY, bound);
    }
  }
}
