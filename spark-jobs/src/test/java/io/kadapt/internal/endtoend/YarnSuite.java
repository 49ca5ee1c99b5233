package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.QUICK_START;
import static io.kadapt.internal.endtoend.Installation.SMOKE;
import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Installation.start;
import static io.kadapt.internal.endtoend.S3Store.BUCKET;
import static io.kadapt.internal.endtoend.SecretWatch.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.internal.endtoend.Installation.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.alias.CredentialProvider;
import org.apache.hadoop.security.alias.CredentialProviderFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A Spark distribution's own spark-submit on YARN, with HDFS and an S3 store. */
class YarnSuite {
  private static final Path SPARK = Server.installed("spark/pyspark");
  private static final Map<String, String> AWS_KEYS =
      Map.of("AWS_ACCESS_KEY_ID", S3Store.KEY_ID, "AWS_SECRET_ACCESS_KEY", SECRET);

  private static YarnCluster yarn;
  private static S3Store store;
  private static SecretWatch watch;

  @BeforeAll
  static void startTheServices() throws IOException {
    yarn = new YarnCluster();
    store = new S3Store();
    watch = new SecretWatch();
    // A cluster's Spark has the connector, as a site would install it.
    S3Store.linkJars(Files.createDirectory(yarn.home.resolve("connector")));
  }

  @AfterAll
  static void theKeyWasOnNoCommandLineInNoStagedFileAndInNoLog() throws IOException {
    try (YarnCluster cluster = yarn) {
      store.close();
      watch.close();
      watch.assertNoneOnCommandLines("SparkSubmit", "YarnCoarseGrainedExecutorBackend");
      SecretWatch.assertNoneIn(cluster.hdfs.getURI() + "/user", "spark.yarn.jars");
      SecretWatch.assertNoneIn(cluster.home.resolve("local"), "spark.yarn.jars");
      SecretWatch.assertNoneIn(cluster.home.resolve("logs"), "ApplicationMaster");
      SecretWatch.assertNoneIn(Installation.LOGS, "ResourceManager");
    }
  }

  private static Command submit(Map<String, String> more, String mode, Object... arguments) {
    Map<String, String> variables = new HashMap<>(more);
    variables.put("SPARK_HOME", SPARK.toString());
    variables.put("HADOOP_CONF_DIR", yarn.conf.toString());
    variables.put("SPARK_LOCAL_IP", Server.HOST);
    variables.put("SPARK_DIST_CLASSPATH", yarn.home + "/connector/*");
    List<String> small =
        Stream.of(
                "yarn.jars=local:" + SPARK + "/jars/*",
                "yarn.preserve.staging.files=true",
                "yarn.appMasterEnv.SPARK_LOCAL_IP=" + Server.HOST,
                "executorEnv.SPARK_LOCAL_IP=" + Server.HOST,
                "ui.enabled=false",
                "executor.instances=1",
                "executor.cores=2",
                "executor.memory=1g",
                "executor.memoryOverhead=384m",
                "driver.memory=1g",
                "driver.extraJavaOptions=" + QUICK_START,
                "executor.extraJavaOptions=" + QUICK_START,
                "yarn.am.extraJavaOptions=" + QUICK_START)
            .map(setting -> "--conf=spark." + setting)
            .toList();
    return start(variables, "submit/yarn", mode, List.of(arguments), small);
  }

  @Test
  void aPipelineOnTheClusterGivesWhatItDoesHere() throws IOException {
    start("kadapt", "pipeline", "--config", SMOKE, "--out=here").succeed();
    String out = yarn.hdfs.getURI() + "/smoke";
    assertThat(
            submit(AWS_KEYS, "cluster", "pipeline", "--config", SMOKE, "--out", out)
                .succeed()
                .out())
        .contains("guided vs random");
    assertThat(Output.of(out)).isEqualTo(Output.of(WORK.resolve("here")));
  }

  @Test
  void theExecutorsOfABatchGetTheStoresKeyFromADriverHere() throws Exception {
    Days days = Days.generate("days for yarn", 6);
    Map<String, String> variables = new HashMap<>(store.connectors(false, S3Store.keys(SECRET)));
    variables.putAll(AWS_KEYS);
    submit(
            variables,
            "client",
            "batch",
            days.folder(),
            "-k2",
            "--node-limit=12",
            "--out",
            BUCKET + "/batch",
            "--verbose")
        .succeed();
    assertThat(days.checkedPlans(store.download("batch"))).hasSize(6);
  }

  @Test
  void aNightOnTheClusterNeedsTheKeyInACredentialProvider() throws Exception {
    Days days = Days.generate("nights for yarn", 3);
    Object[] night = {
      "nightly",
      "--config",
      SMOKE,
      "--out",
      BUCKET + "/nights",
      "--plans",
      days.folder(),
      "--plan-time-limit=2s"
    };
    Command refused = submit(store.connectors(true, S3Store.keys(SECRET)), "cluster", night);
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains(CredentialProviderFactory.CREDENTIAL_PROVIDER_PATH);

    String path = "jceks://hdfs@" + yarn.hdfs.getURI().getAuthority() + "/store.jceks";
    Configuration settings = new Configuration();
    settings.set(CredentialProviderFactory.CREDENTIAL_PROVIDER_PATH, path);
    CredentialProvider keys = CredentialProviderFactory.getProviders(settings).get(0);
    keys.createCredentialEntry("fs.s3a.access.key", S3Store.KEY_ID.toCharArray());
    keys.createCredentialEntry("fs.s3a.secret.key", SECRET.toCharArray());
    keys.flush();
    Map<String, String> variables =
        store.connectors(false, CredentialProviderFactory.CREDENTIAL_PROVIDER_PATH + "=" + path);
    assertThat(submit(variables, "cluster", night).succeed().out()).startsWith("Promoted");
    assertThat(days.checkedPlans(store.download("nights/batch"))).hasSize(3);
    SecretWatch.assertNoneIn(store.download("nights"), "PROMOTED");
  }

  @Test
  void badInputThatOnlyTheDriverFindsRunsOnce() {
    Path logs = yarn.home.resolve("logs");
    Set<String> before = Set.of(logs.toFile().list());
    Command refused = submit(Map.of(), "cluster", "train", "--out", yarn.hdfs.getURI() + "/empty");
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains("no finished dataset");
    assertThat(
            Stream.of(logs.toFile().listFiles())
                .filter(application -> !before.contains(application.getName())))
        .singleElement()
        .satisfies(application -> assertThat(application.list()).as("containers").hasSize(1));
  }
}
