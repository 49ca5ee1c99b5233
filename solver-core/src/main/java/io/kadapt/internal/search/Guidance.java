package io.kadapt.internal.search;

import java.util.random.RandomGenerator;

/** Makes the child order for one thread's search of one instance. */
@FunctionalInterface
public interface Guidance {
  Guidance RANDOM = (tree, random) -> ChildOrder.RANDOM;
  Guidance LEAST_VIOLATED = (tree, random) -> ChildOrder.leastViolated(tree.model());

  /**
   * May dive in {@code tree} first: those nodes count, and their robust leaves become incumbents.
   * If the tree is stopped when this returns, the order is dropped, and asked for again later.
   */
  ChildOrder start(Tree tree, RandomGenerator random);
}
