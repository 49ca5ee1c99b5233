package io.kadapt.internal.search;

import io.kadapt.internal.search.OpenList.Pick;
import java.util.Collection;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One thread's part of the {@link OpenList}: its open nodes, and a bound on its work in hand. */
final class NodePool {
  /** Over the budget, the highest bound of this many is taken: its subtree is likely smallest. */
  private static final int DRAWS_WHEN_FULL = 8;

  private static final int DRAWS_FOR_QUICK = 100;

  /** Long enough that visits cost little even where nodes take microseconds. */
  private static final long NANOS_BETWEEN_VISITS = 5_000_000;

  private final BranchHeap heap = new BranchHeap();
  private final long budget;
  private final int plenty;
  private double held;
  private double prunedAt = Double.POSITIVE_INFINITY;
  private long lastVisit = System.nanoTime();
  private volatile boolean full;
  private volatile boolean hungry = true;

  /** With fewer than {@code plenty} nodes the pool is {@link #hungry}. */
  NodePool(long budgetBytes, int plenty, double held) {
    budget = budgetBytes;
    this.plenty = plenty;
    this.held = held;
  }

  /** +∞ exactly when the thread has no work, on the pool or in hand. */
  synchronized double bound() {
    return heap.size() == 0 ? held : Math.min(held, heap.bound(0));
  }

  boolean full() {
    return full;
  }

  boolean hungry() {
    return hungry;
  }

  /**
   * For the owner: whether its next restart should draw from any pool, so that no thread stays in
   * one part of the tree, and the low bounds are spread around.
   */
  boolean dueToVisit() {
    long now = System.nanoTime();
    boolean due = now - lastVisit >= NANOS_BETWEEN_VISITS;
    lastVisit = due ? now : lastVisit;
    return due;
  }

  /** Takes over {@code branches}; the owner goes on with work that has this {@code bound}. */
  synchronized void put(Collection<Branch> branches, double bound) {
    for (Branch branch : branches) {
      heap.add(branch);
    }
    branches.clear();
    held = bound;
    update();
  }

  /** Takes over all that the owner has left, and hands it an open node if there is one. */
  synchronized @Nullable Branch exchange(
      Collection<Branch> left, Pick pick, double cutoff, RandomGenerator random) {
    put(left, Double.POSITIVE_INFINITY);
    Branch branch = take(pick, cutoff, random);
    held = branch == null ? Double.POSITIVE_INFINITY : branch.bound();
    return branch;
  }

  /** Gives up a node below the cutoff. Its bound is the taker's to account for. */
  synchronized @Nullable Branch take(Pick pick, double cutoff, RandomGenerator random) {
    if (cutoff < prunedAt && heap.size() > 0 && (full || heap.bound(0) >= cutoff)) {
      heap.prune(cutoff);
      prunedAt = cutoff;
      update();
    }
    Branch branch = null;
    while (branch == null && heap.size() > 0) {
      branch = heap.remove(pick == Pick.LOWEST_BOUND && !full ? 0 : draw(random));
      branch = branch.bound() < cutoff ? branch : null;
    }
    update();
    return branch;
  }

  private int draw(RandomGenerator random) {
    int best = random.nextInt(heap.size());
    // A node that needs the thorough master costs as much as many dives, so it waits for the
    // others.
    for (int i = 1; i < DRAWS_FOR_QUICK && heap.get(best).thorough(); i++) {
      best = random.nextInt(heap.size());
    }
    for (int i = 1; full && i < DRAWS_WHEN_FULL; i++) {
      int other = random.nextInt(heap.size());
      best = heap.bound(other) > heap.bound(best) ? other : best;
    }
    return best;
  }

  /** Writes only on a change, which spares most nodes a memory fence. */
  private void update() {
    if (full != heap.bytes() > budget) {
      full = !full;
    }
    if (hungry != heap.size() < plenty) {
      hungry = !hungry;
    }
  }
}
