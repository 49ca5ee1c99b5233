package io.kadapt.internal.method.proof;

import io.kadapt.internal.adversary.Adversary;
import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Incumbent.Verified;
import io.kadapt.internal.search.Slice;
import java.util.Arrays;
import java.util.function.DoubleSupplier;

/**
 * Decides whether K listed policies can cover the set below the cutoff, for one first stage. Where
 * K-B&amp;B branches on the subset that takes a scenario, this branches on the policy that covers
 * it, which needs only K levels. A choice that covers every known scenario goes to the adversary,
 * and gives either a new scenario or a new incumbent.
 */
final class CoverSearch {
  /** The most bits of coverage, which is 32 MB each way round. */
  private static final long MOST_BITS = 1L << 28;

  /** How many refuted siblings a policy is tested against for dominance. */
  private static final int RIVALS = 64;

  private final Model model;
  private final Adversary adversary;
  private final Incumbent incumbent;
  private final DoubleSupplier cutoff;
  private final Coverage coverage;
  private final int k;
  private final int[] chosen;

  /** By depth, the policies not refuted yet. */
  private final long[][] allowed;

  private final long[][] uncovered;
  private final long[] scratch;

  /** The depth at which the last slice ended. The levels down to it are kept for the next. */
  private int stoppedAt;

  CoverSearch(
      Model model,
      Adversary adversary,
      Incumbent incumbent,
      DoubleSupplier cutoff,
      Coverage coverage,
      int k) {
    this.model = model;
    this.adversary = adversary;
    this.incumbent = incumbent;
    this.cutoff = cutoff;
    this.coverage = coverage;
    this.k = k;
    chosen = new int[k];
    int words = Coverage.words(coverage.policies());
    allowed = new long[k + 1][words];
    uncovered = new long[k + 1][0];
    scratch = new long[words];
    Arrays.fill(allowed[0], -1);
    coverage.add(model.set().nominal(), chosen, 0);
  }

  /** NONE proves that this first stage cannot beat the cutoff; DOUBT means giving up. */
  Outcome run(Slice slice) {
    if (cutoff.getAsDouble() < coverage.cutoff()) {
      coverage.lowerCutoff(cutoff.getAsDouble());
    }
    for (int depth = stoppedAt; ; depth--) {
      stoppedAt = depth;
      Outcome outcome = search(depth, slice);
      if (outcome != Outcome.NONE || depth == 0) {
        return outcome;
      }
      ruleOut(depth - 1, chosen[depth - 1]);
    }
  }

  /** Every cover with this policy has been refuted, so its siblings need not try it. */
  private void ruleOut(int depth, int policy) {
    allowed[depth][policy >> 6] &= ~(1L << policy);
  }

  /** Refutes every completion of the first {@code depth} chosen policies from those allowed. */
  private Outcome search(int depth, Slice slice) {
    if (slice.over()) {
      return Outcome.STOPPED;
    }
    while (!findUncovered(depth)) {
      Outcome outcome = challenge(depth, slice);
      if (outcome != Outcome.OPTIMAL) {
        return outcome;
      }
    }
    slice.charge(100 + (long) coverage.scenarios() * scratch.length / 4);
    if (depth == k) {
      return Outcome.NONE;
    }
    return depth == k - 1 ? chooseLast(depth, slice) : branch(depth, slice);
  }

  private Outcome branch(int depth, Slice slice) {
    long[] options = options(depth);
    int[] refuted = new int[Math.min(RIVALS, options.length)];
    int rivals = 0;
    int known = coverage.scenarios();
    for (long option : options) {
      int policy = (int) option;
      if (coverage.scenarios() != known) {
        known = coverage.scenarios();
        findUncovered(depth);
      }
      if (!dominated(policy, refuted, rivals, uncovered[depth])) {
        chosen[depth] = policy;
        System.arraycopy(allowed[depth], 0, allowed[depth + 1], 0, scratch.length);
        Outcome outcome = search(depth + 1, slice);
        if (outcome != Outcome.NONE) {
          stoppedAt = Math.max(stoppedAt, depth + 1);
          return outcome;
        }
        if (rivals < refuted.length) {
          refuted[rivals++] = policy;
        }
      }
      ruleOut(depth, policy);
    }
    return Outcome.NONE;
  }

