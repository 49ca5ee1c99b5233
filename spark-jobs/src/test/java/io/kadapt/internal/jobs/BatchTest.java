package io.kadapt.internal.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchTest {
  private static final Path RELIEF = Path.of("../data/relief-stock");
  private static final List<String> ROLES = List.of("--uncertain=flood*", "--second-stage=ship*");

  @TempDir Path days;
  @TempDir Path out;
  @TempDir Path elsewhere;

  private Commands.Ran batch(String... more) {
    return Commands.line(
        Stream.of(List.of("batch", "" + days, "--out=" + out), ROLES, List.of(more))
            .flatMap(List::stream)
            .toList());
  }

  private void addRelief(String name, String from, String to) throws IOException {
    Files.writeString(
        days.resolve(name), Files.readString(RELIEF.resolve("relief.lp")).replace(from, to));
  }

  /** Each row's instance, status and rounded objective. */
  private List<String> rows() throws IOException {
    List<String> lines = Files.readAllLines(out.resolve("results.csv"));
    assertThat(lines.get(0)).isEqualTo("instance,status,objective,bound,seconds,cause");
    return lines.stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .map(
            row ->
                row[0]
                    + " "
                    + row[1]
                    + (row[2].isEmpty() ? "" : " " + Math.round(Double.parseDouble(row[2]))))
        .toList();
  }

  @Test
  void everyInstanceGetsARowAndABrokenOneStopsNoOther() throws IOException {
    addRelief("flood.lp", "", "");
    addRelief("broken.lp", ">= 10", ">= >=");
    addRelief("hopeless.lp", "<= 100", "<= 1");
    Files.copy(
        RELIEF.resolve("model.mps"),
        Files.createDirectory(days.resolve("half")).resolve("model.mps"));
    Path whole = Files.createDirectory(days.resolve("flood"));
    for (String file : List.of("model.mps", "set.mps", "uncertainty.par", "stages.aux")) {
      Files.copy(RELIEF.resolve(file), whole.resolve(file));
    }

    Commands.Ran ran = batch("-k2");
    assertThat(ran.code()).as(ran.err()).isEqualTo(1);
    assertThat(rows())
        .containsExactly(
            "broken failed",
            "flood optimal 340",
            "flood.lp optimal 340",
            "half failed",
            "hopeless infeasible");
    assertThat(out.resolve("results.csv"))
        .content()
        .contains("broken.lp, line", "set.mps is missing");
    assertThat(out.resolve("plans").toFile().list())
        .containsExactlyInAnyOrder("flood.json", "flood.lp.json", "hopeless.json");
    assertThat(
            Commands.line(List.of("check", "" + whole, out + "/plans/flood.json"))
                .succeeded()
                .out())
        .contains("340");
  }

  @Test
  void aLaterRunSolvesOnlyWhatIsNewOrChanged() throws IOException {
    addRelief("a.lp", "", "");
    addRelief("b.lp", "", "");
    assertThat(batch("-k2").succeeded().out()).startsWith("2 instances: 2 optimal\n");
    String plan = Files.readString(out.resolve("plans/a.json"));
    Files.delete(out.resolve("plans/a.json"));
    assertThat(batch("--seed=0", "-k2").succeeded().out()).contains("(2 already solved)");
    assertThat(out.resolve("plans/a.json")).hasContent(plan);

    addRelief("b.lp", "<= 100", "<= 1");
    addRelief("c.lp", "", "");
    Commands.Ran changed = batch("-k2");
    assertThat(changed.code()).as("one has no robust solution").isEqualTo(3);
    assertThat(changed.out()).contains("(1 already solved)");

    addRelief("b.lp", ">= 10", ">= >=");
    Files.delete(days.resolve("c.lp"));
    assertThat(batch("-k3").out()).doesNotContain("already solved");
    assertThat(rows()).containsExactly("a optimal 290", "b failed");
    assertThat(out.resolve("plans/b.json")).as("the plan for what b once was").doesNotExist();
    assertThat(out.resolve("plans/c.json")).exists();
    assertThat(out.resolve("_batch/solves/a").toFile().list()).hasSize(1);
  }

  @Test
  void aModelAndAStartCountByTheirContent() throws IOException {
    addRelief("a.lp", "", "");
    String stored = "src/test/resources/stored/";
    Files.copy(Path.of(stored, "v1/model/forest.bin"), elsewhere.resolve("forest.bin"));
    batch("-k2").succeeded();
    assertThat(batch("-k2", "--model=" + stored + "v1/model").succeeded().out())
        .doesNotContain("already");
    assertThat(batch("-k2", "--model=" + elsewhere).succeeded().out()).contains("already");
    assertThat(batch("-k2", "--model=" + stored + "lessons-v1/model").code())
        .as("it has no forest")
        .isEqualTo(2);

    Path start = Files.copy(out.resolve("plans/a.json"), elsewhere.resolve("start.json"));
    assertThat(batch("-k2", "--start=" + start).succeeded().out()).doesNotContain("already");
    assertThat(batch("-k2", "--start=" + start).succeeded().out()).contains("already");
    Files.writeString(start, Files.readString(start).replace("\"stock_0\": ", "\"stock_0\": 1"));
    assertThat(batch("-k2", "--start=" + start).succeeded().out()).doesNotContain("already");
  }

  @Test
  void underANodeLimitThePlanIsThatOfSolve() throws IOException {
    Path instance = Files.copy(Path.of("../data/budgeting.json"), days.resolve("day.json"));
    batch("-k3", "--node-limit=40", "--seed=7").succeeded();
    String alone =
        Commands.line(
                List.of("solve", "" + instance, "-k3", "--node-limit=40", "--seed=7", "--json"))
            .succeeded()
            .out();
    String times = "\"seconds\": *[-+.\\deE]+";
    assertThat(Files.readString(out.resolve("plans/day.json")).replaceAll(times, ""))
        .isEqualTo(alone.replaceAll(times, ""));
  }

  @Test
  void badInputIsRefusedBeforeAnyWork() throws IOException {
    batch("-k2").wasRefused("no instances");
    addRelief("a.lp", "", "");
    batch("-k1..3").wasRefused("one value of -k");
    batch("-k2", "--time-limit=soon").wasRefused("--time-limit must be");
    batch("-k2", "--start=" + elsewhere.resolve("none.json")).wasRefused("no such file");
    assertThat(out).isEmptyDirectory();
    Files.writeString(out.resolve("results.csv"), "a pipeline's");
    batch("-k2").wasRefused("that no batch wrote");
    assertThat(out.resolve("results.csv")).hasContent("a pipeline's");
  }
}
