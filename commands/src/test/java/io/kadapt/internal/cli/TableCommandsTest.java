package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** solve and check with --scenarios, and the tutorial that uses them. */
class TableCommandsTest extends CommandLineTestBase {
  private static final String MODEL = "TMP/m.lp --uncertain need[*] --second-stage ship*";
  private static final String TABLE = " --scenarios TMP/days.csv";

  @BeforeEach
  void saveTheFiles() throws IOException {
    save(
        "m.lp",
        """
        min
         stock + 2 ship(1) + 3 ship(2)
        st
         have: ship(1) + ship(2) - stock <= 0
         one: ship(1) - need(1) >= 0
         two: ship(2) - need(2) >= 0
        bounds
         stock <= 10
        end
        """);
    save("days.csv", "day,need[1],need[2],weight\nMon,1,1,2\nTue,4,0,1\nWed,0,4,1\n");
  }

  @ParameterizedTest
  @CsvSource({
    "worst, 0, 16",
    "mean, 0, 11.5",
    "cvar:0.5, 0, 14",
    "worst, 25%, 23",
    "worst, need[2]=25%, 20",
    "worst, '25%,need(2)=0', 19",
    "worst, need*=0.5 --margin need[1]=0, 24"
  })
  void checkRecomputesWhatSolveReports(String risk, String margin, double expected)
      throws IOException {
    String over = TABLE + " --risk " + risk + " --margin " + margin + " --json";
    Run solved = kadapt("solve " + MODEL + " -k 3" + over);
    assertThat(solved.json().get("status").asText()).isEqualTo("optimal");
    assertThat(solved.json().get("objective").asDouble()).isCloseTo(expected, within(1e-6));
    assertThat(solved.err())
        .contains("3 rows of 2 parameters", "set aside", "may not serve new days");
    save("plan.json", solved.out());
    assertThat(
            kadapt("check " + MODEL + " TMP/plan.json" + over).json().get("objective").asDouble())
        .isCloseTo(expected, within(1e-6));
  }

  /** The stock is 4. On Thursday no listed policy is usable, and on Friday each is too dear. */
  @ParameterizedTest
  @CsvSource({"any, false", "'1,any', true"})
  void unlimitedPoliciesAreReplannedOnNewDays(String ks, boolean released) throws IOException {
    String solved = kadapt("solve " + MODEL + TABLE + " --risk mean --json -k " + ks).out();
    assertThat(solved).contains("\"replan\": true");
    save(
        "plan.json",
        released
            ? solved
                .replaceFirst(",\\s*\"replan\": true", "")
                .replace("Version\": 3", "Version\": 1")
            : solved);
    save("new.csv", "day,need[1],need[2]\nThu,2,2\nFri,0.5,0\nTue,4,0\n");
    String files = " TMP/plan.json TMP/new.csv";
    assertThat(kadapt("choose " + MODEL + files).out())
        .matches(
            """
            day,policy,status,objective,insideSet,ship\\(1\\),ship\\(2\\)
            Thu,,optimal,14,false,2,2
            Fri,,optimal,5,false,0.5,0
            Tue,\\d,optimal,12,false,4,0
            """);
    save("day.json", "{\"need(1)\": 2, \"need(2)\": 2}");
    assertThat(kadapt("choose " + MODEL + " TMP/plan.json TMP/day.json").out())
        .contains("replanned", "14");
    Run simulated = kadapt("simulate " + MODEL + " TMP/new.csv TMP/plan.json --json");
    assertThat(simulated.json().get(0).get("mean").asDouble()).isCloseTo(31 / 3.0, within(1e-6));
    Run checked =
        kadapt("check " + MODEL + " TMP/plan.json --scenarios TMP/new.csv --risk mean --json");
    assertThat(checked.json().get("objective").asDouble()).isCloseTo(31 / 3.0, within(1e-6));
  }

  @Test
  void thePageOfUnlimitedPoliciesSaysToReplan() throws IOException {
    kadapt("solve " + MODEL + TABLE + " -k any --report TMP/p.html");
    assertThat(Jsoup.parse(folder.resolve("p.html").toFile()).text())
        .contains("plan the second stage for it")
        .doesNotContain("best usable one");
  }