  /** The coverers of the scenario that has fewest, those that cover most of the rest first. */
  private long[] options(int depth) {
    long[] open = uncovered[depth];
    long[] free = allowed[depth];
    long[] rarest = free;
    int fewest = Integer.MAX_VALUE;
    for (int w = 0; w < open.length && fewest > 0; w++) {
      for (long rest = open[w]; rest != 0; rest &= rest - 1) {
        long[] coverers = coverage.coverers[(w << 6) + Long.numberOfTrailingZeros(rest)];
        int count = overlap(coverers, free);
        if (count < fewest) {
          fewest = count;
          rarest = coverers;
        }
      }
    }
    long[] options = new long[fewest];
    int count = 0;
    for (int w = 0; w < free.length; w++) {
      for (long rest = rarest[w] & free[w]; rest != 0; rest &= rest - 1) {
        int policy = (w << 6) + Long.numberOfTrailingZeros(rest);
        options[count++] = ((long) -overlap(open, coverage.covered[policy]) << 32) | policy;
      }
    }
    Arrays.sort(options);
    return options;
  }

  private static int overlap(long[] bits, long[] atLeastAsLong) {
    int count = 0;
    for (int w = 0; w < bits.length; w++) {
      count += Long.bitCount(bits[w] & atLeastAsLong[w]);
    }
    return count;
  }

  private boolean dominated(int policy, int[] refuted, int rivals, long[] open) {
    long[] own = coverage.covered[policy];
    for (int i = 0; i < rivals; i++) {
      long[] rival = coverage.covered[refuted[i]];
      int w = 0;
      while (w < open.length && (open[w] & own[w] & ~rival[w]) == 0) {
        w++;
      }
      if (w == open.length) {
        return true;
      }
    }
    return false;
  }

  /** The last policy must cover all that is left, so there is nothing to branch on. */
  private Outcome chooseLast(int depth, Slice slice) {
    for (int policy; (policy = coversAll(depth)) >= 0; findUncovered(depth)) {
      chosen[depth] = policy;
      Outcome outcome = search(depth + 1, slice);
      if (outcome != Outcome.NONE) {
        return outcome;
      }
    }
    return Outcome.NONE;
  }

  private int coversAll(int depth) {
    long[] open = uncovered[depth];
    System.arraycopy(allowed[depth], 0, scratch, 0, scratch.length);
    for (int w = open.length - 1; w >= 0; w--) {
      for (long rest = open[w]; rest != 0; rest &= rest - 1) {
        long[] coverers = coverage.coverers[(w << 6) + Long.numberOfTrailingZeros(rest)];
        long any = 0;
        for (int i = 0; i < scratch.length; i++) {
          scratch[i] &= coverers[i];
          any |= scratch[i];
        }
        if (any == 0) {
          return -1;
        }
      }
    }
    int w = 0;
    while (scratch[w] == 0) {
      w++;
    }
    return (w << 6) + Long.numberOfTrailingZeros(scratch[w]);
  }

  /** Recomputes the scenarios that the chosen policies miss, and says whether there are any. */
  private boolean findUncovered(int depth) {
    int count = coverage.scenarios();
    if (uncovered[depth].length != Coverage.words(count)) {
      uncovered[depth] = new long[Coverage.words(count)];
    }
    long[] open = uncovered[depth];
    long any = 0;
    for (int w = 0; w < open.length; w++) {
      long bits = w < count >> 6 ? -1 : (1L << count) - 1;
      for (int d = 0; d < depth; d++) {
        bits &= ~coverage.covered[chosen[d]][w];
      }
      open[w] = bits;
      any |= bits;
    }
    return any != 0;
  }

  /** Returns OPTIMAL once there is a scenario that the chosen policies do not cover. */
  private Outcome challenge(int depth, Slice slice) {
    if ((long) coverage.scenarios() * (coverage.policies() + 64L * model.set().size())
        > MOST_BITS) {
      return Outcome.DOUBT;
    }
    slice.charge(20_000 + 20L * coverage.policies());
    double[][] points =
        Arrays.stream(chosen, 0, depth).mapToObj(coverage::point).toArray(double[][]::new);
    double level = coverage.cutoff() - model.objectiveTolerance(coverage.cutoff());
    Attack attack = adversary.separate(points, level, slice.stop());
    if (attack.outcome() == Outcome.NONE) {
      if (!Arrays.stream(points).allMatch(model::admits)) {
        return Outcome.DOUBT;
      }
      attack = adversary.worstCase(points, slice.stop());
      if (attack.found()) {
        incumbent.offer(new Verified(points, attack.value(), attack.scenario()));
        coverage.lowerCutoff(cutoff.getAsDouble());
      }
    }
    if (attack.found()) {
      coverage.add(attack.scenario(), chosen, depth);
    }
    return attack.outcome();
  }
}
