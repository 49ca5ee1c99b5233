package io.kadapt.internal.method;

/**
 * The one scale of methods' claims on time. A weight of 1 equals having made all recent progress.
 */
public enum Priority {
  NONE(0),
  LOW(0.3),
  MEDIUM(0.8),
  HIGH(2),
  VERY_HIGH(5),
  DOMINANT(40),
  /** At least half of its thread's time, whatever the others claim. */
  HALF(0),
  /** Every turn, in the order of the table. Only for work that soon ends by itself. */
  FIRST(0);

  final double weight;

  Priority(double weight) {
    this.weight = weight;
  }
}
