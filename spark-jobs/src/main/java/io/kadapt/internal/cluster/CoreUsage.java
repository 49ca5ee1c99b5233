package io.kadapt.internal.cluster;

import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.TaskInfo;

/** Adds up the time of all Spark's tasks, MLlib's included. */
final class CoreUsage extends SparkListener {
  private long first = Long.MAX_VALUE;
  private long last;
  private long busyMillis;

  /** A task's time on its executor leaves out the driver's delay in handing it over. */
  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd end) {
    TaskInfo task = end.taskInfo();
    first = Math.min(first, task.launchTime());
    last = Math.max(last, task.finishTime());
    if (end.taskMetrics() != null) {
      busyMillis +=
          end.taskMetrics().executorDeserializeTime()
              + end.taskMetrics().executorRunTime()
              + end.taskMetrics().resultSerializationTime();
    }
  }

  synchronized double busyShare(int slots) {
    return last > first ? (double) busyMillis / (last - first) / slots : 0;
  }
}
