package io.kadapt.internal.config;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.internal.learn.DiveBudget;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @TempDir Path folder;

  private static Settings set(String... overrides) {
    return Settings.load(Optional.empty(), List.of(overrides));
  }

  private Settings file(String text, String... overrides) throws IOException {
    Path file = Files.writeString(folder.resolve("my settings.conf"), text);
    return Settings.load(Optional.of(file.toString()), List.of(overrides));
  }

  @Test
  void theStagesFollowTheSharedSettingsUnlessTheyHaveTheirOwn() {
    Settings settings = set("k=4", "instances.size=12", "evaluate.instances.size=30");
    assertThat(settings.values())
        .containsEntry("dataset.k", "4")
        .containsEntry("evaluate.k", "[4]")
        .containsEntry("dataset.instances.size", "12")
        .containsEntry("evaluate.instances.size", "30");
  }

  @Test
  void totalTimeAndTimePerInstanceGiveTheNumberOfInstances() {
    DatasetSettings dataset = set("dataset.totalTime=2h", "dataset.timePerInstance=5m").dataset();
    assertThat(dataset.count()).isEqualTo(24);
    assertThat(dataset.diveBudget()).isEqualTo(new DiveBudget.CoreTime(Duration.ofMinutes(5)));
  }

  @Test
  void aTimeLimitLiftsTheDefaultNodeLimitButNotTheUsersOwn() {
    assertThat(set("evaluate.timeLimit=2s").evaluate().nodeLimit()).isEmpty();
    assertThat(set("evaluate.timeLimit=2s", "evaluate.nodeLimit=7").evaluate().nodeLimit())
        .contains(7);
  }

  @Test
  void spellingDoesNotMakeSettingsDiffer() throws IOException {
    Path odd = folder.resolve("odd.conf");
    Files.writeString(
        odd, "K = 3.0\r\n\r\nDATASET {\r\n\tLabels = PAPER\r\n timeperinstance = 60S }", UTF_16);
    assertThat(Settings.load(Optional.of(odd.toString()), List.of()).values())
        .isEqualTo(set("k=3", "dataset.labels=paper", "dataset.timePerInstance=1m").values());
  }

  @Test
  void anIncludeIsRelativeToTheFileAndOverridesComeLast() throws IOException {
    Files.writeString(folder.resolve("base.conf"), "k = 3\nseed = 5\ntrain.trees = 7");
    Settings settings = file("include \"base.conf\"\nseed = 6", "train.trees=8");
    assertThat(List.of(settings.dataset().k(), settings.dataset().seed(), settings.train().trees()))
        .containsExactly(3, 6, 8);
  }

  @Test
  void theFileYieldsToSparkSettingsThatWereTypedButKeepsItsJars() throws IOException {
    Settings settings = file("spark { task.cpus = 2, jars = a.jar, master = yarn, ui.port = 1 }");
    assertThat(settings.sparkExcept("spark.master spark.task.cpus spark.jars"))
        .containsOnlyKeys("spark.jars", "spark.ui.port");
    assertThat(settings.sparkExcept("")).hasSize(4);
  }

  @Test
  void savedSettingsReadBackTheSameAndHoldNoSecret() throws IOException {
    Settings settings =
        set(
            "evaluate.timeLimit=1500ms",
            "evaluate.k=[2,3]",
            "instances.folder=/data/my instances",
            "spark.hadoop.fs.s3a.secret.key=made-up-for-the-test");
    for (String text : List.of(settings.toHocon(), settings.portable())) {
      assertThat(text).doesNotContain("made-up");
      assertThat(file(text).values()).isEqualTo(settings.values());
    }
    assertThat(settings.spark())
        .containsEntry("spark.hadoop.fs.s3a.secret.key", "made-up-for-the-test");
    assertThat(set("instances.folder=s3a://user:made-up@bucket/x").toHocon())
        .doesNotContain("made-up");
  }

  @Test
  void portableSettingsKeepTheirReferences() throws IOException {
    Settings settings =
        file("evaluate.instances = ${dataset.instances}\nevaluate.instances.size = 9\nk = 3");
    assertThat(file(set().portable()).values()).isEqualTo(set().values());
    Settings copy = file(settings.portable(), "dataset.instances.family=knapsack");
    assertThat(copy.values())
        .containsEntry("evaluate.instances.family", "knapsack")
        .containsEntry("evaluate.instances.size", "9");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          k = 0                                | k must be a whole number from 1 to 1000, but is 0
          k = 2.5                              | k must be a whole number
          k = null                             | k must be a whole number
          evaluate.k = []                      | evaluate.k must be one value or a list
          train.goodThreshold = NaN            | train.goodThreshold must be above 0
          train.goodThreshold = 0,05           | decimal comma
          train.tres = 5                       | did you mean 'train.trees'?
          instances.sise = 5                   | unknown setting 'instances.sise'
          train = 5                            | train is a group of settings
          train.depth = 31                     | from 1 to 30
          instances.family = knapsak           | one of capital-budgeting,
          dataset.features = [colour]          | unknown feature 'colour'
          evaluate.timeLimit = 30              | with its unit
          evaluate.timeLimit = -1s             | with its unit
          evaluate.nodeLimit = null            | a run needs a limit
          dataset.totalTime = 1h               | needs dataset.timePerInstance
          seed = ${nowhere}                    | nowhere
          train { trees = 5                    | Expecting close brace
          """)
  void aBadSettingIsRefusedWithItsLine(String line, String cause) {
    assertThatThrownBy(() -> file("# first line\n" + line))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("my settings.conf, line 2: ")
        .hasMessageContaining(cause);
  }

  @Test
  void aBadOverrideIsNamed() {
    assertThatThrownBy(() -> set("train.trees=many"))
        .hasMessageStartingWith("--set train.trees: train.trees must be a whole number");
    assertThatThrownBy(() -> set("train.trees")).hasMessageContaining("expected key=value");
  }

  @Test
  void emptyMissingCircularDeepAndHugeFilesAreRefused() {
    assertThatThrownBy(() -> file("\n")).hasMessageEndingWith("the file is empty");
    assertThatThrownBy(() -> file("include \"gone.conf\""))
        .hasMessageEndingWith("gone.conf: no such file");
    assertThatThrownBy(() -> file("include \"my settings.conf\""))
        .hasMessageContaining("include itself");
    assertThatThrownBy(() -> file("k = " + "[".repeat(200_000)))
        .hasMessageContaining("nested too deeply");
    assertThatThrownBy(() -> file("#".repeat(2 << 20))).hasMessageContaining("at most");
  }

  @Test
  void aGridIsEveryCombinationAndASweptSettingReachesTheStages() throws IOException {
    List<Grid.Point> points =
        Grid.of(
            file(
                """
                sweep.grid {
                  k = [2, 3]
                  "evaluate.level" = [5, null]
                  evaluate.instances = [{family = knapsack, size = 9}]
                }
                """));
    assertThat(points)
        .map(p -> p.settings().dataset().k() + " " + p.settings().evaluate().level().orElse(-1))
        .containsExactly("2 5", "3 5", "2 -1", "3 -1");
    assertThat(points.get(0).settings().values())
        .containsEntry("evaluate.instances.family", "knapsack")
        .containsEntry("dataset.instances.family", "capital-budgeting");
  }

  @Test
  void aBadGridIsRefusedBeforeAnyOfItRuns() {
    assertThatThrownBy(() -> Grid.of(set("sweep.grid.k=[2, 0]"))).hasMessageContaining("but is 0");
    assertThatThrownBy(() -> Grid.of(set("sweep.grid.train.tres=[2]")))
        .hasMessageContaining("unknown setting 'train.tres'");
    assertThatThrownBy(() -> Grid.of(set("sweep.grid.k=2"))).hasMessageContaining("must be a list");
    assertThatThrownBy(() -> Grid.of(set())).hasMessageContaining("sweep.grid is empty");
  }

  @Test
  void noTwoPurposesOrRunSeedsShareAnInstanceSeed() {
    assertThat(
            Stream.of(Purpose.values())
                .flatMap(
                    purpose ->
                        Stream.of(0, 1, 2, Purpose.LARGEST_SEED)
                            .flatMap(
                                seed ->
                                    Stream.of(0, Purpose.MOST_INSTANCES - 1)
                                        .map(index -> purpose.instanceSeed(seed, index)))))
        .doesNotHaveDuplicates()
        .allMatch(seed -> seed < 1L << 53);
  }

  @Test
  void everyFileInConfLoads() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("../conf"))) {
      assertThat(files.filter(file -> file.toString().endsWith(".conf")))
          .isNotEmpty()
          .allSatisfy(file -> Settings.load(Optional.of(file.toString()), List.of()));
    }
  }

  @Test
  void aTypedSettingWinsOverEveryStagesOwnValueInTheFile(@TempDir Path folder) throws IOException {
    Settings pinned = Settings.load(Optional.empty(), List.of("k=6", "evaluate.instances.size=30"));
    Optional<String> file =
        Optional.of(Files.writeString(folder.resolve("best.conf"), pinned.toHocon()).toString());

    Settings typed =
        Settings.load(file, List.of("evaluate.k=[3, 4]", "k=2", "seed=9", "instances.folder=days"));

    assertThat(typed.values())
        .containsEntry("dataset.k", "2")
        .containsEntry("evaluate.k", "[3, 4]")
        .containsEntry("train.seed", "9")
        .containsEntry("dataset.instances.folder", "\"days\"")
        .containsEntry("evaluate.instances.folder", "\"days\"")
        .containsEntry("evaluate.instances.size", "30");
    Path sent = Files.writeString(folder.resolve("sent.conf"), typed.portable());
    assertThat(Settings.load(Optional.of(sent.toString()), List.of()).values())
        .isEqualTo(typed.values());
  }
}
