package io.kadapt.internal.method;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Shares one thread among methods. Those of {@link Lane#START} go first. After that, one share of
 * the time is guaranteed to the plain formulation, one is split fairly, and one is earned by recent
 * gain per second. The method that is owed most goes next.
 */
public final class Scheduler implements AutoCloseable {
  private static final double GUARANTEED = 0.25;
  private static final double FAIR = 0.2;
  private static final double EARNED = 1 - GUARANTEED - FAIR;

  /** Of the fair share. The rest is for proving. */
  private static final double IMPROVING = 0.75;

  /** Beside the other shares, which add up to 1. */
  private static final double FOR_NODES = 1.5;

  /** A method's start ends once it has gone for this share of the horizon without a full gain. */
  private static final double START_PATIENCE = 0.12;

  /**
   * Every method is taken to gain a little, so that the earned share is split fairly in a stall.
   */
  private static final double BASE_RATE = 0.3;

  /** A gain fades with this power of the time since the search began. */
  private static final int FADING = 4;

  /**
   * What the gains of a method count for whose prior is 0, beside those of the one with the best.
   */
  private static final double LEAST_TRUST = 0.08;

  /** Shorter turns would be spent on handing over the thread and its caches. */
  private static final double SHORTEST_TURN = 1.5e7;

  /** A turn's length, as a share of the time so far. */
  private static final double TURN = 0.015;

  /**
   * What the scheduler knows of a method before it has run.
   *
   * @param threads for how many threads this one copy works, which multiplies its shares
   * @param prior the gain that it made on past instances
   * @param supplied whether what it needs from others is there
   */
  public record Claim(Set<Lane> lanes, int threads, double prior, BooleanSupplier supplied) {}

  private static final class Entry {
    final Method method;
    final Contribution contribution;
    final Claim claim;
    boolean starting;

    /** Its time since its last full gain. */
    double stalled;

    /** Both are sums by {@link #weight}. */
    double recentGain;

    double recentNanos;
    double share;
    double owed;

    Entry(Method method, Contribution contribution, Claim claim) {
      this.method = method;
      this.contribution = contribution;
      this.claim = claim;
      starting = claim.lanes().contains(Lane.START);
    }

    boolean ready() {
      return !method.done() && claim.supplied().getAsBoolean() && !method.idle();
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private final Horizon horizon;
  private final BooleanSupplier bounded;
  private double now;
  private double recentNanos;
  private long sharedNanos;

  /**
   * {@code bounded} says whether the search has a bound. Until then, proving has half the fair
   * share.
   */
  public Scheduler(Horizon horizon, BooleanSupplier bounded) {
    this.bounded = bounded;
    this.horizon = horizon;
  }

  /** Among equals, the earlier method goes first. */
  public void add(Method method, Contribution contribution, Claim claim) {
    entries.add(new Entry(method, contribution, claim));
  }

  /** The time of the turns after the start. */
  public long sharedNanos() {
    return sharedNanos;
  }

  public boolean done() {
    return entries.stream().allMatch(entry -> entry.method.done());
  }

  /** Runs until every method is done or {@code goesOn} fails. */
  public void run(Clock clock, Stop stop, BooleanSupplier goesOn) {
    while (goesOn.getAsBoolean() && !done()) {
      if (turn(clock, stop) == 0) {
        clock.charge((long) SHORTEST_TURN / 100);
        LockSupport.parkNanos((long) SHORTEST_TURN / 100);
      }
    }
  }

  /** Closes every method, and then throws the first failure if there was any. */
  @Override
  public void close() {
    closeFrom(0);
  }

  private void closeFrom(int index) {
    if (index < entries.size()) {
      try (Method unused = entries.get(index).method) {
        closeFrom(index + 1);
      }
    }
  }

  /** Gives one method a turn, and returns its nanoseconds; 0 if no method is ready. */
  public long turn(Clock clock, Stop stop) {
    List<Entry> ready = entries.stream().filter(Entry::ready).toList();
    if (ready.isEmpty()) {
      return 0;
    }
    long length = (long) Math.max(SHORTEST_TURN, TURN * now);
    divide(ready, length);
    Entry next =
        ready.stream()
            .filter(e -> e.starting)
            .findFirst()
            .orElseGet(
                () ->
                    Collections.max(
                        ready, Comparator.comparingDouble(e -> e.owed + length * e.share)));

    long started = clock.nanos();
    long onTheWall = System.nanoTime();
    next.method.work(new Slice(length, clock, stop));
    boolean handedBack = clock.nanos() - started < length;
    // Where work is counted, a turn that reports little must still move the clock.
    clock.charge(Math.max(0, length - (clock.nanos() - started)));
    long spent = Math.max(1, clock.nanos() - started);
    now += spent;

    // A turn that is handed back counts in full, or a method that waits would spin through its
    // share.
    long charged = Math.max(length, spent);
    double gain = next.contribution.endTurn(System.nanoTime() - onTheWall);
    next.stalled = gain >= Contribution.FULL_GAIN ? 0 : next.stalled + spent;
    if (next.starting) {
      next.starting = !handedBack && next.stalled < horizon.share(START_PATIENCE);
    } else {
      ready.forEach(e -> e.owed += charged * e.share);
      next.owed -= charged;
      sharedNanos += spent;
    }
    next.recentGain += weight(now) * gain;
    next.recentNanos += weight(now) * charged;
    recentNanos += weight(now) * charged;
    return spent;
  }

  /** Sets the shares of the methods that are ready. They add up to 1. */
  private void divide(List<Entry> ready, long length) {
    double[] guaranteed = parts(ready, Lane.PLAIN, 1);
    double[] nodes = parts(ready, Lane.NODES, ready.size());
    double[] improving = parts(ready, Lane.IMPROVE, ready.size());
    double[] proving = parts(ready, Lane.PROVE, ready.size());
    double[] fair = new double[ready.size()];
    double[] rate = new double[ready.size()];
    double[] trust = new double[ready.size()];
    double best = ready.stream().mapToDouble(e -> e.claim.prior()).max().orElse(0);
    double rates = 0;
    for (int i = 0; i < ready.size(); i++) {
      fair[i] = IMPROVING * improving[i] + (1 - IMPROVING) * proving[i];
      trust[i] = best > 0 ? Math.max(LEAST_TRUST, ready.get(i).claim.prior() / best) : 1;
      rate[i] = trust[i] * (rate(ready.get(i), length) + BASE_RATE * fair[i]);
      rates += rate[i];
    }
    boolean proves = !bounded.getAsBoolean();
    double total = 0;
    for (int i = 0; i < ready.size(); i++) {
      ready.get(i).share =
          Math.sqrt(trust[i])
                  * (GUARANTEED * guaranteed[i]
                      + FAIR * (proves ? (proving[i] + improving[i]) / 2 : fair[i]))
              + (rates > 0 ? EARNED * rate[i] / rates : 0)
              + FOR_NODES * nodes[i];
      total += ready.get(i).share;
    }
    for (Entry entry : ready) {
      entry.share = total > 0 ? entry.share / total : 1.0 / ready.size();
    }
  }

  /** How much a result counts that came at this time. Later ones count more, so old ones fade. */
  private static double weight(double time) {
    return Math.pow(time, FADING);
  }

  /** What it would have gained of late, at its own gain per second, with all of the time. */
  private double rate(Entry entry, long length) {
    double weight = weight(now + length);
    return entry.recentGain
        / weight
        * (recentNanos + weight * length)
        / (entry.recentNanos + weight * length);
  }

  /** Each method's part of a lane: equal parts for its first so many, counted over all threads. */
  private static double[] parts(List<Entry> ready, Lane lane, int most) {
    List<Entry> members =
        ready.stream().filter(e -> e.claim.lanes().contains(lane)).limit(most).toList();
    return ready.stream()
        .mapToDouble(e -> members.contains(e) ? (double) e.claim.threads() / members.size() : 0)
        .toArray();
  }
}
