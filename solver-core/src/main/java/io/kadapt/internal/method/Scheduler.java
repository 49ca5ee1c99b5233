package io.kadapt.internal.method;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.search.Clock;
import io.kadapt.internal.search.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Shares one thread among methods. Each earns time in proportion to its weight, and the one that is
 * owed most goes next. A weight is a floor, plus the method's part of the recent rewards, plus its
 * {@link Priority}.
 */
public final class Scheduler implements AutoCloseable {
  private static final double SHORTEST_TURN = 1.5e7;

  /** A turn's length, as a share of the time so far. */
  private static final double TURN = 0.015;

  /** The weight of a method that has no reward. It falls to a quarter as fruitless turns add up. */
  private static final double FLOOR = 0.12;

  private static final int MOST_FRUITLESS = 6;

  /**
   * A reward counts by the square of the time at which it came. This much of one goes to no method,
   * now, so that the shares even out when none gives anything.
   */
  private static final double STALENESS = 0.3;

  private static final class Entry {
    final Method method;
    final Contribution contribution;
    final BooleanSupplier supplied;
    final Function<Method.Outlook, Priority> priorities;
    Priority priority = Priority.NONE;
    double credit;
    double weight;
    double owed;
    int fruitless;

    Entry(
        Method method,
        Contribution contribution,
        BooleanSupplier supplied,
        Function<Method.Outlook, Priority> priorities) {
      this.method = method;
      this.contribution = contribution;
      this.supplied = supplied;
      this.priorities = priorities;
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private double now;
  private long sharedNanos;

  /**
   * Among equals, the earlier method goes first.
   *
   * @param supplied whether what the method needs from others is there
   */
  public void add(
      Method method,
      Contribution contribution,
      BooleanSupplier supplied,
      Function<Method.Outlook, Priority> priorities) {
    entries.add(new Entry(method, contribution, supplied, priorities));
  }

  /** The time of all turns so far. */
  public double seconds() {
    return now / 1e9;
  }

  /** The time of the turns that no method took {@link Priority#FIRST}. */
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
    List<Entry> ready =
        entries.stream()
            .filter(e -> !e.method.done() && e.supplied.getAsBoolean() && !e.method.idle())
            .toList();
    if (ready.isEmpty()) {
      return 0;
    }
    long length = (long) Math.max(SHORTEST_TURN, TURN * now);
    double total = weigh(ready);
    Entry next =
        ready.stream()
            .filter(e -> e.priority == Priority.FIRST)
            .findFirst()
            .orElseGet(
                () ->
                    Collections.max(
                        ready,
                        Comparator.comparingDouble(e -> e.owed + length * e.weight / total)));
    long started = clock.nanos();
    long onTheWall = System.nanoTime();
    next.method.work(new Slice(length, clock, stop));
    // Where work is counted, a turn that reports little must still move the clock.
    clock.charge(Math.max(0, length - (clock.nanos() - started)));
    long spent = Math.max(1, clock.nanos() - started);
    now += spent;
    if (next.priority != Priority.FIRST) {
      ready.forEach(e -> e.owed += spent * e.weight / total);
      next.owed -= spent;
      sharedNanos += spent;
    }
    double reward = next.contribution.endTurn(System.nanoTime() - onTheWall);
    next.credit += now * now * reward;
    next.fruitless = reward > 0 ? 0 : Math.min(MOST_FRUITLESS, next.fruitless + 1);
    return spent;
  }

  /** Sets the weights, and returns their sum. */
  private double weigh(List<Entry> ready) {
    double credits = ready.stream().mapToDouble(e -> e.credit).sum() + STALENESS * now * now + 1;
    double others = 0;
    for (Entry e : ready) {
      e.priority = e.priorities.apply(e.method.outlook());
      e.weight = FLOOR / (1 + e.fruitless / 2.0) + e.priority.weight + e.credit / credits;
      others += e.priority == Priority.HALF ? 0 : e.weight;
    }
    double total = 0;
    for (Entry e : ready) {
      e.weight += e.priority == Priority.HALF ? others : 0;
      total += e.weight;
    }
    return total;
  }
}
