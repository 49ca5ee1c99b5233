package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.HOME;
import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Installation.start;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kadapt.internal.endtoend.Installation.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveIT {
  @ParameterizedTest
  @ValueSource(strings = {"auto", "scip"})
  void solveRunsThroughALinkAndPrintsNothingButItsResult(String backend) throws IOException {
    Path link = WORK.resolve("link-" + backend);
    Files.createSymbolicLink(link, WORK.relativize(HOME.resolve("kadapt")));
    Path instance = start("kadapt", "generate", "knapsack", "--size=5").succeed().outFile();
    Command solve =
        start(link.toString(), "solve", instance, "-k2", "--json", "--backend", backend);
    JsonNode result = new ObjectMapper().readTree(solve.succeed().out());
    assertThat(result.get("status").asText()).isEqualTo("optimal");
    assertThat(solve.out().strip()).endsWith("}");
  }

  @Test
  void theApplicationJarSharesNoClassWithSparkAndNothingHoldsGurobi() throws IOException {
    List<String> ours = classes(HOME.resolve("lib/kadapt.jar"));
    assertThat(ours).anyMatch(name -> name.startsWith("com/google/ortools/"));
    assertThat(ours).noneMatch(name -> name.startsWith("com/gurobi/"));
    Set<String> own = Set.copyOf(ours);
    try (var jars = Files.list(HOME.resolve("lib/spark/jars"))) {
      for (Path jar : jars.toList()) {
        assertThat(classes(jar))
            .as(jar.toString())
            .noneMatch(name -> own.contains(name) || name.startsWith("com/gurobi/"));
      }
    }
  }

  @Test
  void aMasterThatNeedsAFullSparkIsRefusedWithoutOne() {
    Command pipeline = start("submit/yarn", "client", "pipeline", "--out", "nowhere");
    assertThat(pipeline.exitCode()).isEqualTo(2);
    assertThat(pipeline.err()).contains("set SPARK_HOME");
  }

  /** Both values are too large, so the refusal says which one won. */
  @ParameterizedTest
  @ValueSource(strings = {"--set", "--conf"})
  void aTypedSparkSettingWinsOverTheFile(String option) throws IOException {
    Path file = Files.writeString(WORK.resolve("cpus.conf"), "spark.task.cpus = 9999");
    Command dataset =
        start("kadapt", "dataset", option, "spark.task.cpus=9998", "--config", file, "--out=typed");
    assertThat(dataset.exitCode()).isEqualTo(2);
    assertThat(dataset.err()).contains("but is 9998");
  }

  private static List<String> classes(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")).toList();
    }
  }
}
