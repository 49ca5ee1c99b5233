package io.kadapt.internal.cluster;

import static io.kadapt.internal.cluster.StandInGurobi.LICENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kadapt.internal.cli.Main;
import io.kadapt.internal.milp.GurobiSolver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.ScipSolver;
import io.kadapt.internal.milp.Stop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands and the Gurobi adapter, on a stand-in for Gurobi whose server has one token. */
class OneTokenTest {
  private static final int DAYS = 20;
  private static final String HEARTBEAT = "--set=spark.executor.heartbeatInterval=200ms";

  @TempDir Path folder;
  private StandInGurobi gurobi;

  @BeforeEach
  void install() throws IOException {
    gurobi = new StandInGurobi(folder);
    Files.createDirectory(folder.resolve("days"));
  }

  @AfterEach
  void stop() {
    gurobi.close();
  }

  /** A demand of up to 4 (day + 1) is met by one of two crews, which costs 3 a head. */
  private Path addDay(int day) throws IOException {
    return Files.writeString(
        folder.resolve("days/" + day + ".lp"),
        """
        Minimize
         cost: 3 crew
        Subject To
         meet: 2 crew - demand >= 0
        Bounds
         0 <= demand <= %d
         0 <= crew <= 100
        General
         crew
        End
        """
            .formatted(4 * (day + 1)));
  }

  private List<String> batch(String out, String... more) {
    return Stream.concat(
            Stream.of(
                "batch",
                "" + folder.resolve("days"),
                "--out=" + out,
                "-k2",
                "--uncertain=demand",
                "--second-stage=crew"),
            Stream.of(more))
        .toList();
  }

  /** Each day has its optimal plan, and a row of the very same solve. */
  private static List<JsonNode> plans(Path out, int days) throws IOException {
    List<String> rows = Files.readAllLines(out.resolve("results.csv"));
    List<JsonNode> plans = new ArrayList<>();
    for (int day = 0; day < days; day++) {
      JsonNode plan = new ObjectMapper().readTree(out.resolve("plans/" + day + ".json").toFile());
      String start = day + ",optimal,";
      String[] row =
          rows.stream()
              .filter(line -> line.startsWith(start))
              .findAny()
              .orElseThrow()
              .split(",", -1);
      assertThat(plan.get("objective").asDouble()).isCloseTo(6.0 * (day + 1), within(1e-6));
      assertThat(plan.get("seconds").asDouble())
          .isCloseTo(Double.parseDouble(row[4]), within(1e-3));
      plans.add(plan);
    }
    return plans;
  }

  @Test
  void twentyDaysOnTwoCoresAllGetTheirPlans() throws Exception {
    for (int day = 0; day < DAYS; day++) {
      addDay(day);
    }
    Path out = folder.resolve("out");
    StandInGurobi.Run run =
        gurobi.start(
            LICENCE,
            Main.class,
            batch("" + out, "--backend=gurobi", "--master=local[2]", HEARTBEAT));
    run.awaitText("2 waiting for a Gurobi seat");
    gurobi.freeToken();

    assertThat(run.endWith(0)).contains("20 instances: 20 optimal");
    assertThat(plans(out, DAYS))
        .map(JsonNode::toString)
        .allMatch(plan -> plan.contains("\"gurobi\""))
        .as("the wait is no part of a solve's time")
        .noneMatch(plan -> plan.contains("went on waiting"));
    assertThat(gurobi.log()).containsOnly("granted", "refused");
    assertThat(gurobi.token()).exists();
  }

  @Test
  void secondAttemptsOnTwoExecutorsDestroyNothing() throws Exception {
    for (int day = 0; day < DAYS; day++) {
      addDay(day);
    }
    gurobi.freeToken();
    Path home = Files.createDirectories(folder.resolve("spark/jars")).getParent();
    Path store = folder.resolve("store");
    List<List<String>> commands =
        List.of(
            batch(store + "/gurobi", "--backend=gurobi"),
            batch("slow://" + store + "/auto"),
            List.of("dataset", "--config=../conf/smoke.conf", "--out=slow://" + store + "/data"));
    String printed =
        gurobi
            .start(
                Map.of("SPARK_HOME", "" + home, "SPARK_SCALA_VERSION", "2.13"),
                SpeculatingCluster.class,
                Stream.concat(
                        Stream.of("" + home),
                        commands.stream().map(words -> String.join("\t", words)))
                    .toList())
            .endWith(0);

    for (int command = 1; command <= commands.size(); command++) {
      assertThat(printed)
          .containsPattern("command " + command + ": exit code 0, second attempts: [1-9]");
    }
    assertThat(plans(store.resolve("gurobi"), DAYS))
        .allMatch(plan -> plan.toString().contains("\"gurobi\""));
    assertThat(gurobi.log()).containsOnly("granted", "refused");
    assertThat(plans(store.resolve("auto"), DAYS)).hasSize(DAYS);
    try (Stream<Path> files = Files.walk(store)) {
      assertThat(files.map(Path::toString))
          .anyMatch(name -> name.endsWith(".parquet"))
          .noneMatch(name -> name.endsWith(".destroyed"));
    }
  }

