package io.kadapt.internal.solve;

/** A method's time, and how often it improved the incumbent and the bound. */
public record MethodReport(String name, double seconds, int plans, int bounds) {
  MethodReport plus(MethodReport other) {
    return new MethodReport(
        name, seconds + other.seconds, plans + other.plans, bounds + other.bounds);
  }
}
