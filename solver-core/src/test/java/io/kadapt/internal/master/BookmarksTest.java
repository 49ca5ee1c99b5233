package io.kadapt.internal.master;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.kadapt.internal.Samples;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A search that resumes from bookmarks against one that starts afresh each time. */
class BookmarksTest {
  private static final double NONE = 1e6;

  @ParameterizedTest
  @CsvSource({"1, 1, false", "1, 1, true", "1e-6, 1e9, false", "1e9, 1e-6, true"})
  void resumingFindsTheSameValues(double money, double weight, boolean overload) {
    int resumed = 0;
    for (int seed = 0; seed < 12; seed++) {
      Random random = new Random(seed);
      resumed += compare(Model.of(knapsack(money, weight, overload, random)), random);
    }
    assertThat(resumed).isGreaterThan(30);
  }

  /**
   * Grows subsets while the first stage, the relief and the limit move both ways. Returns how many
   * searches took another route than the fresh one.
   */
  private static int compare(Model model, Random random) {
    BinaryStructure structure = BinaryStructure.find(model);
    FixedFirstStage stage = new FixedFirstStage(structure);
    PolicySearch fresh = new PolicySearch(structure, stage, 0, null);
    PolicySearch resuming = new PolicySearch(structure, stage, 0, new Bookmarks());
    Subset subset = null;
    int firstStage = 0;
    double relief = 0;
    int resumed = 0;
    for (int turn = 0; turn < 100; turn++) {
      if (turn % 10 == 0 || random.nextBoolean()) {
        Scenario scenario = new Scenario(Samples.scenario(model, random));
        subset = Subset.extend(turn % 10 == 0 ? null : subset, scenario);
      }
      firstStage = random.nextInt(6) == 0 ? random.nextInt(4) : firstStage;
      relief = random.nextInt(6) == 0 ? random.nextDouble() : relief;
      assertThat(stage.fix(firstStage)).isTrue();
      double least = value(structure, fresh, subset, relief, NONE);
      double limit = least + Math.abs(least) * (0.003 * random.nextDouble() - 0.0005);
      long lead = fresh.steps() - resuming.steps();

      assertThat(value(structure, resuming, subset, relief, limit))
          .isCloseTo(value(structure, fresh, subset, relief, limit), within(1e-9));

      resumed += fresh.steps() - resuming.steps() == lead ? 0 : 1;
    }
    return resumed;
  }

  private static double value(
      BinaryStructure structure, PolicySearch search, Subset subset, double relief, double limit) {
    Lines lines = new Lines(structure);
    lines.load(subset);
    search.turnTo(lines);
    PolicyList found = new PolicyList();
    search.search(search.bound(relief, structure.latePrice), limit, false, found);
    return found.size == 0 ? NONE : found.value(0, relief, structure.latePrice);
  }

  /** Profits follow weights closely, which makes the search long. */
  private static Problem knapsack(double money, double weight, boolean overload, Random random) {
    Problem.Builder builder = Problem.builder();
    List<Parameter> factors = new ArrayList<>();
    for (int f = 0; f < 3; f++) {
      factors.add(builder.parameter("factor" + f, Domain.real(-1, 1)));
    }
    Expression profit = Expression.sum();
    Expression load = Expression.sum();
    for (int i = 0; i < 16; i++) {
      Variable item =
          builder.variable("item" + i, i < 2 ? Stage.FIRST : Stage.SECOND, Domain.BINARY);
      double size = 1 + random.nextDouble();
      profit.plus(money * (size + 0.1 * random.nextDouble()), item);
      load.plus(weight * size, item);
      for (Parameter factor : factors) {
        profit.plus(0.05 * money * random.nextGaussian(), factor, item);
        load.plus(0.05 * weight * random.nextGaussian(), factor, item);
      }
    }
    if (overload) {
      Variable extra = builder.variable("overload", Stage.SECOND, Domain.NON_NEGATIVE);
      profit.plus(-3 * money, extra);
      load.plus(-weight, extra);
    }
    builder.row("capacity", load, Relation.AT_MOST, 12 * weight);
    return builder.objective(Sense.MAXIMISE, profit).build();
  }
}
