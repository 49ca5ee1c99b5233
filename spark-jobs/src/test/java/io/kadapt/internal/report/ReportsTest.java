package io.kadapt.internal.report;

import static io.kadapt.internal.report.Runs.GUIDED;
import static io.kadapt.internal.report.Runs.RANDOM;
import static io.kadapt.internal.report.Runs.run;
import static io.kadapt.model.Sense.MAXIMISE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;

class ReportsTest {
  private static final String MARKUP = "=</script><img src=x>\"',\n{a|b} é";
  private static final Failure CRASH =
      new Failure("evaluate", "budgeting", "d", 41, 6, "guided", "out of memory\n  at somewhere");

  @Test
  void theConsoleShowsFailuresAndThenTheFourStatistics() {
    assertThat(ConsoleReport.render(Runs.study(Runs.threePairs(), CRASH)))
        .containsSubsequence(
            "FAILED: 1",
            "seed 41: out of memory",
            "K = 6, 3 instances",
            "guided vs random",
            "+2.00% [-15.9, +19.9]",
            "+10.0%",
            "+50.0%",
            "2 of 3");
  }

  @Test
  void theCsvHasARowForEachRunAndEachFailedRun() throws IOException {
    List<CSVRecord> rows = rows(Runs.study(Runs.threePairs(), CRASH));
    assertThat(rows).hasSize(7).allMatch(CSVRecord::isConsistent);
    assertThat(rows.get(0).toList()).startsWith("a", "6", "random", "10.0", "", "1000", "10.0000");
    assertThat(rows.get(0).get("first_objective")).isEqualTo("8.0");
    assertThat(rows.get(6).toMap()).containsEntry("status", "failed").containsEntry("seed", "41");
  }

  @Test
  void theOrderOfTheRunsChangesNothing() {
    List<Run> reversed = new ArrayList<>(Runs.threePairs());
    Collections.reverse(reversed);
    assertThat(ResultsCsv.render(Runs.study(reversed)))
        .isEqualTo(ResultsCsv.render(Runs.study(Runs.threePairs())));
  }

  @Test
  void aNameStaysTextInTheCsvAndANegativeObjectiveStaysANumber() throws IOException {
    CSVRecord row = rows(Runs.study(List.of(run(MARKUP, RANDOM, MAXIMISE, 1, -2)))).get(0);
    assertThat(row.get("instance")).isEqualTo("'" + MARKUP);
    assertThat(row.get("objective")).isEqualTo("-2.0");
  }

  @Test
  void aNameStaysTextEverywhereInThePage() throws IOException {
    Document page =
        page(
            new Study(
                MARKUP,
                Budget.of(Axis.SECONDS, 10),
                List.of(
                    run("a", RANDOM, MAXIMISE, 1, 1),
                    run("a", Contender.guided(MARKUP, 6), MAXIMISE, 1, 2)),
                List.of(new Failure(MARKUP, MARKUP, MARKUP, 1, 1, MARKUP, MARKUP)),
                List.of(MARKUP),
                List.of(new Training(MARKUP, Map.of(MARKUP, 1.0), Map.of(MARKUP, 1.0), List.of())),
                List.of(
                    trial(Map.of(MARKUP, MARKUP), true, 1, 2),
                    trial(Map.of(MARKUP, "plain"), false, 1, 2)),
                MARKUP,
                Map.of(MARKUP, MARKUP)));
    assertThat(page.select("script")).hasSize(2);
    assertThat(page.select("img, link, [src], [href]")).isEmpty();
    assertThat(page.select("pre").first().wholeText()).isEqualTo(MARKUP);
    assertThat(data(page, "importances").at("/names/0").asText()).isEqualTo(MARKUP);
  }

  @Test
  void thePagePutsFailuresFirst() {
    assertThat(page(Runs.study(Runs.threePairs(), CRASH)).select("h2").eachText())
        .startsWith("1 failure", "budgeting, K = 6, 3 instances");
  }

  @Test
  void aStudyWithoutAnySolutionStillHasAPage() {
    List<Run> runs = List.of(run("a", RANDOM, MAXIMISE), run("a", GUIDED, MAXIMISE));
    assertThat(page(Runs.study(runs)).text()).contains("0 of 1", "n/a").doesNotContain("NaN");
    assertThat(page(Runs.study(List.of(), CRASH)).text()).contains("out of memory");
  }

