package io.kadapt.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.Backend;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Stop;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SetPointsTest {
  /** A linear function has the same maximum over the list as a program finds over the set. */
  @Test
  void theListHoldsEveryExtremePointOfRandomSetsInAwkwardUnits() {
    for (long seed = 0; seed < 200; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Region set = Model.of(draw(random)).set().region();
      List<double[]> points = set.points(Stop.NEVER).orElseThrow();
      assertThat(points).as("seed %d", seed).allMatch(point -> set.contains(point, 1e-9));
      for (int i = 0; i < 20; i++) {
        Milp milp = set.toMilp();
        IntStream.range(0, set.size()).forEach(p -> milp.setCost(p, random.nextDouble(-1, 1)));
        double least =
            new HandOver(Backends.library(Backend.AUTO))
                .solve(milp, Double.POSITIVE_INFINITY, Stop.NEVER)
                .objective();
        assertThat(points.stream().mapToDouble(milp::objective).min().orElseThrow())
            .as("seed %d", seed)
            .isCloseTo(least, within(1e-7));
      }
    }
  }

  /** Budgets, whole or not, and general rows, all of which hold at zero. */
  private static Problem draw(SplittableRandom random) {
    Problem.Builder builder = Problem.builder();
    double[] unit =
        random
            .doubles(random.nextInt(2, 7), -4, 6)
            .map(e -> random.nextInt(4) == 0 ? 1 : Math.pow(10, e))
            .toArray();
    List<Parameter> z =
        IntStream.range(0, unit.length)
            .mapToObj(
                p ->
                    builder.parameter(
                        "z" + p,
                        new Domain(random.nextInt(4) == 0 ? -unit[p] : 0, unit[p], unit[p] == 1)))
            .toList();
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      boolean budget = random.nextBoolean();
      Expression left = Expression.sum();
      z.forEach(p -> left.plus((budget ? 1 : random.nextInt(-2, 3)) / unit[p.index()], p));
      boolean flat = random.nextInt(6) == 0;
      builder.setRow(
          "s" + i,
          left,
          flat ? Relation.EQUAL : Relation.AT_MOST,
          flat ? 0 : random.nextInt(1, 6) / 2.0);
    }
    return builder.build();
  }
}
