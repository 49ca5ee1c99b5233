package io.kadapt.internal.search;

import java.util.Arrays;
import java.util.Collection;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The open nodes of one solve, and the bound that they prove. Nothing is ever dropped for lack of
 * room: a thread that is over its budget finishes the subtrees it takes depth-first.
 *
 * <p>Each thread has a {@link NodePool} of its own, because nodes take microseconds and one lock
 * for all would be contended. A node changes pools only under this list's lock, so whoever holds
 * that lock sees every node in some pool.
 */
public final class OpenList {
  /** Which open node to take. */
  enum Pick {
    RANDOM,
    LOWEST_BOUND
  }

  private final NodePool[] pools;
  private double unresolved = Double.POSITIVE_INFINITY;

  /** Thread 0 starts out holding the root. */
  public OpenList(int threads, long budgetBytes) {
    pools = new NodePool[threads];
    Arrays.setAll(
        pools,
        thread ->
            new NodePool(
                budgetBytes / threads,
                2 * threads,
                thread == 0 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY));
  }

  /** No plan below an open, held or unresolved node is better than this. */
  public synchronized double bound() {
    return Math.min(unresolved, lowestInPools());
  }

  /** Whether round-off has left some node open for good. */
  public synchronized boolean unresolved() {
    return unresolved < Double.POSITIVE_INFINITY;
  }

  /** Whether no thread has, or will get, any more work. */
  public synchronized boolean exhausted() {
    return lowestInPools() == Double.POSITIVE_INFINITY;
  }

  private double lowestInPools() {
    double lowest = Double.POSITIVE_INFINITY;
    for (NodePool pool : pools) {
      lowest = Math.min(lowest, pool.bound());
    }
    return lowest;
  }

  NodePool pool(int thread) {
    return pools[thread];
  }

  synchronized void giveUp(double bound) {
    unresolved = Math.min(unresolved, bound);
  }

  /** Takes over all that the thread has {@code left}, and hands it an open node if there is one. */
  @Nullable Branch exchange(
      int thread, Collection<Branch> left, Pick pick, double cutoff, RandomGenerator random) {
    boolean alone = pools.length == 1;
    Branch branch =
        alone || !pools[thread].dueToVisit()
            ? pools[thread].exchange(left, pick, cutoff, random)
            : null;
    return branch != null || alone ? branch : takeFromAny(thread, left, pick, cutoff, random);
  }

  private synchronized @Nullable Branch takeFromAny(
      int thread, Collection<Branch> left, Pick pick, double cutoff, RandomGenerator random) {
    pools[thread].put(left, Double.POSITIVE_INFINITY);
    int first = random.nextInt(pools.length);
    for (int i = 0; i < pools.length; i++) {
      Branch branch = pools[(first + i) % pools.length].take(pick, cutoff, random);
      if (branch != null) {
        pools[thread].put(left, branch.bound());
        return branch;
      }
    }
    return null;
  }
}
