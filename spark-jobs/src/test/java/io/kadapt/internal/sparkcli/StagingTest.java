package io.kadapt.internal.sparkcli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.internal.cli.InputFile;
import io.kadapt.internal.cli.Main;
import io.kadapt.internal.config.InstanceSource;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.launch.Receipt;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StagingTest {
  @TempDir Path here;
  @TempDir Path out;

  @Test
  void theDriverFindsTheSettingsAndTheInstancesWithoutThisMachinesFiles() throws IOException {
    Path instances = Files.createDirectories(here.resolve("my instances"));
    Files.writeString(instances.resolve("a.json"), "{}");
    Files.writeString(here.resolve("base.conf"), "k = 4\nspark.hadoop.my.region = north");
    Path config = Files.writeString(here.resolve("run.conf"), "include \"base.conf\"");

    List<String> words =
        Staging.submission(
                "yarn",
                "kadapt.jar",
                List.of(
                    "nightly",
                    "--config=" + config,
                    "--window",
                    "3",
                    "--set=instances.folder=" + instances,
                    "--out=" + out))
            .words();
    Location.of(here.toString()).delete();

    assertThat(words)
        .startsWith(
            "--conf",
            "spark.hadoop.my.region=north",
            "--conf",
            "spark.yarn.maxAppAttempts=1",
            "kadapt.jar",
            "--receipt")
        .containsSequence("nightly", "--window=3");
    Settings staged = Settings.load(Optional.of(words.get(words.size() - 1)), List.of());
    assertThat(staged.dataset().k()).isEqualTo(4);
    assertThat(staged.spark()).isEmpty();
    String copy = ((InstanceSource.Folder) staged.dataset().instances()).uri();
    assertThat(Location.of(copy).child("a.json").read()).asString().isEqualTo("{}");
    assertThat(staged.evaluate().instances()).isEqualTo(staged.dataset().instances());
  }

  private List<String> stage(String master, String... command) {
    List<String> line = new ArrayList<>(List.of(command));
    line.add("--out=" + out);
    return Staging.submission(master, "local:///kadapt.jar", line).words();
  }

  private static Settings settingsOf(List<String> words) {
    return Settings.load(Optional.of(words.get(words.size() - 1)), List.of());
  }

  @Test
  void variablesTakeTheirValuesHereAndReferencesToSettingsStay() throws IOException {
    Path config =
        Files.writeString(
            here.resolve("run.conf"),
            """
        seed = 5, seed = ${?KADAPT_TEST_UNSET}
        dataset.rollout.policy = "${not one}/"${PATH}
        evaluate.count = ${k}
        """);
    List<String> words = stage("yarn", "pipeline", "--config=" + config);
    assertThat(Location.of(words.get(words.size() - 1)).read())
        .asString()
        .doesNotContain("${PATH}", "KADAPT_TEST_UNSET");
    Settings staged = settingsOf(words).with("k=9");
    assertThat(staged.dataset().seed()).isEqualTo(5);
    assertThat(staged.dataset().policy()).contains("${not one}/" + System.getenv("PATH"));
    assertThat(staged.evaluate().count()).isEqualTo(9);
  }

  @Test
  void aSecretIsNeitherCopiedNorSilentlyMasked() {
    assertThatThrownBy(
            () ->
                stage(
                    "yarn",
                    "pipeline",
                    "--set=dataset.rollout.policy=test://id:invented@store/model"))
        .hasMessageContaining("holds a secret")
        .hasMessageNotContaining("invented");
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void aStoresKeyReachesAStandaloneDriverByItsEnvironmentAndIsRefusedElsewhere()
      throws IOException {
    Path config =
        Files.writeString(here.resolve("run.conf"), "spark.hadoop.fs.x.secret.key = invented-key");
    for (String master : List.of("yarn", "k8s://https://127.0.0.1:1")) {
      assertThatThrownBy(() -> stage(master, "pipeline", "--config=" + config))
          .hasMessageContaining(master.equals("yarn") ? "credential.provider.path" : "secretKeyRef")
          .hasMessageNotContaining("invented");
    }
    assertThat(out).isEmptyDirectory();

    Staging.Submission standalone =
        Staging.submission(
            "spark://127.0.0.1:1",
            "local:///kadapt.jar",
            List.of("pipeline", "--config=" + config, "--out=" + out));
    assertThat(standalone.words()).noneMatch(word -> word.contains("invented"));
    assertThat(standalone.environment()).containsValue("invented-key");
  }

  @Test
  void theLocalInputsOfBatchAreCopied() throws IOException {
    Path days = Files.createDirectories(here.resolve("my days"));
    Files.writeString(days.resolve("a.lp"), "a day");
    Path start = Files.writeString(here.resolve("start.json"), "a plan");
    List<String> words =
        stage(
            "yarn",
            "batch",
            "-k",
            "2",
            "" + days,
            "--start",
            "" + start,
            "--no-local-search",
            "--uncertain=a",
            "--uncertain=b");
    Location.of(here.toString()).delete();

    List<String> arguments = words.subList(words.indexOf("batch") + 1, words.indexOf("--out"));
    assertThat(arguments)
        .hasSize(6)
        .startsWith("-k=2")
        .endsWith("--no-local-search", "--uncertain=a", "--uncertain=b");
    assertThat(Location.of(arguments.get(1)).child("a.lp").read()).asString().isEqualTo("a day");
    String copy = arguments.get(2).replace("--start=", "");
    assertThat(new InputFile.Converter().convert(copy).text().content()).startsWith("a plan");
  }

  @Test
  void theArgumentsOfLearnTravelAsSettings() throws IOException {
    Files.writeString(here.resolve("a.lp"), "");
    Settings staged =
        settingsOf(
            stage("yarn", "learn", here.toString(), "-k3", "--time-limit=90", "--uncertain", "Z*"));
    InstanceSource.Folder copy = (InstanceSource.Folder) staged.dataset().instances();
    assertThat(Location.of(copy.uri()).toString()).startsWith(out.toString());
    assertThat(copy.uncertain()).containsExactly("Z*");
    assertThat(staged.dataset().k()).isEqualTo(3);
    assertThat(staged.learningTime()).contains(Duration.ofSeconds(90));
  }

  @Test
  void aPodGetsCopiesOfTheLocalJarsBesideTheUsersOwn() throws IOException {
    Path jar = Files.writeString(here.resolve("gurobi.jar"), "bytes");
    List<String> words =
        stage("k8s://https://127.0.0.1:1", "pipeline", "--set=spark.jars=local:///mine.jar," + jar);
    assertThat(words.get(1))
        .startsWith("spark.jars=local:///mine.jar,file:" + out)
        .endsWith("/gurobi.jar");
  }

  /** spark-submit on Kubernetes exits with 0 whatever became of the driver. */
  @Test
  void theReceiptDecidesTheExitCodeAndNoReceiptIsAFailure() {
    String receipt = out.resolve("receipt").toString();
    assertThat(Receipt.collect(receipt, 0).code()).isEqualTo(1);
    PrintWriter ignored = new PrintWriter(new StringWriter());
    Main.run(new String[] {Receipt.OPTION, receipt, "pipeline", "--set=k=0"}, ignored, ignored);
    Receipt refused = Receipt.collect(receipt, 0);
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.messages()).contains("k must be");
    Main.run(new String[] {Receipt.OPTION, receipt, "--version"}, ignored, ignored);
    assertThat(Receipt.collect(receipt, 137).code()).isEqualTo(1);
  }

  @Test
  void aBadSettingIsRefusedBeforeAnythingIsCopied() {
    List<String> command = List.of("pipeline", "--set", "k=0", "--out", out.toString());
    assertThatThrownBy(() -> Staging.submission("spark://127.0.0.1:1", "kadapt.jar", command))
        .isInstanceOf(InvalidInputException.class);
    assertThat(out).isEmptyDirectory();
  }
}
