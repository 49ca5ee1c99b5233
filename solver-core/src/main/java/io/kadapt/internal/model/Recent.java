package io.kadapt.internal.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the last value put under each hash, in a few megabytes. A tree meets the same scenarios
 * and policies over and over; sharing them leaves the collector less to copy. A lookup must cost
 * far less than a node's few microseconds, so there is no eviction policy and no key.
 */
public final class Recent<T> {
  private static final int MOST_SLOTS = 4096;
  private static final int MOST_NUMBERS = 1 << 20;

  private final List<@Nullable T> slots;

  /** Each value holds on to about this many numbers. */
  public Recent(int numbers) {
    int count = Math.min(MOST_SLOTS, 1 + MOST_NUMBERS / (1 + numbers));
    slots = new ArrayList<>(Collections.nCopies(count, null));
  }

  /** The value may have been put under another hash, so the caller must compare. */
  public @Nullable T get(int hash) {
    return slots.get(slot(hash));
  }

  public void put(int hash, T value) {
    slots.set(slot(hash), value);
  }

  /** Fibonacci hashing, scaled to the number of slots. */
  private int slot(int hash) {
    return (int) ((Integer.toUnsignedLong(hash * 0x9E3779B9) * slots.size()) >>> 32);
  }
}
