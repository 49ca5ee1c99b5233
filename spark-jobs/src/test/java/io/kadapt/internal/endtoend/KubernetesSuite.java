package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.HOME;
import static io.kadapt.internal.endtoend.Installation.QUICK_START;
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
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What a submission creates in a real API server, under the account that the product ships. */
class KubernetesSuite {
  private static final String NAMESPACE = "/api/v1/namespaces/default/";
  private static final String NO_WAIT =
      "--conf=spark.kubernetes.submission.waitAppCompletion=false";

  private static ApiServer api;
  private static S3Store store;
  private static SecretWatch watch;

  @BeforeAll
  static void startTheServices() throws Exception {
    api = new ApiServer();
    store = new S3Store();
    watch = new SecretWatch();
    api.create(HOME.resolve("submit/kubernetes-account.yaml"));
  }

  @AfterAll
  static void theKeyWasInNoObjectOnNoCommandLineAndInNoLog() throws Exception {
    try (ApiServer server = api) {
      store.close();
      watch.close();
      for (String kind : List.of("pods", "configmaps", "services")) {
        assertThat(server.get(NAMESPACE + kind)).contains("kadapt").doesNotContain(SECRET);
      }
      watch.assertNoneOnCommandLines("SparkSubmit", "Staging");
      SecretWatch.assertNoneIn(Installation.LOGS, "kadapt");
    }
  }

  private static Command submit(Map<String, String> more, String mode, Object... arguments)
      throws IOException {
    Map<String, String> variables = new HashMap<>(more);
    variables.putAll(api.environment());
    variables.put("SPARK_HOME", Server.installed("spark/pyspark").toString());
    variables.put("SPARK_LOCAL_IP", Server.HOST);
    return start(
        variables,
        "submit/kubernetes",
        mode,
        "k8s://" + api.url(),
        "kadapt:test",
        List.of(arguments));
  }

  @Test
  void theNightlyJobIsValid() throws Exception {
    api.create(HOME.resolve("submit/kubernetes-nightly.yaml"));
    assertThat(api.get("/apis/batch/v1/namespaces/default/cronjobs")).contains("kadapt-nightly");
  }

  @Test
  void aDriversPodTakesTheKeyFromASecretAndGetsNoCopyOfTheConnector() throws Exception {
    Command refused =
        submit(
            store.connectors(true, S3Store.keys(SECRET)),
            "cluster",
            "pipeline",
            "--out",
            BUCKET + "/pod",
            NO_WAIT);
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.err()).contains("secretKeyRef");

    Map<String, String> variables =
        new HashMap<>(
            store.connectors(
                true, "fs.s3a.access.key=${env.STORE_ID}\nfs.s3a.secret.key=${env.STORE_KEY}"));
    variables.putAll(Map.of("STORE_ID", S3Store.KEY_ID, "STORE_KEY", SECRET));
    submit(
            variables,
            "cluster",
            "pipeline",
            "--out",
            BUCKET + "/pod",
            NO_WAIT,
            "--conf=spark.kubernetes.driver.secretKeyRef.STORE_KEY=store:key")
        .succeed();
    assertThat(api.get(NAMESPACE + "pods")).contains("secretKeyRef", "s3a://kadapt/pod");
    assertThat(api.get(NAMESPACE + "configmaps")).contains("${env.STORE_KEY}");
    assertThat(store.download("pod/_submit").toFile().list())
        .singleElement()
        .asString()
        .endsWith(".conf");
  }

  @Test
  void aJarFarLargerThanTheHeapIsStaged() throws IOException {
    Map<String, String> variables = new HashMap<>(store.connectors(true, ""));
    variables.put("JAVA_OPTS", QUICK_START + " -XX:MaxRAM=1g -XX:+PrintCommandLineFlags");
    Path out = WORK.resolve("volume");
    Command staged =
        submit(
            variables,
            "cluster",
            "pipeline",
            "--out",
            out,
            NO_WAIT,
            "--conf=spark.kubernetes.file.upload.path=" + out.resolve("uploads"));
    assertThat(staged.succeed().err()).as("staging's heap").contains("MaxHeapSize=268435456");
    try (Stream<Path> files = Files.walk(out.resolve("_submit"))) {
      assertThat(files).anyMatch(file -> file.toFile().length() > 600_000_000);
    }
  }

  @Test
  void aDriverHereAsksForExecutorsWithoutShowingTheKey() throws Exception {
    Map<String, String> variables = Installation.connectors(WORK.resolve("store for pods"));
    Command driver =
        submit(
            variables,
            "client",
            "dataset",
            "--out=copying:///rows",
            "--conf=spark.ui.enabled=false",
            "--verbose");
    try {
      driver.runUntil(() -> api.get(NAMESPACE + "pods").contains("spark-exec-id"));
    } finally {
      // An orderly end would delete the objects that are to be searched.
      driver.process().destroyForcibly();
    }
  }
}
