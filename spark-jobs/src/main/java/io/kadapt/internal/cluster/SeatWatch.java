package io.kadapt.internal.cluster;

import io.kadapt.internal.milp.Stop;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.AccumulableInfo;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorMetricsUpdate;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Learns from the executors' heartbeats which tasks wait for a Gurobi seat. A token server keeps no
 * queue, so one task may wait for as long as all the others take. Only the driver can tell that
 * from a run that gets no seat at all.
 */
final class SeatWatch extends SparkListener {
  private final Attempt.Rules rules;
  private final Duration patience;
  private final Map<String, Integer> waitingByExecutor = new HashMap<>();
  private Stop starving;

  SeatWatch(Attempt.Rules rules, SparkConf conf) {
    this.rules = rules;
    // A task that works may go unheard for one heartbeat, and for two on a new executor.
    patience =
        rules.timeout().plusMillis(2 * conf.getTimeAsMs("spark.executor.heartbeatInterval", "10s"));
    starving = Stop.after(patience);
  }

  @Override
  public synchronized void onExecutorMetricsUpdate(SparkListenerExecutorMetricsUpdate beat) {
    var tasks = CollectionConverters.asJava(beat.accumUpdates());
    int waiting = (int) tasks.stream().filter(task -> waits(task._4())).count();
    // The driver has heartbeats of its own, without tasks, under the name of a local executor.
    if (!tasks.isEmpty() || !beat.execId().equals("driver")) {
      waitingByExecutor.put(beat.execId(), waiting);
    }
    if (waiting < tasks.size() || waiting() == 0) {
      noteWork();
    }
  }

  @Override
  public synchronized void onExecutorRemoved(SparkListenerExecutorRemoved removal) {
    waitingByExecutor.remove(removal.executorId());
  }

  private boolean waits(Seq<AccumulableInfo> accumulators) {
    List<AccumulableInfo> values = CollectionConverters.asJava(accumulators);
    return values.stream()
        .anyMatch(value -> value.id() == rules.seatless().id() && !value.update().contains(0L));
  }

  synchronized void noteWork() {
    starving = Stop.after(patience);
  }

  /** As of the last heartbeats. */
  synchronized int waiting() {
    return waitingByExecutor.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** Whether tasks wait, and none has worked, for all of the timeout. */
  synchronized boolean starved() {
    return waiting() > 0 && starving.reached();
  }

  String cause() {
    return "no task got a Gurobi seat for %s s; to wait for longer, raise taskTimeout"
        .formatted(rules.timeout().toMillis() / 1000.0);
  }
}
