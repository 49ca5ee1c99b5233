package io.kadapt.internal.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;

/**
 * The command line as the Python package runs it. The first argument is Python's process id.
 *
 * <p>The JVM ends when that process does, however it ends. A byte on standard input stands for
 * Ctrl-C: unlike a signal it works on Windows, and is not lost before the search has begun.
 */
public final class Child {
  private static final long PAUSE_MILLIS = 100;

  private Child() {}

  public static void main(String[] args) {
    long owner = Long.parseLong(args[0]);
    Thread watcher = new Thread(() -> watch(owner), "kadapt-owner");
    watcher.setDaemon(true);
    watcher.start();
    Main.main(Arrays.copyOfRange(args, 1, args.length));
  }

  /** It polls, because a thread that is blocked in a read delays the JVM's exit by 0.3 s. */
  private static void watch(long owner) {
    try {
      do {
        Thread.sleep(PAUSE_MILLIS);
        if (hasInput()) {
          Interruption.requestForGood();
        }
      } while (isDescendantOf(owner));
      System.exit(Exit.FAILED);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean hasInput() {
    try {
      return System.in.available() > 0;
    } catch (IOException e) {
      return false;
    }
  }

  /** A killed process counts as alive until it is reaped, but loses its children at once. */
  static boolean isDescendantOf(long owner) {
    Optional<ProcessHandle> ancestor = ProcessHandle.current().parent();
    while (ancestor.isPresent() && ancestor.get().pid() != owner) {
      ancestor = ancestor.get().parent();
    }
    return ancestor.isPresent();
  }
}
