package io.kadapt.internal.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.cli.Main;
import io.kadapt.model.Problem;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BenchmarkTest {
  /** Two parallel routes of length 1, of which one grows by half: 1.5 alone, and 1.25 with both. */
  private static final String TWO_ROUTES =
      """
      {"family": "shortest-path", "source": 0, "target": 2, "gamma": 1, "arcs": [
        {"from": 0, "to": 2, "length": 1}, {"from": 0, "to": 1, "length": 1},
        {"from": 1, "to": 2, "length": 0}]}
      """;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... args) {
    return Main.run(args, new PrintWriter(out, true), new PrintWriter(err, true));
  }

  @Test
  void aFolderIsComparedRowByRowInTheProblemsOwnSense(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("n3-a.json"), TWO_ROUTES);
    Files.writeString(
        folder.resolve("expected.csv"), "instance,k,published\nn3-a.json,1,2\nn3-a.json,2,1\n");

    assertThat(run("benchmark", folder.toString(), "--jobs", "2")).isZero();

    assertThat(out.toString())
        .contains("| n3-a.json | 1 | 2.000000 | 1.500000 | 25.000 | 1.499999 | optimal |")
        .contains("| n3-a.json | 2 | 1.000000 | 1.250000 | -25.000 | 1.249999 | optimal |")
        .contains("| 3 | 2 | 1 | 1 | 1 | 0.00 | 2 |");
  }

  @Test
  void meansAreComparedOnlyForTheRowsThatMatch(@TempDir Path folder) throws IOException {
    Path means = folder.resolve("means.csv");
    Files.writeString(
        means,
        "family,size,k,mean_objective,standard_error\ncapital-budgeting,4,1,-100,0\nknapsack,4,1,1,1\n");

    assertThat(
            run(
                "benchmark",
                means.toString(),
                "--match",
                "^capital",
                "--instances",
                "3",
                "--time-limit",
                "30s"))
        .isZero();

    assertThat(out.toString())
        .containsPattern("capital-budgeting \\| 4 \\| 1 .* \\| 3 \\| 3 \\| \\d")
        .doesNotContain("knapsack");
  }

  @Test
  void aMalformedReferenceIsRefusedWithItsLine(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("a.json"), TWO_ROUTES);
    Files.writeString(folder.resolve("expected.csv"), "instance,k,published\na.json,two,1\n");

    assertThat(run("benchmark", folder.toString())).isEqualTo(2);

    assertThat(err.toString()).contains("expected.csv", "2", "'two' in column 'k' is not a number");
  }

  @ParameterizedTest
  @EnumSource
  void aTextbookModelRepeatsAndGetsAPlanThatMorePoliciesDoNotWorsen(Textbook.Kind kind) {
    Problem problem = kind.problem(5, 1);
    double one = Bench.solve(problem, Options.policies(1)).objective().orElseThrow();
    Result two = Bench.solve(problem, Options.policies(2).withNodeLimit(100));

    assertThat(kind.problem(5, 1).rows()).isEqualTo(problem.rows());
    assertThat(two.objective().orElseThrow()).isLessThanOrEqualTo(one + 1e-6 * Math.abs(one));
  }
}
