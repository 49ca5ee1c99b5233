package io.kadapt.internal.launch;

import static java.util.stream.Collectors.joining;

import io.kadapt.internal.cluster.SecretRoutes;
import io.kadapt.internal.cluster.SparkSetup;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.launcher.JavaModuleOptions;
import org.apache.spark.launcher.SparkLauncher;

/** What spark-submit needs in cluster mode, beyond the options that the launcher gives it. */
public final class SubmitOptions {
  /** The launcher's property that lists the jars of KADAPT_CONNECTORS. */
  private static final String CONNECTORS = "kadapt.connectors";

  private static final String YARN_ATTEMPTS = "spark.yarn.maxAppAttempts";

  /** The file systems that every Spark can read. */
  private static final Set<String> BUILT_IN =
      Set.of("file", "hdfs", "webhdfs", "swebhdfs", "viewfs");

  private final String master;
  private final Map<String, String> spark = new TreeMap<>();
  private final Map<String, String> environment = new TreeMap<>();

  /**
   * Refuses a secret that has no safe way to the driver.
   *
   * @param fromFile the Spark settings of --config. Those of the command line come from the
   *     launcher as system properties, and win.
   */
  public SubmitOptions(String master, Map<String, String> fromFile, Location out) {
    this.master = master;
    Map<String, String> all = sparkSettings(sparkDefaults());
    all.putAll(fromFile);
    Map<String, String> typed = sparkSettings(System.getProperties());
    all.putAll(typed);
    new SecretRoutes(master, System.getenv()).requireSafeSubmission(all, fromFile.keySet(), out);

    all.forEach(
        (key, value) -> {
          boolean hadoop = key.startsWith(Location.HADOOP_PREFIX);
          if (hadoop && Secrets.isSecret(key, value)) {
            String variable = Secrets.VARIABLE_PREFIX + "SECRET_" + environment.size();
            environment.put(variable, value);
            spark.put(key, "${env." + variable + "}");
          } else if (fromFile.containsKey(key) || (hadoop && typed.containsKey(key))) {
            spark.put(key, value);
          }
        });
    String jars =
        SparkSetup.joined(
            typed.getOrDefault(SparkSetup.JARS, ""), fromFile.getOrDefault(SparkSetup.JARS, ""));
    spark.compute(SparkSetup.JARS, (key, unused) -> jars.isEmpty() ? null : jars);
    if (master.startsWith("spark://")) {
      // A standalone worker starts a driver without the access to the JDK that Kryo needs.
      String key = SparkLauncher.DRIVER_EXTRA_JAVA_OPTIONS;
      spark.put(key, JavaModuleOptions.defaultModuleOptions() + " " + all.getOrDefault(key, ""));
    }
    if (master.equals("yarn") && !all.containsKey(YARN_ATTEMPTS)) {
      // YARN would run the command again after any exit code but 0, bad input included.
      spark.put(YARN_ATTEMPTS, "1");
    }
  }

  /** The secrets, which a standalone master passes from this environment to the driver's. */
  public Map<String, String> environment() {
    return environment;
  }

  /** The options, and then the application jar. */
  public List<String> words(String jar, Uploads uploads) {
    // YARN uploads local jars by itself. Elsewhere the driver has to fetch them.
    boolean yarn = master.equals("yarn");
    List<String> words = new ArrayList<>();
    spark.forEach(
        (key, value) -> {
          String sent = key.equals(SparkSetup.JARS) && !yarn ? fetchable(value, uploads) : value;
          words.addAll(List.of("--conf", key + "=" + sent));
        });
    words.add(yarn ? jar : reachable(jar, uploads));
    return words;
  }

  /** A cluster that can fetch from a connector's store has that connector, and gets no copy. */
  private static String fetchable(String jars, Uploads uploads) {
    List<String> present =
        BUILT_IN.contains(uploads.out().path().toUri().getScheme())
            ? List.of()
            : List.of(System.getProperty(CONNECTORS, "").split(",", -1));
    return Arrays.stream(jars.split(","))
        .filter(jar -> !present.contains(jar))
        .map(jar -> reachable(jar, uploads))
        .collect(joining(","));
  }

  private static String reachable(String jar, Uploads uploads) {
    return jar.matches("\\w+:/.*")
        ? jar
        : uploads.copy(Location.ofInput(jar)).path().toUri().toString();
  }

  private static Map<String, String> sparkSettings(Properties properties) {
    Map<String, String> settings = new TreeMap<>();
    properties.stringPropertyNames().stream()
        .filter(key -> key.startsWith("spark."))
        .forEach(key -> settings.put(key, Secrets.resolve(properties.getProperty(key).strip())));
    return settings;
  }

  private static Properties sparkDefaults() {
    Properties defaults = new Properties();
    Path file = SecretRoutes.sparkConfFolder(System.getenv()).resolve("spark-defaults.conf");
    if (Files.isRegularFile(file)) {
      try (Reader text = Files.newBufferedReader(file)) {
        defaults.load(text);
      } catch (IOException e) {
        throw new UncheckedIOException(file + ": cannot be read: " + e.getMessage(), e);
      }
    }
    return defaults;
  }
}