  @Test
  void theTransferTableHasAColumnForEachModelAndABlockForEachK() {
    List<Run> runs = new ArrayList<>();
    for (int testK = 2; testK <= 3; testK++) {
      runs.add(run("a", testK, RANDOM, MAXIMISE, 1, 100));
      for (int trainK = 4; trainK <= 5; trainK++) {
        runs.add(run("a", testK, Contender.guided("", trainK), MAXIMISE, 1, 100 + testK * trainK));
      }
    }
    assertThat(page(Runs.study(runs)).select("h3 + .table tr:contains(K =)").eachText())
        .containsExactly(
            "tested on statistic trained on K = 4 trained on K = 5",
            "K = 2 gain at 1,000 nodes +8.00% +10.0%",
            "K = 3 gain at 1,000 nodes +12.0% +15.0%");
  }

  @Test
  void aHeatMapAveragesOverTheOtherSettings() throws IOException {
    List<Trial> points = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      Map<String, String> settings = Map.of("a", "" + i / 4, "b", "" + i / 2 % 2, "c", "" + i % 2);
      points.add(trial(new TreeMap<>(settings), i == 7, i));
    }
    Budget budget = Budget.of(Axis.NODES, 1);
    Document page =
        page(
            new Study(
                "", budget, List.of(), List.of(), List.of(), List.of(), points, "", Map.of()));
    assertThat(page.select("figcaption").eachText())
        .containsExactly(
            "a: 4.00 points from worst to best",
            "b: 2.00 points from worst to best",
            "c: 1.00 points from worst to best",
            "b by a",
            "c by a",
            "c by b");
    assertThat(data(page, "heat").get("cells"))
        .hasToString("[[0.0,0.0,0.5],[0.0,1.0,2.5],[1.0,0.0,4.5],[1.0,1.0,6.5]]");
    assertThat(page.select("tbody tr").first().text()).isEqualTo("1 (winner) 1 1 1 1 +7.00%");
  }

  @Test
  void aSweepLeadsWithItsRankingAndSaysIfTheWinnerGainsNothing() {
    List<Run> runs =
        List.of(
            run("a", RANDOM, MAXIMISE, 1, 1), run("a", Contender.guided("", 6), MAXIMISE, 1, 1));
    Trial point = trial(Map.of("train.trees", "5"), true, -4000, 4006);
    Study study =
        new Study(
            "",
            Budget.of(Axis.NODES, 10),
            runs,
            List.of(),
            List.of(),
            List.of(),
            List.of(point),
            "",
            Map.of());
    assertThat(page(study).select("thead").first().text())
        .isEqualTo("rank trees instances gain against the first");
    assertThat(page(study).text()).contains("The winner shows no gain").contains("too wide");
    assertThat(ConsoleReport.render(study)).contains("The winner shows no gain", "too wide");
  }

  @Test
  void mainEffectsAndTiesArePairedByInstance() {
    // The instances differ by far more than the settings do.
    List<Trial> trials =
        List.of(
            trial(Map.of("x", "best"), true, 2, 52, 102),
            trial(Map.of("x", "close"), false, 3, 50, 101),
            trial(Map.of("x", "behind"), false, 0, 49.9, 100.1));
    assertThat(TrialTables.ties(trials))
        .contains("2 combinations, 1 cannot be told from the winner");
    assertThat(TrialTables.ranking(trials).get(2))
        .contains("close")
        .last()
        .asString()
        .endsWith("a tie");
    Estimate behind = MainEffect.of(trials).get(0).effects().get(2);
    assertThat(behind.value()).isCloseTo(-10.0 / 9, within(1e-9));
    assertThat(behind.high() - behind.low()).isLessThan(3);
  }

  @Test
  void aSettingsValueStaysTextInTheTableOfTrials() {
    assertThat(TrialsCsv.render(List.of(trial(Map.of("x", "=1,2"), true, 3))).lines())
        .last()
        .isEqualTo("\"'=1,2\",winner,1,3.0000,,,0.0000,0,,,");
  }

  private static Trial trial(Map<String, String> settings, boolean winner, double... gains) {
    return new Trial(
        settings,
        winner ? Trial.State.WINNER : Trial.State.COMPLETE,
        Estimate.mean(gains),
        Arrays.stream(gains).boxed().toList(),
        0,
        gains.length,
        0,
        Optional.empty());
  }

  private static Document page(Study study) {
    return Jsoup.parse(HtmlReport.render(study));
  }

  private static JsonNode data(Document page, String kind) throws IOException {
    return new ObjectMapper().readTree(page.select("[data-kind=" + kind + "]").attr("data-chart"));
  }

  private static List<CSVRecord> rows(Study study) throws IOException {
    CSVFormat format = CSVFormat.DEFAULT.builder().setHeader().get();
    try (CSVParser parser = CSVParser.parse(ResultsCsv.render(study), format)) {
      return parser.getRecords();
    }
  }
}
