package io.kadapt.internal.cluster;

import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkConf;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;
import scala.Tuple2;

/**
 * Brings Hadoop's secrets to the executors on YARN, where Spark writes all its settings to a staged
 * file. Each such setting becomes a reference to a system property, which Hadoop expands. An
 * executor asks the driver for those properties before its first task.
 */
public final class SecretsPlugin implements SparkPlugin {
  private static final String PLUGINS = "spark.plugins";

  /** Spark's page and event log hide a property with "secret" in its name. */
  private static final String PROPERTY_PREFIX = "kadapt.secret.";

  /** The settings of Hadoop that Spark fills from these variables, unless they are set. */
  private static final Map<String, String> FROM_VARIABLES =
      Map.of(
          "fs.s3a.access.key", "AWS_ACCESS_KEY_ID",
          "fs.s3n.awsAccessKeyId", "AWS_ACCESS_KEY_ID",
          "fs.s3.awsAccessKeyId", "AWS_ACCESS_KEY_ID",
          "fs.s3a.secret.key", "AWS_SECRET_ACCESS_KEY",
          "fs.s3n.awsSecretAccessKey", "AWS_SECRET_ACCESS_KEY",
          "fs.s3.awsSecretAccessKey", "AWS_SECRET_ACCESS_KEY",
          "fs.s3a.session.token", "AWS_SESSION_TOKEN");

  private static final Map<String, String> WITHHELD = new ConcurrentHashMap<>();

  /** Takes the secrets out of {@code conf}, and adds this plugin if there were any. */
  static void withhold(SparkConf conf, Map<String, String> environment) {
    FROM_VARIABLES.forEach(
        (key, variable) -> {
          if (environment.containsKey(variable)) {
            conf.setIfMissing(Location.HADOOP_PREFIX + key, environment.get(variable));
          }
        });
    for (Tuple2<String, String> setting : conf.getAllWithPrefix(Location.HADOOP_PREFIX)) {
      if (Secrets.isSecret(setting._1(), setting._2())) {
        String property = PROPERTY_PREFIX + setting._1();
        WITHHELD.put(property, setting._2());
        System.setProperty(property, setting._2());
        conf.set(Location.HADOOP_PREFIX + setting._1(), "${" + property + "}");
        conf.set(PLUGINS, SparkSetup.joined(conf.get(PLUGINS, ""), SecretsPlugin.class.getName()));
      }
    }
  }

  @Override
  public DriverPlugin driverPlugin() {
    return new DriverPlugin() {
      @Override
      public Object receive(Object question) {
        return new HashMap<>(WITHHELD);
      }
    };
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      @Override
      public void init(PluginContext context, Map<String, String> unused) {
        Map<?, ?> secrets;
        try {
          secrets = (Map<?, ?>) context.ask("secrets");
        } catch (Exception e) {
          throw new IllegalStateException("the driver did not send the store's credentials", e);
        }
        secrets.forEach(
            (property, value) -> {
              Secrets.note("" + property, "" + value);
              System.setProperty("" + property, "" + value);
            });
      }
    };
  }
}
