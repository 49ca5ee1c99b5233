package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.internal.improve.LocalSearch;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.prove.AdaptivityBound;
import io.kadapt.internal.prove.RelaxationBound;
import io.kadapt.internal.prove.StageProof;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Shares one thread among local search, the proofs and the tree, in rounds of growing length. A
 * <em>share</em> is a turn's length as a multiple of local search's. With a node limit the turns
 * are counted rather than timed, so that a run repeats.
 */
final class Rounds {
  private static final double FIRST_NANOS = 2e7;
  private static final double GROWTH = 2.5;

  /** In a counted round, the tree gets one node for this much local search. */
  private static final double NANOS_PER_NODE = 100_000;

  /** The shares of a method that is likely to end the solve, and of one that is not. */
  private static final double LIKELY = 4;

  private static final double UNLIKELY = 0.08;

  /** The share of a proof whose pace will end it in time. It finds the optimum on its way. */
  private static final double ON_COURSE = 20;

  /** A tree whose nodes take longer than this is slow, whatever its master. */
  private static final double SLOW_NODE_NANOS = 5e5;

  /** The thread's share of the tree search. */
  interface TreeTurn {
    /** Searches until the stop, or for {@code quota} nodes, and returns how many it processed. */
    long search(Stop stop, long quota);
  }

  private final Ledger ledger;
  private final Solvers solvers;
  private final boolean timed;
  private final boolean raisesBounds;
  private final TreeTurn tree;
  private final LocalSearch local;
  private final StageProof stages;
  private final @Nullable RelaxationBound relaxation;
  private double treeShare = 1;
  private double relaxationShare;
  private boolean slowTree;
  private double stageShare = 1;

  /** Rounds in a row in which local search found nothing better. */
  private int stale;

  /**
   * Prepares one thread's turns.
   *
   * @param raisesBounds whether this is the thread that works on the bounds beside the tree's
   */
  Rounds(
      Solvers solvers,
      Options options,
      Ledger ledger,
      RandomGenerator random,
      boolean raisesBounds,
      TreeTurn tree) {
    this.solvers = solvers;
    this.ledger = ledger;
    this.raisesBounds = raisesBounds;
    this.tree = tree;
    timed = options.nodeLimit().isEmpty();
    stages = new StageProof(solvers, options.k(), ledger.incumbent(), ledger, ledger.stages());
    relaxation =
        raisesBounds && RelaxationBound.suits(solvers)
            ? new RelaxationBound(solvers, options.k(), ledger::cutoff)
            : null;
    relaxationShare = UNLIKELY;
    slowTree = !solvers.master().specialised();
    local =
        new LocalSearch(
            solvers, options.k(), ledger.incumbent(), ledger::proved, stages::suggest, random);
  }

  void run(Stop stop) {
    AdaptivityBound adaptivity =
        new AdaptivityBound(
            solvers, ledger::prove, point -> local.buildOn(point, slice(FIRST_NANOS, stop)));
    for (double length = FIRST_NANOS; ledger.goesOn(stop); length *= GROWTH) {
      double adaptivityShare =
          raisesBounds && !adaptivity.finished() ? Math.min(LIKELY, 0.5 + stale) : 0;
      double suggestionShare = stages.takesSuggestions() ? 0.7 : 0;
      if (timed) {
        // Annealing needs its whole turn to cool, so the last round takes exactly what is left.
        double shares =
            1
                + treeShare
                + (relaxes() ? relaxationShare : 0)
                + adaptivityShare
                + suggestionShare
                + (stages.ready() ? stageShare : 0);
        double left = 1e9 * stop.secondsLeft() / shares;
        length = left < (1 + GROWTH / 2) * length ? Math.max(left, FIRST_NANOS / 10) : length;
      }
      double before = ledger.incumbent().objective();
      local.run(slice(length, stop));
      ledger.prove(local.bound());
      stages.trySuggestions(slice(suggestionShare * length, stop));
      stale = ledger.incumbent().objective() < before ? 0 : stale + 1;
      if (adaptivityShare > 0) {
        adaptivity.run(slice(adaptivityShare * length, stop));
      }
      searchTree(length, stop);
      raiseRelaxation(length, stop);
      if (stages.ready()) {
        refuteStages(length, stop);
      }
    }
  }

  private Slice slice(double nanos, Stop stop) {
    return new Slice((long) nanos, timed, stop);
  }

  /** A fast tree raises the bound sooner by itself. */
  private boolean relaxes() {
    return relaxation != null && !relaxation.finished() && slowTree;
  }

  private void raiseRelaxation(double length, Stop stop) {
    double objective = ledger.incumbent().objective();
    if (relaxation == null || !relaxes() || Double.isInfinite(objective)) {
      return;
    }
    double gap = objective - ledger.bound();
    ledger.prove(relaxation.run(slice(relaxationShare * length, stop)));
    boolean pays = objective - ledger.proved() < 0.95 * gap;
    relaxationShare = pays ? Math.min(1, 0.15 + 0.25 * stale) : UNLIKELY / 2;
  }

  private void refuteStages(double length, Stop stop) {
    double before = stages.done();
    double nanos = stageShare * length;
    stages.run(slice(nanos, stop));
    double secondsNeeded = nanos / 1e9 * (1 - stages.done()) / (stages.done() - before);
    if (!timed || Double.isNaN(secondsNeeded) || ledger.seconds() < 0.5) {
      stageShare = Math.min(LIKELY, 0.5 + stale);
    } else {
      // Even part of a proof searches where local search has not, and a better cutoff speeds it up.
      double need = secondsNeeded / stop.secondsLeft();
      stageShare = need < 1 ? ON_COURSE : need < 4 ? LIKELY : UNLIKELY;
    }
  }

  private void searchTree(double length, Stop stop) {
    double before = ledger.open().bound();
    Slice turn = slice(treeShare * length, stop);
    long nodes =
        tree.search(turn.stop(), timed ? Long.MAX_VALUE : (long) (length / NANOS_PER_NODE));
    if (timed && solvers.master().specialised()) {
      slowTree = turn.spent() * treeShare * length > SLOW_NODE_NANOS * nodes;
    }
    double objective = ledger.incumbent().objective();
    if (Double.isInfinite(objective)) {
      treeShare = LIKELY;
    } else if (stages.ready()) {
      treeShare = solvers.master().quick() || Double.isInfinite(before) ? 0.3 : UNLIKELY;
    } else if (Double.isInfinite(before)) {
      treeShare = 0.5;
    } else if (objective - ledger.open().bound() < 0.7 * (objective - before)) {
      treeShare = LIKELY;
    } else {
      // A slow tree cannot keep up with annealing, and gets time only once that finds no more.
      double least = slowTree && local.anneals() ? UNLIKELY : 1;
      treeShare = Math.max(least, Math.min(LIKELY, stale - 2));
    }
  }
}
