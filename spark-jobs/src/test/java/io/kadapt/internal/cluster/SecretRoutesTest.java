package io.kadapt.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kadapt.internal.store.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretRoutesTest {
  private static final String SAFE = "safe";

  @TempDir Path folder;

  private String verdict(
      String master, String mode, Map<String, String> settings, String variable) {
    SecretRoutes routes = new SecretRoutes(master, Map.of(variable, folder.toString()));
    Throwable refusal =
        catchThrowable(
            () -> {
              if (mode.equals("client")) {
                routes.requireSafeForClient(settings);
              } else {
                routes.requireSafeSubmission(settings, Set.of(), Location.of(folder.toString()));
              }
            });
    return refusal == null ? SAFE : refusal.toString();
  }

  @ParameterizedTest
  @CsvSource({
    "spark://m:1, client, spark.hadoop.fs.s3a.secret.key, made-up-1, safe",
    "spark://m:1, cluster, spark.hadoop.fs.s3a.secret.key, made-up-1, safe",
    "spark://m:1, cluster, spark.executorEnv.GRB_WLSSECRET, made-up-1, own machines",
    "spark://m:1, client, spark.executor.extraJavaOptions, -Xss4m -Ddb.password=made-up-1, @FILE",
    "yarn, client, spark.hadoop.fs.s3a.secret.key, made-up-1, safe",
    "yarn, client, spark.executorEnv.GRB_WLSSECRET, made-up-1, staging folder",
    "yarn, cluster, spark.hadoop.fs.s3a.encryption.key, made-up-1, credential provider",
    "yarn, cluster, spark.hadoop.fs.azure.sas.box.account, made-up-1, credential provider",
    "yarn, cluster, spark.hadoop.fs.x.url, x://id:made-up-1@store, credential provider",
    "yarn, cluster, spark.hadoop.hadoop.security.credential.provider.path, jceks://hdfs/keys, safe",
    "yarn, cluster, spark.hadoop.fs.s3a.aws.credentials.provider, a.b.Simple, safe",
    "yarn, client, spark.executorEnv.GRB_TOKENSERVER, tokens.example, safe",
    "yarn, cluster, spark.yarn.appMasterEnv.GOOGLE_APPLICATION_CREDENTIALS, key.json, safe",
    "spark://m:1, cluster, spark.executorEnv.GRB_TOKENSERVER, licences, safe",
    "k8s://m, client, spark.executorEnv.GOOGLE_APPLICATION_CREDENTIALS, /mnt/Keys/sa.json, safe",
    "k8s://m, client, spark.executorEnv.GRB_SERVERPASSWORD, made-up-1, secretKeyRef",
    "k8s://m, client, spark.hadoop.fs.s3a.secret.key, made-up-1, safe",
    "k8s://m, client, spark.executorEnv.AWS_SECRET_ACCESS_KEY, made-up-1, secretKeyRef",
    "k8s://m, cluster, spark.hadoop.fs.s3a.secret.key, made-up-1, secretKeyRef",
    "k8s://m, cluster, spark.hadoop.fs.s3a.secret.key, ${env.STORE_KEY}, safe",
    "k8s://m, cluster, spark.kubernetes.driver.secretKeyRef.STORE_KEY, store:key, safe",
    "k8s://m, cluster, spark.kubernetes.container.image.pullSecrets, registry, safe"
  })
  void aSettingIsSafeOrIsRefusedWithTheWayToGo(
      String master, String mode, String key, String value, String expected) {
    assertThat(verdict(master, mode, Map.of(key, value), "SPARK_CONF_DIR"))
        .contains(expected)
        .doesNotContain("made-up");
  }

  @Test
  void theFoldersThatSparkCopiesMustHoldNoKey() throws IOException {
    Files.writeString(
        folder.resolve("core-site.xml"),
        "<configuration><property><name>fs.s3a.secret.key</name><value>made-up-2</value></property></configuration>");
    assertThat(verdict("yarn", "client", Map.of(), "HADOOP_CONF_DIR")).contains("core-site.xml");
    assertThat(verdict("k8s://m", "cluster", Map.of(), "HADOOP_CONF_DIR")).contains("ConfigMap");
    assertThat(verdict("spark://m:1", "cluster", Map.of(), "HADOOP_CONF_DIR")).isEqualTo(SAFE);

    Files.delete(folder.resolve("core-site.xml"));
    Files.writeString(folder.resolve("spark-env.sh"), "export MY_TOKEN=$(cat token)\n");
    assertThat(verdict("k8s://m", "client", Map.of(), "SPARK_CONF_DIR")).isEqualTo(SAFE);
    Files.writeString(folder.resolve("spark-env.sh"), "A=1\nexport MY_TOKEN='made-up-3'\n");
    assertThat(verdict("k8s://m", "client", Map.of(), "SPARK_CONF_DIR")).contains("spark-env.sh");
  }

  @Test
  void onYarnHadoopHasTheKeyThoughSparksSettingsDoNot() {
    SparkConf conf =
        SparkSetup.configuration(
            Map.of("spark.hadoop.fs.x.secret", "made-up-4"), Optional.of("yarn"));
    assertThat(conf.getAll()).noneMatch(setting -> setting._2().contains("made-up"));
    assertThat(SparkHadoopUtil.get().newConfiguration(conf).get("fs.x.secret"))
        .isEqualTo("made-up-4");
  }
}
