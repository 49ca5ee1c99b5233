package io.kadapt.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.kadapt.internal.config.Settings;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

class SessionTest {
  private static final Semaphore NEVER_IN_TIME = new Semaphore(0);

  private enum Fault {
    NONE,
    CRASH,
    FULL_HEAP,
    HANG,
    LOST_AFTER_COMMIT,
    ALWAYS_LOST,
    PREEMPTED,
    NO_GUROBI
  }

  /** Stores the number of the attempt that did the work, and answers with what is stored. */
  private record Faulty(Location file, Fault fault) implements Task<Integer> {
    @Override
    public Integer run(Attempt attempt) {
      int number = TaskContext.get().attemptNumber();
      if (fault == Fault.PREEMPTED && number < 2 * LocalSpark.ATTEMPTS) {
        throw new TaskKilledException("preempted by this test");
      }
      attempt.once(
          file,
          Duration.ZERO,
          stop -> {
            switch (fault) {
              case CRASH -> throw new ArithmeticException("boom");
              case FULL_HEAP -> throw new OutOfMemoryError("pretended");
              case HANG -> NEVER_IN_TIME.acquireUninterruptibly();
              default -> {}
            }
            return new byte[] {(byte) number};
          });
      if (fault == Fault.ALWAYS_LOST || (fault == Fault.LOST_AFTER_COMMIT && number == 0)) {
        throw new UncheckedIOException(new IOException("a fault that this test plants"));
      }
      return (int) file.read()[0];
    }

    @Override
    public boolean needsGurobi() {
      return fault == Fault.NO_GUROBI;
    }
  }

  private Location out;
  private Session session;

  @BeforeEach
  void open(@TempDir Path folder) {
    LocalSpark.get();
    out = Location.of(folder.toString());
    Settings settings = Settings.load(Optional.empty(), List.of("taskTimeout=2s"));
    session = Session.open(settings, Optional.empty(), out, new PrintWriter(new StringWriter()));
  }

  @AfterEach
  void close() {
    session.close();
  }

  private List<TaskOutcome<Integer>> run(Fault... faults) {
    return session.run(
        "test", List.of(faults).stream().map(f -> new Faulty(out.child(f.name()), f)).toList());
  }

  @Test
  void crashesAndHangsBecomeFailuresAndTheRestFinish() {
    List<TaskOutcome<Integer>> outcomes = run(Fault.HANG, Fault.CRASH, Fault.FULL_HEAP, Fault.NONE);
    NEVER_IN_TIME.release();
    assertThat(outcomes.get(0).toString()).contains("Failed", "taskTimeout");
    assertThat(outcomes.get(1).toString()).contains("Failed", "ArithmeticException: boom");
    assertThat(outcomes.get(2).toString()).contains("Failed", "OutOfMemoryError");
    assertThat(outcomes.get(3)).isEqualTo(new TaskOutcome.Done<>(0, false));
    assertThat(out.list()).map(Location::name).containsExactly("NONE", "_lock");
  }

  @Test
  void aRetriedTaskKeepsWhatItsFirstAttemptStored() {
    assertThat(run(Fault.LOST_AFTER_COMMIT)).containsExactly(new TaskOutcome.Done<>(0, true));
  }

  @Test
  void aTaskThatIsAlwaysLostFailsAloneAndSparesTheJob() {
    List<TaskOutcome<Integer>> outcomes = run(Fault.ALWAYS_LOST, Fault.NONE);
    assertThat(outcomes.get(0).toString()).contains(LocalSpark.ATTEMPTS + " attempts were lost");
    assertThat(outcomes.get(1)).isInstanceOf(TaskOutcome.Done.class);
  }

  @Test
  void attemptsThatWereKilledDoNotCountAgainstATask() {
    assertThat(run(Fault.PREEMPTED))
        .containsExactly(new TaskOutcome.Done<>(2 * LocalSpark.ATTEMPTS, false));
  }

  @Test
  void withOneAttemptALostTaskStillSparesTheOthers() {
    LocalSpark.restart(2, 1);
    session.close();
    try {
      open(Path.of(out.toString()));
      assertThat(run(Fault.NONE, Fault.ALWAYS_LOST, Fault.PREEMPTED))
          .map(outcome -> outcome instanceof TaskOutcome.Done)
          .containsExactly(true, false, true);
    } finally {
      LocalSpark.restart(2);
    }
  }

  @Test
  void theJarsOfASettingsFileJoinThoseOfSparkSubmit() {
    System.setProperty(SparkSetup.JARS, "kadapt.jar");
    try {
      assertThat(
              SparkSetup.configuration(Map.of(SparkSetup.JARS, "mine.jar"), Optional.empty())
                  .get(SparkSetup.JARS))
          .isEqualTo("kadapt.jar,mine.jar");
    } finally {
      System.clearProperty(SparkSetup.JARS);
    }
  }

  @Test
  void anExecutorWithoutGurobiEndsTheJob() {
    assumeTrue(Assertions.catchThrowable(Backends::requireGurobi) != null, "Gurobi is licensed");
    assertThatThrownBy(() -> run(Fault.NO_GUROBI))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("executor driver: ")
        .hasMessageContaining("Gurobi");
  }

  @Test
  void aRunThatLostItsFolderStoresNothingMore() {
    out.child("_lock").delete();
    assertThatThrownBy(() -> run(Fault.NONE)).hasMessageContaining("took over");
    assertThat(out.child("NONE").exists()).isFalse();
  }

  @Test
  void logsAreQuietGoToStandardErrorAloneAndHoldNoSecret() {
    PrintStream stdout = System.out;
    PrintStream stderr = System.err;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    ByteArrayOutputStream logged = new ByteArrayOutputStream();
    try {
      System.setOut(new PrintStream(printed, true, UTF_8));
      System.setErr(new PrintStream(logged, true, UTF_8));
      Logs.configure(false);
      System.err.println("SLF4J: Defaulting to no-operation (NOP) logger implementation");
      LoggerFactory.getLogger("test").warn("a warning");
      LoggerFactory.getLogger("test").error("s3a://id:invented@bucket", new IOException("trace"));
    } finally {
      System.setOut(stdout);
      System.setErr(stderr);
    }
    assertThat(printed.toString(UTF_8)).isEmpty();
    assertThat(logged.toString(UTF_8).strip())
        .endsWith("s3a://id:***@bucket java.io.IOException: trace")
        .hasLineCount(1);
  }

  @Test
  void localModeListensOnLoopbackAloneAndHasNoUi() {
    SparkConf conf = SparkSetup.configuration(Map.of(), Optional.empty());
    assertThat(conf.get("spark.driver.bindAddress")).isEqualTo("127.0.0.1");
    assertThat(conf.get("spark.ui.enabled")).isEqualTo("false");
    assertThatThrownBy(() -> SparkSetup.configuration(Map.of(), Optional.of("local[0]")))
        .isInstanceOf(InvalidInputException.class);
  }
}
