package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.SMOKE;
import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Installation.start;
import static io.kadapt.internal.endtoend.S3Store.BUCKET;
import static io.kadapt.internal.endtoend.SecretWatch.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.internal.endtoend.Installation.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Local mode with its results on a real S3 store, through Hadoop's own connector. */
class S3Suite {
  private static S3Store store;
  private static SecretWatch watch;
  private static Map<String, String> connectors;

  @BeforeAll
  static void startTheStore() throws IOException {
    store = new S3Store();
    watch = new SecretWatch();
    connectors = store.connectors(true, S3Store.keys(SECRET));
  }

  @AfterAll
  static void theKeyWasOnNoCommandLineAndInNoLog() throws IOException {
    store.close();
    watch.close();
    watch.assertNoneOnCommandLines("fs.s3a.secret.key");
    SecretWatch.assertNoneIn(Installation.LOGS, "s3a://kadapt");
  }

  @Test
  void aPipelineGivesWhatItDoesOnDisk() throws Exception {
    start("kadapt", "pipeline", "--config", SMOKE, "--out=on disk").succeed();
    Command pipeline =
        start(connectors, "kadapt", "pipeline", "--config", SMOKE, "--out", BUCKET + "/smoke");
    assertThat(pipeline.succeed().err()).doesNotContain("SLF4J");
    Path out = store.download("smoke");
    assertThat(Output.of(out)).isEqualTo(Output.of(WORK.resolve("on disk")));
    SecretWatch.assertNoneIn(out, "dataset.count");
  }

  @Test
  void aBatchIsSolvedOnce() throws Exception {
    Days days = Days.generate("days for s3", 6);
    List<Object> batch = List.of("batch", days.folder(), "--out", BUCKET + "/batch", "--verbose");
    start(connectors, "kadapt", batch, Days.LIMITS).succeed();
    assertThat(start(connectors, "kadapt", batch, Days.LIMITS).succeed().out())
        .contains("6 already solved");
    assertThat(days.checkedPlans(store.download("batch"))).hasSize(6);
  }

  @Test
  void aNightEndsWithPlans() throws Exception {
    Days days = Days.generate("nights for s3", 3);
    Command night =
        start(
            connectors,
            "submit/nightly",
            "--config",
            SMOKE,
            "--out",
            BUCKET + "/nights",
            "--plans",
            days.folder(),
            "--plan-time-limit=2s");
    assertThat(night.succeed().out()).startsWith("Promoted");
    assertThat(days.checkedPlans(store.download("nights/batch"))).hasSize(3);
  }

  @Test
  void aWrongKeyIsOneMessage() throws IOException {
    Command refused =
        start(
            store.connectors(true, S3Store.keys("not-" + SECRET)),
            "kadapt",
            "pipeline",
            "--out",
            BUCKET + "/no");
    assertThat(refused.exitCode()).isNotZero();
    assertThat(refused.err()).startsWith("kadapt: ").contains("403").hasLineCount(1);
  }
}
