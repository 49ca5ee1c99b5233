package io.kadapt.internal.method;

import io.kadapt.internal.search.Slice;

/** A search inside a method, with a scheduler of its own. */
public interface Subsearch extends AutoCloseable {
  /** Through which to read its findings, and to offer it plans. */
  Board board();

  /** Gives one of its methods a turn within the caller's, and returns the nanoseconds spent. */
  long turn(Slice slice);

  /** Its time so far, without that of the work which goes first and soon ends by itself. */
  long sharedNanos();

  /** Whether it has nothing left to prove, or no method left to try. */
  boolean over();

  /** Its methods hand in their last plans. */
  @Override
  void close();
}
