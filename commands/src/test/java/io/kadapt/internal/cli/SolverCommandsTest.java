package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolverCommandsTest extends CommandLineTestBase {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "capital-budgeting",
        "capital-budgeting --no-loans",
        "shortest-path-sphere --gamma 1",
        "shortest-path-plane --gamma 1",
        "knapsack --capacity-fraction 0.5 --gamma-fraction 0.2"
      })
  void aGeneratedInstanceSolvesChecksAndExports(String family) throws IOException {
    save("i.json", kadapt("generate " + family + " --size 6 --seed 2").out());
    Run solved = kadapt("solve TMP/i.json -k 2 --json");
    assertThat(solved.code()).isZero();
    assertThat(solved.json().get("status").asText()).isEqualTo("optimal");
    assertThat(solved.json().get("policies")).hasSize(2);
    assertThat(solved.json().get("trajectory")).isNotEmpty();
    double objective = solved.json().get("objective").asDouble();
    assertThat(objective).isPositive();

    save("s.json", solved.out());
    save("z.json", solved.json().get("worstScenario").toString());
    assertThat(kadapt("export TMP/i.json --out TMP/mps").code()).isZero();
    for (String line :
        new String[] {
          "check TMP/i.json TMP/s.json",
          "choose TMP/i.json TMP/s.json TMP/z.json",
          "check TMP/mps TMP/s.json",
          "solve TMP/mps/model.mps --unc TMP/mps/set.mps --par TMP/mps/uncertainty.par"
              + " --aux TMP/mps/stages.aux -k 2"
        }) {
      assertThat(kadapt(line + " --json").json().get("objective").asDouble())
          .as(line)
          .isCloseTo(objective, within(1e-3));
    }
  }

  @Test
  void aSeedAndANodeLimitRepeatARun() throws IOException {
    String line = "solve ../data/budgeting.json -k 4 --node-limit 300 --strategy random --json";
    JsonNode first = kadapt(line + " --seed 5 --no-local-search").json();
    JsonNode again = kadapt(line + " --seed 5 --no-local-search").json();
    assertThat(first.get("nodes").asInt()).isEqualTo(300);
    assertThat(again.get("policies")).isEqualTo(first.get("policies"));
    assertThat(kadapt(line + " --seed 6 --no-local-search").json().get("policies"))
        .isNotEqualTo(first.get("policies"));
  }

  @Test
  void theSummaryNamesTheVariables() {
    assertThat(kadapt("solve RELIEF -k 2").out())
        .containsPattern("Status +optimal\nObjective +340 .*minimised.*\nBound +340\nGap +0.00%")
        .containsPattern("First stage +stock_0 = \\d+, stock_1 = \\d+\nPolicy 0 +ship_")
        .contains("Policy 1", "Worst scenario");
  }

  @Test
  void anInfeasibleProblemSaysWhetherMorePoliciesHelp() throws IOException {
    kadapt("export RELIEF --out TMP");
    String model = Files.readString(folder.resolve("model.mps"));
    save("model.mps", model.replace("  100", "  40"));
    Run tooFew = kadapt("solve TMP -k 2");
    assertThat(tooFew.code()).isEqualTo(3);
    assertThat(tooFew.out()).contains("infeasible with K = 2", "larger K may help", "flood_1 = 1");
    assertThat(kadapt("solve TMP -k 3").code()).isZero();

    save("model.mps", model.replace("  100", "  30"));
    assertThat(kadapt("solve TMP -k 2").out()).contains("infeasible by itself, so no K helps");
    JsonNode json = kadapt("solve TMP -k 2 --json").json();
    assertThat(json.get("objective").isNull()).isTrue();
    assertThat(json.at("/infeasibility/cause").asText()).isEqualTo("scenario");
  }

  @Test
  void aSolutionThatIsNotRobustFailsWhateverItClaims() throws IOException {
    save(
        "s.json",
        """
        {"status": "optimal", "objective": 1, "firstStage": {"stock_0": 30},
         "policies": [{"ship_0_0": 10, "ship_0_1": 10, "ship_0_2": 10}]}
        """);
    Run checked = kadapt("check RELIEF TMP/s.json");
    assertThat(checked.code()).isEqualTo(3);
    assertThat(checked.out()).contains("not robust", "flood_");
    assertThat(kadapt("choose RELIEF TMP/s.json RELIEF/scenario.json").code()).isEqualTo(3);

    save("z.json", "{\"flood_0\": -1}");
    Run outside = kadapt("choose RELIEF TMP/s.json TMP/z.json");
    assertThat(outside.code()).isZero();
    assertThat(outside.out()).containsPattern("Policy +0\nObjective +160\n");
    assertThat(outside.err()).contains("outside the uncertainty set");
  }

  @Test
  void anUnboundedSetIsRefusedWithItsFile() throws IOException {
    String set = Files.readString(Path.of("../data/relief-stock/set.mps"));
    save("open.mps", set.replace("BV", "FR"));
    Run run = kadapt("solve RELIEF/model.mps --unc TMP/open.mps --par RELIEF/uncertainty.par -k 1");
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("open.mps: the uncertainty set is unbounded");
  }

  @Test
  void exportReplacesOtherContentOnlyWhenTold() throws IOException {
    save("set.mps", "mine");
    assertThat(kadapt("export RELIEF --out TMP").code()).isEqualTo(2);
    assertThat(folder.resolve("set.mps")).hasContent("mine");
    assertThat(folder.resolve("model.mps")).doesNotExist();
    assertThat(kadapt("export RELIEF --out TMP --force").code()).isZero();
    assertThat(kadapt("export RELIEF --out TMP").code()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          solve nowhere.json -k 2                           | nowhere.json: no such file
          solve RELIEF                                      | -k
          solve RELIEF -k 0                                 | K must be from 1
          solve RELIEF -k two                               | 'two'
          solve RELIEF -k 2 --time-limit 1,5s               | --time-limit must be a positive time
          solve RELIEF -k 2 --time-limit 0s                 | --time-limit must be a positive time
          solve RELIEF -k 2 --gap NaN                       | --gap must be a fraction
          solve RELIEF -k 2 --threads 0                     | threads must be from 1
          solve RELIEF -k 2 --node-limit 0                  | node limit must be at least 1
          solve RELIEF -k 2 --strategy best                 | random, least-violated, guided
          solve RELIEF -k 2 --strategy random --model TMP   | --model goes with --strategy guided
          solve RELIEF -k 2 --time-limt 1s                  | --time-limit
          solve RELIEF/model.mps -k 2                       | needs both --unc
          solve RELIEF -k 2 --aux x.aux                     | go with an MPS file
          check RELIEF RELIEF/scenario.json                 | scenario.json, line 1: unknown key
          generate graph --size 5                           | unknown family 'graph'
          generate knapsack --size 0                        | size of knapsack must be from 1
          generate knapsack --size 5 --gamma 2              | --gamma does not apply to knapsack
          generate shortest-path-plane --size 5 --gamma NaN | gamma must be
          """)
  void badInputGetsExitCodeTwoAndOneMessage(String line, String cause) {
    Run run = kadapt(line);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).startsWith("kadapt: ").contains(cause).doesNotContain("Exception");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve", "check", "choose", "simulate", "generate", "export"})
  void everyCommandHasHelp(String command) {
    assertThat(kadapt("--help").out()).contains("  " + command + " ");
    Run help = kadapt(command + " --help");
    assertThat(help.code()).isZero();
    assertThat(help.out()).startsWith("Usage: kadapt " + command);
  }

  @ParameterizedTest
  @CsvSource({"500ms,500", "10,10000", "1.5 s,1500", "2m,120000", "1H,3600000"})
  void timesAreReadInAnyUnit(String text, long millis) {
    assertThat(OptionValues.duration("--time-limit", text)).isEqualTo(Duration.ofMillis(millis));
  }

  @Test
  void anUnboundedModelWithoutASenseGetsTheLikelyReason() throws IOException {
    String rest = "ROWS\n N gain\nCOLUMNS\n x gain 1\nBOUNDS\n MI B x\n UP B x 5\nENDATA\n";
    save("set.mps", "NAME\nROWS\n N o\nCOLUMNS\n z o 0\nBOUNDS\n UP B z 1\nENDATA\n");
    save("uncertainty.par", "@RHS\n");
    save("model.mps", "NAME\n" + rest);
    assertThat(kadapt("solve TMP -k 1").out()).contains("unbounded", "GLPK and CBC");
    save("model.mps", "NAME\nOBJSENSE MIN\n" + rest);
    assertThat(kadapt("solve TMP -k 1").out()).contains("unbounded").doesNotContain("GLPK");
  }

  @ParameterizedTest
  @CsvSource({
    "RELIEF -k 2, proof",
    "../data/budgeting.json -k 6 --gap 90%, gap",
    "../data/budgeting.json -k 6 --node-limit 20, node-limit",
    "../data/sphere.json -k 6 --no-local-search --time-limit 50ms, time-limit"
  })
  void everyResultSaysWhyItEnded(String arguments, String reason) throws IOException {
    assertThat(kadapt("solve --json " + arguments).json().get("stoppedBy").asText())
        .isEqualTo(reason);
  }

  @Test
  void verboseEndsWithATableOfTheMethods() {
    assertThat(kadapt("solve RELIEF -k 1 --verbose").err())
        .containsPattern("Method +seconds +plans +bounds")
        .contains("static policy")
        .containsPattern("[a-z] +[\\d.]+ +[1-9] +\\d");
  }
}
