package io.kadapt.internal.method;

import org.jspecify.annotations.Nullable;

/** Waiting for a thread of the solve, and passing on how it ended. */
public final class Threads {
  private Threads() {}

  /** Waits for a thread that is about to end. An interrupt is kept for later. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Throws what another thread caught, if it caught anything. */
  public static void rethrow(@Nullable Throwable thrown) {
    if (thrown instanceof RuntimeException e) {
      throw e;
    } else if (thrown instanceof Error e) {
      throw e;
    }
  }
}
