package io.kadapt.internal.method.proof;

import io.kadapt.internal.master.Catalogue.Policies;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Which listed policies cover which scenarios, as bits both ways round. A policy covers a scenario
 * if it is usable there at a cost below the cutoff. Bits are only ever cleared, and scenarios only
 * added, so whatever could not be covered once stays so.
 */
final class Coverage {
  private final Model model;
  private final double[] base;
  private final int[][] steps;
  private final List<double[]> scenarios = new ArrayList<>();
  private final double[] coefficient;
  private final double[] allowed;
  private double cutoff;

  /** By scenario, the policies that cover it. */
  long[][] coverers = new long[64][];

  /** By policy, the scenarios that it covers. */
  final long[][] covered;

  Coverage(Model model, Policies policies, double cutoff) {
    this.model = model;
    this.cutoff = cutoff;
    base = policies.base();
    steps = policies.steps().toArray(int[][]::new);
    covered = new long[steps.length][1];
    coefficient = new double[model.size()];
    allowed =
        IntStream.range(0, model.robustRows())
            .mapToObj(model::robustRow)
            .mapToDouble(row -> Math.max(row.tolerance(), model.leeway(row)))
            .toArray();
  }

  static int words(int bits) {
    return (bits + 63) >> 6;
  }

  int policies() {
    return steps.length;
  }

  int scenarios() {
    return scenarios.size();
  }

  double cutoff() {
    return cutoff;
  }

  double[] point(int policy) {
    double[] point = base.clone();
    for (int j : steps[policy]) {
      point[j]++;
    }
    return point;
  }

  /** Adds a scenario, which the policies in {@code defeated} are known not to cover. */
  void add(double[] scenario, int[] defeated, int count) {
    int s = scenarios.size();
    scenarios.add(scenario);
    coverers = s < coverers.length ? coverers : Arrays.copyOf(coverers, 2 * s);
    long[] bits = new long[words(steps.length)];
    for (int p = 0; p < steps.length; p++) {
      bits[p >> 6] |= 1L << p;
      if (covered[p].length <= s >> 6) {
        covered[p] = Arrays.copyOf(covered[p], 2 * covered[p].length);
      }
    }
    for (int i = 0; i < count; i++) {
      bits[defeated[i] >> 6] &= ~(1L << defeated[i]);
    }
    coverers[s] = bits;
    for (int r = 0; r < model.robustRows(); r++) {
      strikeOut(s, r, false);
    }
    for (int w = 0; w < bits.length; w++) {
      for (long rest = bits[w]; rest != 0; rest &= rest - 1) {
        covered[(w << 6) + Long.numberOfTrailingZeros(rest)][s >> 6] |= 1L << s;
      }
    }
  }

  void lowerCutoff(double lower) {
    cutoff = lower;
    for (int s = 0; s < scenarios.size(); s++) {
      strikeOut(s, 0, true);
    }
  }

  /** Clears the policies that one robust row defeats in scenario {@code s}. */
  private void strikeOut(int s, int row, boolean bothWays) {
    Form form = model.robustRow(row).form();
    double[] scenario = scenarios.get(s);
    Arrays.fill(coefficient, 0);
    for (int e = 1; e < form.entries(); e++) {
      coefficient[form.variable(e)] = form.coefficient(e, scenario);
    }
    double room = (row == 0 ? cutoff : allowed[row]) - form.value(base, scenario);
    long[] bits = coverers[s];
    for (int w = 0; w < bits.length; w++) {
      for (long rest = bits[w]; rest != 0; rest &= rest - 1) {
        int p = (w << 6) + Long.numberOfTrailingZeros(rest);
        double sum = 0;
        for (int j : steps[p]) {
          sum += coefficient[j];
        }
        if (sum > room) {
          bits[w] &= ~(1L << p);
          if (bothWays) {
            covered[p][s >> 6] &= ~(1L << s);
          }
        }
      }
    }
  }
}
