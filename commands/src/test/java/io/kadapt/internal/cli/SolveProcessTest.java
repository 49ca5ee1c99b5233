package io.kadapt.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs {@code solve} in a JVM of its own, with no Spark, Hadoop, Scala or Gurobi to load. */
class SolveProcessTest {
  @TempDir private Path folder;

  private Process solve(String options, String... jvmOptions) throws IOException {
    String classpath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> !entry.matches(".*(apache.(spark|hadoop)|scala|gurobi).*"))
            .collect(Collectors.joining(File.pathSeparator));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command = new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-cp"));
    command.addAll(1, List.of(jvmOptions));
    command.addAll(List.of(classpath, Main.class.getName(), "solve", "../data/budgeting.json"));
    command.addAll(List.of(options.split(" ", -1)));
    ProcessBuilder process = new ProcessBuilder(command);
    process.environment().put("KADAPT_CACHE", folder.resolve("cache").toString());
    return process.redirectOutput(folder.resolve("out").toFile()).start();
  }

  @ParameterizedTest
  @CsvSource({"INT,auto", "INT,scip", "TERM,auto"})
  @DisabledOnOs(OS.WINDOWS)
  void aSignalPrintsTheBestSolutionSoFar(String signal, String backend) throws Exception {
    assumeFalse(signal.equals("INT") && interruptIsIgnored(), "run in the background of a shell");
    Process run = solve("-k 6 --time-limit 2m --json --backend " + backend);
    try (BufferedReader progress = run.errorReader(UTF_8)) {
      assertThat(progress.lines().anyMatch(line -> line.matches(" *[\\d.]+ +\\d+ +[\\d.]+ .*")))
          .as("a progress line with an objective")
          .isTrue();
      new ProcessBuilder("sh", "-c", "kill -" + signal + " " + run.pid()).start().waitFor();
      assertThat(run.waitFor(60, TimeUnit.SECONDS)).isTrue();
      assertThat(progress.lines().toList()).anyMatch(line -> line.contains("interrupted"));
    } finally {
      run.destroyForcibly();
    }
    assertThat(run.exitValue()).isZero();
    JsonNode solution = new ObjectMapper().readTree(folder.resolve("out").toFile());
    assertThat(solution.get("status").asText()).isEqualTo("feasible");
    assertThat(solution.get("stoppedBy").asText()).isEqualTo("cancelled");
    assertThat(solution.get("policies")).hasSize(6);
  }

  /** A child inherits an ignored SIGINT, and the JVM then leaves it ignored. */
  private static boolean interruptIsIgnored() throws IOException, InterruptedException {
    return new ProcessBuilder("sh", "-c", "kill -INT $$; exit 0").start().waitFor() == 0;
  }

  @Test
  void askingForGurobiWithoutItsJarSaysHowToGetIt() throws Exception {
    Process run = solve("-k 2 --backend gurobi");
    String message = new String(run.getErrorStream().readAllBytes(), UTF_8);
    assertThat(run.waitFor()).isEqualTo(2);
    assertThat(message).hasLineCount(1).contains("Java library is missing", "GUROBI_HOME");
    assertThat(Files.readString(folder.resolve("out"))).isEmpty();
  }

  @Test
  void nativeCodeRunsFromATemporaryFolderIfTheCacheCannotBeWritten() throws Exception {
    Files.createFile(folder.resolve("cache"));
    assertThat(solve("-k 1 --backend scip --quiet").waitFor()).isZero();
    assertThat(folder.resolve("out")).content().contains("optimal", "scip");
  }

  @Test
  void nativeCodeThatCannotBeUnpackedGetsOneMessageWithTheRemedy() throws Exception {
    Path notAFolder = Files.createFile(folder.resolve("cache"));
    Process run = solve("-k 2 --backend scip --quiet", "-Djava.io.tmpdir=" + notAFolder);
    String message = new String(run.getErrorStream().readAllBytes(), UTF_8);
    assertThat(run.waitFor()).isEqualTo(1);
    assertThat(message)
        .containsOnlyOnce("kadapt: ")
        .contains("java.io.tmpdir=DIR")
        .doesNotContain("\tat ");
  }
}
