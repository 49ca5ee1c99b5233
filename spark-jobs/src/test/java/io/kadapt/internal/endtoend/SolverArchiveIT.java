package io.kadapt.internal.endtoend;

import static io.kadapt.internal.endtoend.Installation.HOME;
import static io.kadapt.internal.endtoend.Installation.WORK;
import static io.kadapt.internal.endtoend.Installation.start;
import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.internal.endtoend.Installation.Command;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** From a model to a decision, through the launcher of the solver-only archive. */
class SolverArchiveIT {
  private static final Path ARCHIVE = Path.of(System.getProperty("kadapt.solver.archive"));
  private static final Path SOLVER = WORK.resolve("solver only");
  private static final Path RELIEF = SOLVER.resolve("data/relief-stock");
  private static final List<Object> MODEL =
      List.of(RELIEF.resolve("relief.lp"), "--uncertain", "flood*", "--second-stage", "ship*");

  @BeforeAll
  static void unpack() throws IOException {
    Installation.unpack(ARCHIVE.toString(), Files.createDirectories(SOLVER));
  }

  private static Command kadapt(Object... arguments) {
    return start(SOLVER.resolve("kadapt").toString(), arguments);
  }

  @Test
  void itIsSmallAndBothArchivesListTheirLibraries() throws IOException {
    assertThat(Files.size(ARCHIVE)).isLessThan(50_000_000);
    assertThat(SOLVER.resolve("THIRD-PARTY.txt"))
        .content()
        .contains("ortools")
        .doesNotContain("spark-core");
    assertThat(HOME.resolve("THIRD-PARTY.txt")).content().contains("ortools", "spark-core");
  }

  @Test
  void aSparkCommandSaysWhatToInstall() {
    Command pipeline = kadapt("pipeline", "--out", "nowhere");
    assertThat(pipeline.exitCode()).isEqualTo(2);
    assertThat(pipeline.err()).contains("Install the full archive");
  }

  @Test
  void aRangeOfKGivesATableAndAPage() {
    Command solve = kadapt("solve", MODEL, "-k", "1..3", "--report", "relief.html").succeed();
    assertThat(solve.out()).containsSubsequence("500", "340", "290");
    assertThat(WORK.resolve("relief.html")).content().contains("ship_0_0");
  }

  @Test
  void anAffinePlanIsCheckedResumedAndAppliedToStandardInput() throws IOException {
    List<String> affine = List.of("-k1", "--recourse", "affine", "--json");
    Path plan = kadapt("solve", MODEL, affine).succeed().outFile();
    assertThat(kadapt("check", MODEL, plan).succeed().out()).contains("robust", "290");
    assertThat(kadapt("solve", MODEL, affine, "--start", plan).succeed().out()).contains("slopes");
    Command choose = kadapt("choose", MODEL, plan, "-");
    try (OutputStream input = choose.process().getOutputStream()) {
      Files.copy(RELIEF.resolve("scenarios.csv"), input);
    }
    assertThat(choose.succeed().out()).startsWith("day,policy,objective,insideSet").hasLineCount(4);
    Path days = RELIEF.resolve("scenarios.csv");
    assertThat(kadapt("simulate", MODEL, days, plan).succeed().out()).contains("3 of 3");
  }

  @Test
  void thePythonExampleRunsOnPulp() {
    assertThat(start("/usr/bin/python3", RELIEF.resolve("relief.py")).succeed().out())
        .isEqualTo("K = 1: 500 (optimal)\nK = 2: 340 (optimal)\nK = 3: 290 (optimal)\n");
  }
}
