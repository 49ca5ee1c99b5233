package io.kadapt.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kadapt.internal.cli.Main;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.deploy.master.Master;
import org.apache.spark.deploy.worker.Worker;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.SparkSession;
import scala.Option;

/**
 * A standalone cluster on loopback that starts a second attempt at every task that takes a moment.
 * Spark never does so in local mode, nor on the first attempt's host, so the two executors have
 * different names for this machine.
 */
final class SpeculatingCluster {
  private static final List<String> HOSTS = List.of("127.0.0.1", "localhost");

  /** A second attempt needs a slot that no first attempt wants. */
  private static final int SLOTS = 20;

  private SpeculatingCluster() {}

  /** Takes a folder for the workers, and then command lines with a tab between their words. */
  public static void main(String[] arguments) throws TimeoutException {
    Logs.configure(false);
    System.setProperty("spark.hadoop.fs.slow.impl", SlowStore.class.getName());
    SparkConf daemons = new SparkConf().set("spark.master.rest.enabled", "false");
    String master =
        Master.startRpcEnvAndEndpoint(HOSTS.get(0), 0, 0, daemons)._1().address().toSparkURL();
    for (String host : HOSTS) {
      Worker.startRpcEnvAndEndpoint(
          host,
          0,
          0,
          SLOTS,
          1024,
          new String[] {master},
          arguments[0] + "/" + host,
          Option.apply(HOSTS.indexOf(host)),
          daemons.clone(),
          Option.empty());
    }
    Map<String, String> settings = new HashMap<>();
    settings.put("spark.speculation", "true");
    settings.put("spark.speculation.quantile", "1");
    settings.put("spark.speculation.task.duration.threshold", "100ms");
    settings.put("spark.speculation.efficiency.enabled", "false");
    // The threshold holds only for a stage whose tasks fit on one executor.
    settings.put("spark.executor.cores", "" + SLOTS);
    settings.put("spark.cores.max", "" + HOSTS.size() * SLOTS);
    settings.put("spark.scheduler.minRegisteredResourcesRatio", "1");
    settings.put("spark.scheduler.maxRegisteredResourcesWaitingTime", "5m");
    settings.put("spark.ui.enabled", "false");
    settings.put("spark.executor.extraClassPath", System.getProperty("java.class.path"));
    settings.put("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    StandInGurobi.LICENCE.forEach(
        (name, value) -> settings.put("spark.executorEnv." + name, value));
    SparkContext spark =
        SparkSession.builder()
            .config(SparkSetup.configuration(settings, Optional.of(master)))
            .getOrCreate()
            .sparkContext();
    AtomicInteger copies = new AtomicInteger();
    spark.addSparkListener(
        new SparkListener() {
          @Override
          public void onTaskStart(SparkListenerTaskStart start) {
            copies.addAndGet(start.taskInfo().speculative() ? 1 : 0);
          }
        });
    for (int i = 1; i < arguments.length; i++) {
      String[] words = (arguments[i] + "\t--master=" + master).split("\t", -1);
      PrintWriter out = new PrintWriter(System.out, true, UTF_8);
      int code = Main.run(words, out, out);
      spark.listenerBus().waitUntilEmpty();
      out.printf("command %d: exit code %d, second attempts: %d%n", i, code, copies.getAndSet(0));
    }
    spark.stop();
    System.exit(0);
  }
}
