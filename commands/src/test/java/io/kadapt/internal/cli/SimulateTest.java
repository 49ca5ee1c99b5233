package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** simulate, choose --replan, solve --nominal, and their pages. */
class SimulateTest extends CommandLineTestBase {
  private static final String MODEL = "TMP/m.lp --uncertain need[*] --second-stage ship*";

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
         need(1) <= 4
         need(2) <= 4
        end
        """);
    save("days.csv", "day,need[1],need[2],weight\n<Mon>,1,1,2\nTue,4,0,1\nWed,3,3,1\nThu,9,0,4\n");
    save(
        "two.json",
        """
        {"firstStage": {"stock": 6},
         "policies": [{"ship(1)": 4, "ship(2)": 3.1e-13}, {"ship(1)": 1, "ship(2)": 1}]}
        """);
  }

  private Document page() throws IOException {
    return Jsoup.parse(folder.resolve("p.html").toFile());
  }

  @Test
  void theFiguresAreWeightedAndCoverTheServedRows() throws IOException {
    Run run = kadapt("simulate " + MODEL + " TMP/days.csv TMP/two.json --json --rows TMP/r.csv");
    JsonNode result = run.json().get(0);
    assertThat(run.code()).isZero();
    assertThat(result.get("scenarios").asInt()).isEqualTo(4);
    assertThat(result.get("served").asInt()).isEqualTo(2);
    assertThat(result.get("mean").asDouble()).isCloseTo(12, within(1e-9));
    assertThat(result.get("median").asDouble()).isEqualTo(11);
    assertThat(result.get("policyShares").toString()).startsWith("[0.333");
    assertThat(run.err())
        .contains("set aside", "no policy is usable in 2 of 4 rows, first at line 4, 'Wed'");
    assertThat(Files.readAllLines(folder.resolve("r.csv")))
        .map(line -> line.substring(line.indexOf(',') + 1))
        .contains(
            "line,label,weight,status,policy,objective",
            "2,<Mon>,2,feasible,1,11",
            "5,Thu,4,infeasible,,");
  }

  @Test
  void theNominalPlanIsComparedByItsFirstStage() throws IOException {
    assertThat(kadapt("solve " + MODEL + " --nominal").out())
        .contains("not robust", "stock = 4")
        .doesNotContain("worst");
    assertThat(kadapt("solve " + MODEL + " --nominal -k 2").code()).isEqualTo(2);
    save("nominal.json", kadapt("solve " + MODEL + " --nominal --json").out());
    JsonNode both =
        kadapt("simulate " + MODEL + " TMP/days.csv TMP/nominal.json TMP/two.json --replan --json")
            .json();
    assertThat(both.findValuesAsText("served")).containsExactly("2", "3");
    assertThat(both.findValuesAsText("worst")).containsExactly("12", "21");
  }

  @Test
  void chooseReplansATableOrOneScenario() throws IOException {
    Run table = kadapt("choose " + MODEL + " TMP/two.json TMP/days.csv --replan");
    assertThat(table.code()).isEqualTo(3);
    assertThat(table.out().lines())
        .contains(
            "day,weight,status,objective,insideSet,ship(1),ship(2)",
            "Wed,1,optimal,21,true,3,3",
            "Thu,4,infeasible,,false,,");
    save("z.json", "{\"need(2)\": 2.5}");
    JsonNode one = kadapt("choose " + MODEL + " TMP/two.json TMP/z.json --replan --json").json();
    assertThat(one.get("objective").asDouble()).isEqualTo(13.5);
    assertThat(one.get("values").toString()).isEqualTo("{\"ship(2)\":2.5}");
  }

  @Test
  void anOutputNeverReplacesAnInput() throws IOException {
    assertThat(
            kadapt("simulate " + MODEL + " TMP/days.csv TMP/two.json --rows TMP/days.csv").code())
        .isEqualTo(2);
    assertThat(Files.readString(folder.resolve("days.csv"))).startsWith("day,");
  }

  @Test
  void theComparisonPageShowsEveryPolicyAndNoRoundOff() throws IOException {
    kadapt("simulate " + MODEL + " TMP/days.csv TMP/two.json --report TMP/p.html");
    assertThat(page().select("details.rows").eachText())
        .containsExactly(
            "policy 0 1 row, 33.3% of those served Tue",
            "policy 1 1 row, 66.7% of those served <Mon>", "not served 2 rows Wed, Thu");
    assertThat(page().select(".bars")).hasSize(1);
    assertThat(page().text()).doesNotContain("E-13");
  }

  @Test
  void theSolutionPageOpensWithTheDecisionAndEndsWithProgress() throws IOException {
    kadapt("solve RELIEF -k 1..2 --report TMP/p.html");
    assertThat(page().select(".decision").text()).contains("stock_0 = ", "2 policies");
    assertThat(page().select(".cards").text()).contains("At worst 340", "Typically");
    assertThat(page().select("h2").eachText())
        .startsWith("What each further policy is worth", "Decided now", "Decided on the day")
        .endsWith("The solver's progress");
  }
}
