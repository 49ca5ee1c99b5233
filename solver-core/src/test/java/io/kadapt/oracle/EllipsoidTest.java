package io.kadapt.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.ProblemFiles;
import io.kadapt.Recourse;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.StoppedBy;
import io.kadapt.internal.format.OneFile;
import io.kadapt.internal.format.Text;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ellipsoids against plane geometry and against closed forms. */
class EllipsoidTest {
  private static final double CLOSE = 1e-5;
  private static final double ROW_TOLERANCE = 1.1e-4;

  /** The objective and the rows, over the rest of an LP file whose parameters are z1 and z2. */
  private static final String COVER =
      """
      Minimize
       y1 + y2
      Subject To
       one: y1 - z1 >= 0
       two: y2 - z2 >= 0
       %s
      Bounds
       y1 free
       y2 free
       z1 free
       z2 free
       %s
      End
      """;

  private static Problem cover(String rows, String bounds) {
    return OneFile.read(
            new Text("cover.lp", COVER.formatted(rows, bounds)), List.of("z*"), List.of("y*"))
        .problem();
  }

  private static double optimum(Problem problem, Options options) {
    Result result = Kadapt.solve(problem, options);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Kadapt.check(problem, result.plan().orElseThrow()).robust()).isTrue();
    return result.objective().orElseThrow();
  }

  @Test
  void tinyProblemsAgreeWithPlaneGeometry() {
    LongRun.requireNoneWrongAndFewUnproved(300, seed -> solve(new Disc(seed), seed));
  }

  private static StoppedBy solve(Disc disc, long seed) {
    Plan any = disc.anyPlan();
    requireWorstCase(
        disc, any, Kadapt.check(disc.problem, any).objective().orElse(Double.POSITIVE_INFINITY));
    Options options =
        Options.policies(disc.k)
            .withSeed(seed)
            .withNodeLimit(3000)
            .withLocalSearch(seed % 5 > 0)
            .withBackend(seed % 25 == 0 ? Backend.SCIP : Backend.AUTO);
    Result result = Kadapt.solve(disc.problem, options);
    double optimum = disc.optimum(0);
    assertThat(result.notes())
        .noneMatch(note -> note.contains("beat a bound") || note.contains("rejected"));
    result.bound().ifPresent(bound -> assertThat(bound).isLessThanOrEqualTo(optimum + CLOSE));
    result.plan().ifPresent(plan -> requireWorstCase(disc, plan, result.objective().orElseThrow()));
    if (result.stoppedBy() == StoppedBy.PROOF) {
      assertThat(result.objective().orElse(Double.POSITIVE_INFINITY))
          .isLessThanOrEqualTo(optimum + 3 * CLOSE);
    }
    return result.stoppedBy();
  }

  private static void requireWorstCase(Disc disc, Plan plan, double claimed) {
    assertThat(claimed)
        .isGreaterThanOrEqualTo(disc.worstCase(Disc.bits(plan), ROW_TOLERANCE) - CLOSE)
        .isLessThanOrEqualTo(disc.worstCase(Disc.bits(plan), 0) + CLOSE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ball: [ z1 ^ 2 + 2 z1 * z2 + 3 z2 ^ 2 ] <= 4 | | 3.8637033 | 2",
        "ball: [ - z1 ^ 2 - z2 ^ 2 ] >= -25 | z1 <= 3 | 8 | 7",
        "ball: [ z1 ^ 2 + z2 ^ 2 ] <= 25\\n cut: z1 + 2 z2 <= 5 | | 9 | 5",
        "ball: - 2000000 z1 + [ z1 ^ 2 + 4 z2 ^ 2 ] <= -999999999996 | | 1000003 | 1000002.236068",
        "ball: [ z1 ^ 2 ] <= 4\\n other: [ 1e-12 z2 ^ 2 ] <= 9e-12 | | 5 | 5",
        "bowl: z2 + [ z1 ^ 2 ] <= 4\\n floor: z2 >= 0 | | 6 | 4.25",
        "ball: [ z1 ^ 2 + 2 z1 * z2 + z2 ^ 2 ] <= 4\\n flat: z1 - 3 z2 = 0 | | 2 | 2",
        "point: [ z1 ^ 2 + z2 ^ 2 ] <= 0 | | 0 | 0"
      })
  void constantAndAffinePoliciesMeetTheirClosedForms(
      String rows, String bounds, double constant, double affine, @TempDir Path folder)
      throws IOException {
    Problem problem = cover(rows.replace("\\n", "\n"), Objects.requireNonNullElse(bounds, ""));
    Options options = Options.policies(1).withNodeLimit(1000);
    assertThat(optimum(problem, options)).isCloseTo(constant, within(2e-4 + 2e-6 * constant));
    assertThat(optimum(problem, options.withRecourse(Recourse.AFFINE)))
        .isCloseTo(affine, within(2e-4 + 2e-6 * affine));
    if (constant < 1000) {
      ProblemFiles.write(problem, folder);
      assertThat(optimum(ProblemFiles.read(folder), options)).isCloseTo(constant, within(2e-4));
    } else {
      assertThatThrownBy(() -> ProblemFiles.write(problem, folder))
          .hasMessageContaining("too far from zero");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "saddle: [ z1 ^ 2 - z2 ^ 2 ] <= 4 | 'saddle' is not convex",
        "twist: [ z1 * z2 ] <= 4 | 'twist' is not convex",
        "steep: [ z1 ^ 2 + 3 z1 * z2 + z2 ^ 2 ] <= 4 | 'steep' is not convex",
        "outside: [ z1 ^ 2 + z2 ^ 2 ] >= 4 | 'outside' is not convex",
        "circle: [ z1 ^ 2 + z2 ^ 2 ] = 4 | 'circle' is not convex",
        "strip: [ z1 ^ 2 + 2 z1 * z2 + z2 ^ 2 ] <= 4 | the quadratic row 'strip' gives it no bound",
        "ball: [ z1 ^ 2 + z2 ^ 2 ] <= -1 | the uncertainty set is empty",
        "ball: [ z1 ^ 2 + z2 ^ 2 ] <= 1\\n cut: z1 + z2 >= 1.5 | the uncertainty set is empty",
        "mixed: y1 + [ z1 ^ 2 ] <= 4 | a product of two parameters"
      })
  void aRowThatGivesNoEllipsoidIsRefusedByName(String rows, String message) {
    assertThatThrownBy(
            () -> Kadapt.solve(cover(rows.replace("\\n", "\n"), ""), Options.policies(1)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aCornerOfTheBoxIsOutsideTheSet() {
    Problem problem = cover("ball: [ z1 ^ 2 + z2 ^ 2 ] <= 25", "");
    Plan plan = new Plan(Map.of(), List.of(Map.of("y1", 5.0, "y2", 5.0)));
    assertThat(Kadapt.choose(problem, plan, Map.of("z1", 3.0, "z2", -4.0)).insideSet()).isTrue();
    assertThat(Kadapt.choose(problem, plan, Map.of("z1", 3.0, "z2", -4.01)).insideSet()).isFalse();
  }

  /** Ben-Tal and Nemirovski's example, whose optimum spreads the money evenly and is worth 1.15. */
  @Test
  void aPortfolioOfManyAssetsIsProved() {
    int n = 150;
    Problem.Builder builder = Problem.builder();
    Expression worth = Expression.sum();
    Expression spent = Expression.sum();
    List<Parameter> returns = new ArrayList<>();
    double[] means = new double[n];
    double[][] covariance = new double[n][n];
    for (int i = 0; i < n; i++) {
      Variable share = builder.variable("x" + i, Stage.FIRST, Domain.NON_NEGATIVE);
      returns.add(builder.parameter("r" + i, Domain.FREE));
      worth.plus(1, returns.get(i), share);
      spent.plus(1, share);
      means[i] = 1.15 + 0.05 * (i + 1) / n;
      covariance[i][i] = Math.pow(0.05 / 3 / n, 2) * 2 * (i + 1) * n * (n + 1);
    }
    builder
        .objective(Sense.MAXIMISE, worth)
        .row("all", spent, Relation.EQUAL, 1)
        .ellipsoid("market", returns, means, covariance, 1.5);
    assertThat(optimum(builder.build(), Options.policies(1))).isCloseTo(1.15, within(3e-6));
  }
}
