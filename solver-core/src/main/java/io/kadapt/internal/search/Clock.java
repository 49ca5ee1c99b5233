package io.kadapt.internal.search;

/** The time that methods go by, in nanoseconds. */
public interface Clock {
  Clock WALL = System::nanoTime;

  long nanos();

  /** Hears an estimate of work done. A clock that counts work advances by it. */
  default void charge(long estimatedNanos) {}

  /** Whether the solve's time limit is on this clock. If not, no method may look at that limit. */
  default boolean paced() {
    return true;
  }

  /** A clock for one thread that only counts work, so that a run repeats exactly. */
  static Clock counting() {
    return new Clock() {
      private volatile long charged;

      @Override
      public long nanos() {
        return charged;
      }

      @Override
      @SuppressWarnings("NonAtomicVolatileUpdate") // Threads take turns, so one writes at a time.
      public void charge(long estimatedNanos) {
        charged += estimatedNanos;
      }

      @Override
      public boolean paced() {
        return false;
      }
    };
  }
}