  @Test
  void aRunThatNeverGetsASeatKeepsItsPlansAndSaysWhyTheRestFailed() throws Exception {
    Path out = folder.resolve("out");
    List<String> command = batch("" + out, "--backend=gurobi", "--master=local[1]", HEARTBEAT);
    addDay(0);
    gurobi.freeToken();
    gurobi.start(LICENCE, Main.class, command).endWith(0);

    Files.delete(gurobi.token());
    // By their names, these come before the day that has its plan.
    Files.move(addDay(1), folder.resolve("days/+1.lp"));
    Files.move(addDay(2), folder.resolve("days/+2.lp"));
    List<String> impatient =
        Stream.concat(command.stream(), Stream.of("--set=taskTimeout=1s")).toList();
    assertThat(gurobi.start(LICENCE, Main.class, impatient).endWith(1))
        .contains("2 failed, 1 optimal (1 already solved)", "no task got a Gurobi seat for 1.0 s");
    assertThat(plans(out, 1)).hasSize(1);
  }

  @Test
  void aSolveOnSeveralThreadsWaitsForTheTokenAndMakesDoWithIt() throws Exception {
    List<String> command =
        List.of("solve", "../data/budgeting.json", "-k1", "--threads=3", "--backend=gurobi");
    StandInGurobi.Run run = gurobi.start(LICENCE, Main.class, command);
    run.awaitText("kadapt: waiting for a seat");
    gurobi.freeToken();
    assertThat(run.endWith(0)).contains("optimal", "went on waiting for a Gurobi seat");
    assertThat(gurobi.log()).containsOnly("granted", "refused").containsOnlyOnce("granted");
    assertThat(gurobi.token()).exists();
  }

  @Test
  void aSearchWithoutAPointHasABoundOnItsWayAndAtItsEnd() throws Exception {
    gurobi.freeToken();
    gurobi.start(LICENCE, MarketSplit.class, List.of()).endWith(0);
  }

  /** Stops a market split problem, whose points take years to find, at its first bound. */
  static final class MarketSplit {
    private MarketSplit() {}

    public static void main(String[] unused) {
      SplittableRandom random = new SplittableRandom(1);
      Milp milp = new Milp();
      for (int j = 0; j < 80; j++) {
        milp.addColumn(0, 1, true, 1);
      }
      for (int i = 0; i < 9; i++) {
        double[] shares = random.ints(80, 0, 100).asDoubleStream().toArray();
        for (int j = 0; j < shares.length; j++) {
          milp.addEntry(j, shares[j]);
        }
        double half = Math.floor(Arrays.stream(shares).sum() / 2);
        milp.endRow(half, half);
      }
      double none = Double.POSITIVE_INFINITY;
      double relaxed = new ScipSolver().solve(milp.copy().relax(), none, Stop.NEVER).objective();
      List<Double> bounds = new ArrayList<>();
      milp.watch(Milp.Watcher.of(point -> {}, bounds::add));
      Stop stop =
          Stop.after(Duration.ofMinutes(1))
              .or(() -> bounds.stream().anyMatch(b -> b > relaxed - 1e-6));
      MilpResult result = new GurobiSolver().solve(milp, none, stop);

      assertThat(result.outcome()).isEqualTo(Outcome.STOPPED);
      assertThat(result.hasPoint()).isFalse();
      assertThat(result.bound()).isBetween(relaxed - 1e-6, 80.0);
      assertThat(bounds)
          .isNotEmpty()
          .isSorted()
          .allMatch(b -> b >= 0 && b <= result.bound() + 1e-6);
    }
  }
}
