package io.kadapt.internal.method;

import io.kadapt.internal.search.Slice;

/**
 * One way to find plans or bounds, on one thread. Methods meet only through the {@link Board}. The
 * table of methods says what each suits and needs, and in which lanes it runs.
 */
public interface Method extends AutoCloseable {

  /** Works until the slice is over, and keeps what it needs to go on in the next. */
  void work(Slice slice);

  /** Whether it has nothing more to give. */
  default boolean done() {
    return false;
  }

  /** Whether it has nothing to do until another method gives it something. */
  default boolean idle() {
    return false;
  }

  @Override
  default void close() {}
}