  /** Nothing may be shipped beyond the need, so a need below zero cannot be served. */
  @ParameterizedTest
  @CsvSource({"' cap: 2 need <= 9', ''", "'', ' need <= 4.5'"})
  void aMarginThatCrossesABoundIsNamedAndCanBeCutOff(String row, String bound) throws IOException {
    save(
        "m.lp",
        "max\n ship + need\nst\n r: ship - need <= 0\n%s\nbounds\n%s\nend\n".formatted(row, bound));
    save("days.csv", "day,need\nMon,0\nTue,4\n");
    String model = "TMP/m.lp --uncertain need --second-stage ship";
    String over = TABLE + " --risk mean --margin 25% --json";
    String warning = "'need' below its lower bound of 0, by 1 around line 2 (Mon)";
    Run whole = kadapt("solve " + model + " -k 2" + over);
    assertThat(whole.json().get("status").asText()).isEqualTo("infeasible");
    assertThat(whole.err()).contains(warning, "--clip-margin");
    Run cut = kadapt("solve " + model + " -k 2 --clip-margin" + over);
    assertThat(cut.json().get("objective").asDouble()).isCloseTo(3, within(1e-6));
    assertThat(cut.err()).doesNotContain("--clip-margin");
    save("plan.json", cut.out());
    assertThat(kadapt("check " + model + " TMP/plan.json" + over).err()).contains(warning);
    save("days.csv", "day,need\nMon,2\nTue,4.25\n");
    assertThat(kadapt("check " + model + " TMP/plan.json" + over).err())
        .contains("above its upper bound of 4.5, by 0.3125 around line 3 (Tue)");
  }

  @Test
  void aRowThatCannotBeServedIsNamed() throws IOException {
    save("plan.json", kadapt("solve " + MODEL + TABLE + " -k 2 --json").out());
    save("days.csv", "day,need[1],need[2]\nMon,1,1\nFlood,9,9\n");
    Run checked = kadapt("check " + MODEL + " TMP/plan.json" + TABLE);
    assertThat(checked.code()).isEqualTo(3);
    assertThat(checked.out()).contains("No policy serves line 3 (Flood)");
    Run solved = kadapt("solve " + MODEL + TABLE + " -k 2");
    assertThat(solved.code()).isEqualTo(3);
    assertThat(solved.out()).contains("infeasible", "No policy can serve line 3 (Flood)");
  }

  @ParameterizedTest
  @CsvSource({
    "--risk mean, --risk goes with --scenarios",
    "--scenarios TMP/days.csv --risk cvar:90, a level from 0 to 1",
    "--scenarios TMP/days.csv --margin=-1%, --margin must be a share",
    "'--scenarios TMP/days.csv --margin 2,5%', decimal comma",
    "--scenarios TMP/days.csv --margin need*=, --margin must be a share",
    "--scenarios TMP/days.csv --margin ned*=5%, --margin 'ned*' matches no parameter",
    "--clip-margin, --clip-margin goes with --scenarios",
    "--scenarios TMP/none.csv, no such file"
  })
  void optionsThatMakeNoSenseAreRefused(String options, String message) {
    Run run = kadapt("solve " + MODEL + " -k 1 " + options);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }

  @Test
  void thePageNamesTheMeasureAndShowsTheDays() throws IOException {
    kadapt("solve " + MODEL + TABLE + " -k 1..3 --risk cvar:0.5 --report TMP/p.html");
    assertThat(Jsoup.parse(folder.resolve("p.html").toFile()).text())
        .contains(
            "Mean of the worst 50% of the rows",
            "From day to day", "may not serve new days", "Mon", "Wed");
  }

  @Test
  void theNominalPlanOfATableIsMadeForItsWeightedMean() {
    assertThat(kadapt("solve " + MODEL + TABLE + " --nominal").out())
        .contains("stock = 3", "not robust");
  }

  /**
   * Runs them with shorter time limits, and with every file that they write in the scratch folder.
   */
  @Test
  void theTutorialsCommandsRun() throws IOException {
    Map<String, String> variables = new HashMap<>();
    Matcher blocks =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/tutorial.md")));
    int ran = 0;
    while (blocks.find()) {
      for (String line :
          blocks.group(1).replace("'", "").replace("data/", "../data/").lines().toList()) {
        Matcher assignment = Pattern.compile("(\\w+)=\\(?(.*?)\\)?").matcher(line);
        if (assignment.matches()) {
          variables.put(assignment.group(1), assignment.group(2));
          continue;
        }
        String command =
            Pattern.compile("\"\\$\\{?(\\w+)(\\[@]})?\"")
                .matcher(line.replaceFirst("^\\./kadapt ", ""))
                .replaceAll(use -> variables.getOrDefault(use.group(1), "undefined"))
                .replaceAll("--time-limit \\w+", "--node-limit 300");
        List<String> parts = List.of(command.split(" > ", -1));
        Run run = kadapt(parts.get(0).replaceAll(" (\\w+\\.(json|html))", " TMP/$1"));
        // Some held-out days have no usable policy, which choose reports with its exit code.
        assertThat(run.code())
            .as(line + "\n" + run.err())
            .isEqualTo(command.startsWith("choose") ? 3 : 0);
        if (parts.size() > 1) {
          save(parts.get(1), run.out());
        }
        ran++;
      }
    }
    assertThat(ran).isGreaterThan(10);
  }
}
