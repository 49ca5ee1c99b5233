package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One-file models, ranges of K, starts, tables of scenarios and the page. */
class DecidingTest extends CommandLineTestBase {
  private static final String ROUTES =
      """
      Minimize
       time: 10 take_a + 10 take_b + [ 8 jam_a * take_a + 8 jam_b * take_b ] / 2
      Subject To
       one: take_a + take_b = 1
       jams: jam_a + jam_b <= 1
      Binaries
       take_a take_b
      End
      """;

  @Test
  void aRangeOfKGivesASolutionForEach() throws IOException {
    save("routes.lp", ROUTES);
    Run run = kadapt("solve TMP/routes.lp --uncertain jam* --second-stage take* -k 1..2 --json");
    assertThat(run.json().findValuesAsText("k")).containsExactly("1", "2");
    assertThat(run.json().get(0).get("objective").asDouble()).isEqualTo(14);
    assertThat(run.json().get(1).get("objective").asDouble()).isEqualTo(12);
    assertThat(run.err()).contains("2 binary", "1 certain, 0 uncertain, 1 of the set");
  }

  @Test
  void aLadderWithoutTimeStillNeverGetsWorse() throws IOException {
    JsonNode solutions =
        kadapt("solve ../data/budgeting.json -k 1..8 --node-limit 200 --json").json();
    assertThat(solutions.valueStream().map(entry -> entry.get("objective").asDouble()))
        .hasSize(8)
        .isSorted();
  }

  @ParameterizedTest
  @ValueSource(strings = {"3..1", "0..2", "1..", "a,b"})
  void aBadRangeIsRefused(String range) {
    assertThat(kadapt("solve RELIEF -k " + range).code()).isEqualTo(2);
  }

  @Test
  void aRobustStartOpensTheTrajectory() throws IOException {
    save("s.json", kadapt("solve RELIEF -k 2 --json").out());
    JsonNode result = kadapt("solve RELIEF -k 3 --start TMP/s.json --json").json();
    assertThat(result.at("/trajectory/0/objective").asDouble()).isCloseTo(340, within(1e-6));
    assertThat(result.get("objective").asDouble()).isCloseTo(290, within(1e-6));
  }

  @Test
  void aStartThatIsNotRobustGetsANoteAndChangesNoOptimum() throws IOException {
    save("s.json", "{\"firstStage\": {\"stock_0\": 1, \"gone\": 2}, \"policies\": [{}]}");
    Run run = kadapt("solve RELIEF -k 2 --start TMP/s.json --json");
    assertThat(run.err()).contains("not robust", "'gone'");
    assertThat(run.json().get("objective").asDouble()).isCloseTo(340, within(1e-6));
  }

  @Test
  void aBalanceSuggestsAffineRecourseWhichGivesAVersionTwoFile() throws IOException {
    save("m.lp", "min\n 2 y\nst\n balance: y - 4 z = 1\nbounds\n z <= 1\nend\n");
    String solve = "solve TMP/m.lp --uncertain z --second-stage y -k 1";
    assertThat(kadapt(solve).out()).contains("--recourse affine");
    JsonNode result = kadapt(solve + " --recourse affine --json").json();
    assertThat(result.get("formatVersion").asInt()).isEqualTo(2);
    assertThat(result.at("/slopes/0/y/z").asDouble()).isCloseTo(4, within(1e-6));
    assertThat(result.get("objective").asDouble()).isCloseTo(10, within(1e-6));
  }

  private Run choose(String table) throws IOException {
    save("s.json", kadapt("solve RELIEF -k 2 --json").out());
    save("z.csv", table.replace('~', '\n'));
    return kadapt("choose RELIEF TMP/s.json TMP/z.csv");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "day,flood_0,flood_1~=a,1,0~b,0,1~",
        "\ufeffsep=;\r~day;flood_1;flood_0\r~=a;0;1,0\r~;;\r~\"b\";1;0",
        "day\tflood_0\tflood_1\t~=a\t1\t0\t~b\t0\t1\t~"
      })
  void aTableOfScenariosGetsATableOfChoices(String table) throws IOException {
    assertThat(choose(table).out().lines())
        .satisfiesExactly(
            head -> assertThat(head).startsWith("day,policy,objective,insideSet,ship_0_0"),
            first -> assertThat(first).matches("'=a,0,3\\d\\d,true,50,.*"),
            second -> assertThat(second).matches("b,1,3\\d\\d,true,10,.*"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "flod_1,flood_0~1,0 | did you mean 'flood_1'",
        "flood_0,flood_1~1, | line 2",
        "flood_0,flood_1~0,5,0 | decimal comma",
        "flood_0,flood_0~1,1 | appears twice"
      })
  void aBadTableIsRefused(String table, String cause) throws IOException {
    Run run = choose(table);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(cause);
  }

  @Test
  void thePageKeepsNamesAsText() throws IOException {
    save("m.lp", ROUTES.replace("take_a", "take(<img>)"));
    String model = "solve TMP/m.lp --uncertain jam* --second-stage take* -k 1..2 --report ";
    assertThat(kadapt(model + "TMP/missing/p.html").code()).isEqualTo(2);
    assertThat(kadapt(model + "TMP/p.html").code()).isZero();
    assertThat(Files.readString(folder.resolve("p.html")))
        .contains("take(&lt;img&gt;)")
        .doesNotContain("take(<img>)", "src=\"http");
  }
}
