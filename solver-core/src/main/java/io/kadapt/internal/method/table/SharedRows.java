package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.RowProgram;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.TableRows;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the methods of one search share about giving each row a policy of its own, which solves the
 * unlimited problem and bounds every K. Safe on any thread.
 */
public final class SharedRows {
  /** The numbers that the rows' programs may take, and again their answers or their cuts: 64 MB. */
  static final long ROOM = 8_000_000;

  private static final int MOST_REMEMBERED = 48;

  /** What the results for {@link #table} are good for. */
  enum Use {
    PLANS_AND_BOUNDS,
    PLANS,
    BOUNDS,
    NOTHING
  }

  final Model model;
  final TableRows table;
  final Use use;

  /** Whether the model has no slopes, so that replanning finds its policies again. */
  final boolean constant;

  final boolean integers;

  /** All rows in a random order, so that the first few are a sample. */
  final int[] shuffled;

  /** Rows that some first stage could not serve. */
  final Set<Integer> hard = new ConcurrentSkipListSet<>();

  /** The work that other threads can help with. */
  final Queue<RowSolver.Pass> passes;

  private final List<Constraint> certain;
  private final AtomicReferenceArray<RowRecourse> kept;
  private final int remembered;
  private volatile @Nullable RowCosts best;

  private SharedRows(
      Model model, TableRows table, Use use, boolean constant, Queue<RowSolver.Pass> passes) {
    this.model = model;
    this.table = table;
    this.use = use;
    this.constant = constant;
    this.passes = passes;
    integers = model.hasIntegers(model.firstStage());
    certain = RowProgram.secondStageRows(model);
    shuffled = table.all().clone();
    SplittableRandom random = new SplittableRandom(0);
    for (int i = 1; i < shuffled.length; i++) {
      int other = random.nextInt(i + 1);
      shuffled[i] = shuffled[other];
      shuffled[other] = i;
    }
    Milp one = new RowProgram(model, table, certain, 0).stages.milp();
    long numbers = 200 + 2L * one.start(one.rows()) + 5L * (one.rows() + model.size());
    boolean keeping = integers && numbers * table.size() <= 2 * ROOM;
    kept = new AtomicReferenceArray<>(keeping ? table.size() : 0);
    remembered =
        (int)
            Math.min(
                MOST_REMEMBERED, 1 + ROOM / (table.size() * (model.size() + 5L * one.rows() + 1)));
  }

  /**
   * For a model over a table.
   *
   * @param richest whether no recourse of the solve can do more within a row's margin than this
   *     model's. Otherwise a bound may count only the rows themselves.
   */
  public static SharedRows of(Model model, boolean unlimited, boolean richest, boolean constant) {
    TableRows given = model.set().table().orElseThrow();
    Use use =
        richest || !given.hasMargin() ? Use.PLANS_AND_BOUNDS : unlimited ? Use.PLANS : Use.BOUNDS;
    return new SharedRows(
        model,
        use == Use.BOUNDS ? given.withoutMargin() : given,
        use,
        constant,
        new ConcurrentLinkedQueue<>());
  }

  /** Other rows under the same measure, and beside them the {@link #hard} ones without weight. */
  TableRows withHardRows(List<double[]> centres, double[] weights) {
    double[][] all =
        Stream.concat(centres.stream(), hard.stream().map(table::centre)).toArray(double[][]::new);
    return table.with(all, Arrays.copyOf(weights, all.length), table.risk());
  }

  /** A stand-in for this table. */
  SharedRows sample(TableRows rows) {
    return new SharedRows(model, rows, Use.NOTHING, constant, passes);
  }

  /** Whether the rows' programs stay in memory, with what they have answered. */
  boolean keeps() {
    return kept.length() > 0;
  }

  RowRecourse recourse(int row) {
    RowRecourse own = keeps() ? kept.get(row) : null;
    if (own == null) {
      own = new RowRecourse(new RowProgram(model, table, certain, row), remembered);
      if (keeps()) {
        kept.set(row, own);
      }
    }
    return own;
  }

  /** The best first stage so far, with its rows' costs. */
  @Nullable RowCosts best() {
    return best;
  }

  double bestValue() {
    RowCosts known = best;
    return known == null ? Double.POSITIVE_INFINITY : known.value();
  }

  synchronized void improve(RowCosts costs) {
    if (costs.value() < bestValue()) {
      best = costs;
    }
  }
}
