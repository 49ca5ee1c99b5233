package io.kadapt.internal.method.learned;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.LastGain;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Subsearch;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Restriction;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.uncertainty.Uncertainty;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs all the other methods on the <em>predicted core</em>: the problem with those variables held
 * of which the model is sure. When that stalls, it widens the core. Only verified plans come out of
 * it, since a bound on the core bounds nothing.
 */
public final class CoreSearch implements Method {
  /**
   * The first core leaves out this share of the values that the prediction expects to get wrong.
   */
  private static final double MISSED = 0.01;

  /** It frees at least so many variables for each of those values, and else at most half of all. */
  private static final double NARROWEST = 3;

  /** Each is twice as wide as the one before. */
  private static final int CORES = 3;

  /** A core with more of the variables than this is no easier than the whole. */
  private static final double WIDEST = 0.8;

  /** Smaller gains, as a share of the objective, do not keep a core from being widened. */
  private static final double NOTABLE = 0.005;

  /** The share of the horizon after which a core without a gain has stalled. */
  private static final double FIRST_PATIENCE = 0.1;

  /** After the widest core, those that were not solved come again with this much more patience. */
  private static final int GROWTH = 3;

  /** What a plan that comes at the end of the solve gets for its verification. */
  private static final Duration GRACE = Duration.ofMillis(200);

  private final Board board;
  private final Uncertainty whole;
  private @Nullable Core core;
  private int width;
  private long free;
  private double patience = FIRST_PATIENCE;
  private boolean stalled;

  public CoreSearch(Board board) {
    this.board = board;
    whole = Uncertainty.of(Solvers.general(board.model(), board.backend()));
  }

  @Override
  public boolean done() {
    return core == null && width == CORES;
  }

  @Override
  public void work(Slice slice) {
    while (!done() && !slice.over()) {
      if (core == null) {
        core = widen(slice.limit());
      } else if (!core.work(slice)) {
        stalled |= !core.search.over();
        close();
      }
      if (done() && stalled) {
        width = 0;
        free = 0;
        patience *= GROWTH;
        stalled = false;
      }
    }
  }

  /** The next core, or null if it is hardly wider than the last. It holds the incumbent. */
  private @Nullable Core widen(Stop limit) {
    Model model = board.model();
    double[] use = board.shared().predictedUse.get();
    double[] likely = new double[use.length];
    double[] doubt = new double[use.length];
    for (int j = 0; j < use.length; j++) {
      likely[j] = model.binary(j) && use[j] > 0.5 ? 1 : 0;
      doubt[j] = Math.abs(use[j] - likely[j]);
    }
    double[][] best = Objects.requireNonNull(board.incumbent().best()).points();
    double[] held = likely.clone();
    IntStream.range(0, use.length)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -doubt[j]))
        .limit(firstWidth(doubt) << width++)
        .forEach(j -> held[j] = Double.NaN);
    for (double[] point : best) {
      Arrays.setAll(held, j -> point[j] == held[j] ? held[j] : Double.NaN);
    }
    long count = Arrays.stream(held).filter(Double::isNaN).count();
    if (count <= 1.1 * free || count > WIDEST * held.length) {
      return null;
    }
    free = count;
    try {
      return new Core(new Restriction(model, held, limit), limit);
    } catch (CancellationException e) {
      return null;
    }
  }

  /**
   * How many variables the first core frees. Those of which the prediction is least sure go first.
   */
  private static long firstWidth(double[] doubt) {
    double[] rising = Arrays.stream(doubt).sorted().toArray();
    double wrong = Arrays.stream(rising).sum();
    int held = 0;
    for (double missed = 0;
        held < rising.length && missed + rising[held] <= MISSED * wrong;
        held++) {
      missed += rising[held];
    }
    return (long) Math.max(NARROWEST * wrong, Math.min(rising.length - held, rising.length / 2));
  }

  @Override
  public void close() {
    if (core != null) {
      core.close();

      core = null;
    }
  }

  /** One solve of one core, which goes on from turn to turn. */
  private final class Core {
    private final Restriction restriction;
    private final Subsearch search;
    private final Uncertainty own;
    private final LastGain lastGain;
    private final Stop stop;

    /** The costs of the incumbents that have been passed on: the whole model's, and the core's. */
    private double given = Double.POSITIVE_INFINITY;

    private double taken = Double.POSITIVE_INFINITY;

    Core(Restriction restriction, Stop limit) {
      this.restriction = restriction;
      lastGain = new LastGain(restriction.model(), NOTABLE);
      search = board.open(restriction.model(), board.k());
      own = Uncertainty.of(Solvers.general(restriction.model(), board.backend()));
      stop = limit;
    }

    /** Returns false once the core is solved or has stalled. */
    boolean work(Slice slice) {
      takeIn();
      long spent = search.over() ? 0 : search.turn(slice);
      handOut(slice.limit());
      return spent > 0 && !lastGain.stalled(search.sharedNanos(), board.share(patience));
    }

    private void takeIn() {
      Incumbent.Verified best = Objects.requireNonNull(board.incumbent().best());
      if (best.worstCase() < given && restriction.contains(best.points())) {
        Incumbent.Verified plan = own.verify(restriction.narrowed(best.points()), stop);
        if (plan != null) {
          search.board().offer(plan);
          taken = search.board().incumbent().objective();
        }
      }
      given = best.worstCase();
    }

    private void handOut(Stop limit) {
      Incumbent.Verified best = search.board().incumbent().best();
      if (best == null || best.worstCase() >= taken) {
        return;
      }
      taken = best.worstCase();
      lastGain.note(taken, search.sharedNanos());
      Incumbent.Verified plan =
          whole.verify(restriction.expanded(best.points()), limit.extended(GRACE));
      if (plan != null && plan.worstCase() < board.incumbent().objective()) {
        board.incumbent().offer(plan);
        given = plan.worstCase();
      }
    }

    /** Methods hand in their last plans as they close. */
    void close() {
      search.close();
      handOut(stop);
    }
  }
}
