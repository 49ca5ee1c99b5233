package io.kadapt.oracle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.ProblemFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ReliefStockExampleTest {
  private static final Path FOLDER = Path.of("../data/relief-stock");
  private static final Path PROGRAM = FOLDER.resolve("ReliefStock.java");

  @Test
  void theProgramRunsWithoutGurobiAndFindsTheOptimumOfTheMpsFiles()
      throws IOException, InterruptedException {
    String classpath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> !entry.contains("gurobi"))
            .collect(Collectors.joining(File.pathSeparator));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process run =
        new ProcessBuilder(java, "-XX:TieredStopAtLevel=1", "-cp", classpath, PROGRAM.toString())
            .redirectErrorStream(true)
            .start();
    String printed = new String(run.getInputStream().readAllBytes(), UTF_8);
    assertThat(run.waitFor()).as(printed).isZero();

    // One policy must serve two floods: 110 pallets at 2 each, and 120 to ship them at the least.
    assertThat(
            Kadapt.solve(ProblemFiles.read(FOLDER), Options.policies(2)).objective().orElseThrow())
        .isCloseTo(340, within(1e-6));
    assertThat(printed).contains("OPTIMAL 340", "stock_0=");
  }

  @Test
  void theManualShowsTheModelAsItIs() throws IOException {
    String model = Files.readString(FOLDER.resolve("relief.lp"));
    assertThat(Files.readString(Path.of("../docs/input-formats.md")))
        .contains(model.substring(model.indexOf("Minimize")));
  }
}
