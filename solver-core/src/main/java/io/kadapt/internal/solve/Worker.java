package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Guidance;
import io.kadapt.internal.search.Solvers;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.search.TreeSearch;
import io.kadapt.internal.search.TreeSearch.Aim;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;

/** One thread of a solve: the plain tree, or {@link Rounds} in which the tree takes turns. */
final class Worker {
  private static final long NODES_BETWEEN_CHECKS = 256;
  private static final long IDLE_NANOS = 200_000;

  /** A fast tree goes first: it ends a small solve before the other methods have even loaded. */
  private static final Duration OPENING = Duration.ofMillis(400);

  private static final long OPENING_NODES = 1500;

  private final int thread;
  private final Options options;
  private final Ledger ledger;
  private final RandomGenerator random;
  private final Solvers solvers;
  private final Tree tree;
  private final TreeSearch search;

  Worker(
      int thread,
      Model model,
      Options options,
      Guidance guidance,
      Ledger ledger,
      RandomGenerator random) {
    this.thread = thread;
    this.options = options;
    this.ledger = ledger;
    this.random = random;
    Solvers papers = Solvers.open(model, options.backend());
    solvers = options.localSearch() ? papers.withBalancedRows() : papers;
    tree = new Tree(solvers, options.k(), Stop.NEVER, ledger);
    Aim aim = options.localSearch() ? Aim.BOTH : Aim.SOLUTIONS;
    search = new TreeSearch(thread, tree, guidance, ledger.open(), ledger::cutoff, random, aim);
  }

  void run(Stop stop) {
    if (options.localSearch()) {
      if (options.nodeLimit().isEmpty() && solvers.master().specialised()) {
        searchTree(stop.within(OPENING), OPENING_NODES);
      }
      if (!ledger.goesOn(stop)) {
        return;
      }
      new Rounds(
              solvers, options, ledger, random, thread == options.threads() - 1, this::searchTree)
          .run(stop);
      return;
    }
    while (ledger.goesOn(stop)) {
      if (searchTree(stop, Long.MAX_VALUE) == 0) {
        LockSupport.parkNanos(IDLE_NANOS);
      }
    }
  }

  /**
   * Returns the nodes that it processed, which are none if the tree had no node for this thread.
   */
  private long searchTree(Stop stop, long quota) {
    long before = tree.nodes();
    boolean busy = true;
    while (busy && ledger.goesOn(stop) && tree.nodes() - before < quota) {
      busy = search.run(stop, Math.min(NODES_BETWEEN_CHECKS, quota - (tree.nodes() - before)));
      ledger.bound();
    }
    if (!busy && ledger.open().exhausted()) {
      ledger.finish();
    }
    return tree.nodes() - before;
  }
}
