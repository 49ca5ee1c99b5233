package io.kadapt.internal.cluster;

import io.kadapt.internal.format.Text;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/**
 * Refuses the secrets that Spark would expose on their way to a cluster, and names the safe way.
 * docs/cluster.md has the table of routes.
 */
public record SecretRoutes(String master, Map<String, String> environment) {
  /** A Java property or a shell variable with its value. */
  private static final Pattern ASSIGNMENT =
      Pattern.compile("(?m)(?:-D|^[ \\t]*(?:export +)?)([\\w.-]+)=[\"']?([^\\s\"'$][^\\s\"']*)");

  private static final String KEY_STORE =
      "Keep it in a Hadoop credential provider, and name that in hadoop.security.credential.provider.path";
  private static final String KUBERNETES_SECRET =
      "Keep it in a Kubernetes Secret, and pass that on with spark.kubernetes.driver.secretKeyRef.NAME and"
          + " spark.kubernetes.executor.secretKeyRef.NAME. A Hadoop setting can then be ${env.NAME}";
  private static final String ON_THE_MACHINES =
      "Set it on the cluster's own machines, or use the setting that names a file with it";

  public static Path sparkConfFolder(Map<String, String> environment) {
    return Path.of(
        environment.getOrDefault(
            "SPARK_CONF_DIR", environment.getOrDefault("SPARK_HOME", "") + "/conf"));
  }

  /** For a driver on this machine, which sends Hadoop's settings over its own connections. */
  void requireSafeForClient(Map<String, String> settings) {
    requireSafeAnywhere(settings);
    settings.forEach(
        (key, value) -> {
          boolean exposed =
              yarn()
                  ? !key.startsWith(Location.HADOOP_PREFIX) && !sparkProtects(key)
                  : kubernetes() && key.startsWith("spark.executorEnv.");
          if (exposed && Secrets.isSecret(key, value)) {
            throw refusal(key, yarn() ? "YARN's staging folder" : "each executor's pod");
          }
        });
  }

  /**
   * For a driver on the cluster.
   *
   * @param fromFile the keys from --config, which reach spark-submit on its command line
   */
  public void requireSafeSubmission(
      Map<String, String> settings, Set<String> fromFile, Location out) {
    requireSafeAnywhere(settings);
    // A standalone master hands the driver the submitter's environment, unless it is sent by REST.
    boolean byEnvironment =
        !yarn()
            && !kubernetes()
            && !Boolean.parseBoolean(settings.get("spark.master.rest.enabled"));
    settings.forEach(
        (key, value) -> {
          boolean safe =
              key.startsWith(Location.HADOOP_PREFIX)
                  ? byEnvironment
                  : sparkProtects(key) && !fromFile.contains(key);
          if (!safe && Secrets.isSecret(key, value)) {
            throw refusal(
                key,
                yarn() ? "YARN's staging folder" : kubernetes() ? "a ConfigMap" : "a command line");
          }
        });
    if (kubernetes()) {
      requireNoStoreKeys("HADOOP_CONF_DIR", "a ConfigMap");
    }
    // The launcher keeps these variables from spark-submit, so the driver would have no keys.
    if (yarn()
        && environment.containsKey("AWS_SECRET_ACCESS_KEY")
        && "s3a".equals(out.path().toUri().getScheme())) {
      throw new InvalidInputException(
          "AWS_SECRET_ACCESS_KEY cannot reach a driver on YARN except through a staged file. Unset it. "
              + KEY_STORE);
    }
  }

  private void requireSafeAnywhere(Map<String, String> settings) {
    settings.forEach(
        (key, value) -> {
          if (key.endsWith("JavaOptions")
              && (assignsSecret(value) || Secrets.isSecret(key, value))) {
            throw new InvalidInputException(
                key
                    + " holds a secret, which would stand on Java's command line. Put that option in a"
                    + " file on each machine, and give @FILE in its place");
          }
        });
    if (yarn()) {
      Stream.of("HADOOP_CONF_DIR", "YARN_CONF_DIR")
          .forEach(variable -> requireNoStoreKeys(variable, "YARN's staging folder"));
    }
    if (yarn() || kubernetes()) {
      requireNoStoreKeys(
          sparkConfFolder(environment).toFile(), yarn() ? "YARN's staging folder" : "a ConfigMap");
    }
    Path script = sparkConfFolder(environment).resolve("spark-env.sh");
    if (kubernetes() && Files.isRegularFile(script) && assignsSecret(Text.read(script).content())) {
      throw refusal(script.toString(), "a ConfigMap");
    }
  }

  private void requireNoStoreKeys(String variable, String place) {
    if (environment.containsKey(variable)) {
      requireNoStoreKeys(new File(environment.get(variable)), place);
    }
  }

  /**
   * Spark copies such a folder whole. Only a file system's settings count: the rest is the site's.
   */
  private void requireNoStoreKeys(File folder, String place) {
    File[] files = folder.listFiles((unused, name) -> name.endsWith("-site.xml"));
    for (File file : Objects.requireNonNullElse(files, new File[0])) {
      Configuration site = new Configuration(false);
      site.addResource(new org.apache.hadoop.fs.Path(file.toURI()));
      for (Map.Entry<String, String> setting : site) {
        if (setting.getKey().startsWith("fs.")
            && Secrets.isSecret(setting.getKey(), setting.getValue())) {
          throw refusal(file + ": " + setting.getKey(), place);
        }
      }
    }
  }

  private static boolean assignsSecret(String text) {
    for (Matcher found = ASSIGNMENT.matcher(text); found.find(); ) {
      if (Secrets.isSecret(found.group(1), found.group(2))) {
        return true;
      }
    }
    return false;
  }

  /** Spark itself keeps these out of what it stages and starts. */
  private boolean sparkProtects(String key) {
    return kubernetes()
        ? key.matches("spark\\.kubernetes\\.authenticate\\..*oauthToken")
        : key.equals("spark.authenticate.secret");
  }

  private InvalidInputException refusal(String what, String place) {
    boolean hadoop = what.startsWith(Location.HADOOP_PREFIX) || !what.startsWith("spark.");
    return new InvalidInputException(
        "%s holds a secret, which Spark would copy to %s. %s"
            .formatted(
                what,
                place,
                kubernetes() ? KUBERNETES_SECRET : hadoop ? KEY_STORE : ON_THE_MACHINES));
  }

  private boolean yarn() {
    return master.equals("yarn");
  }

  private boolean kubernetes() {
    return master.startsWith("k8s://");
  }
}
