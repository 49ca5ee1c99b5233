package io.kadapt.internal.milp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ImpliedBoundsTest {
  private static final int COLUMNS = 4;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  @Test
  void theyCutOffNoPointWhoseIntegersAreWhole() {
    int added = 0;
    for (long seed = 0; seed < 3000; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Milp milp = draw(random);
      Milp tight = milp.copy();
      ImpliedBounds implied = new ImpliedBounds(milp, COLUMNS);
      for (int trial = 0; trial < 10; trial++) {
        added += implied.addViolated(tight, random.doubles(COLUMNS, 0, 1.5).toArray());
      }
      // Halves from -1 to 2 in each column.
      for (int code = 0; code < 7 * 7 * 7 * 7 && tight.rows() > milp.rows(); code++) {
        double[] point = new double[COLUMNS];
        for (int j = 0, rest = code; j < COLUMNS; j++, rest /= 7) {
          point[j] = (rest % 7) / 2.0 - 1;
        }
        if (admits(milp, point)) {
          assertThat(admits(tight, point)).as("seed %d", seed).isTrue();
        }
      }
    }
    assertThat(added).isGreaterThan(100);
  }

  @Test
  void aBoundThatIsStatedOrThatRestsOnATinyCoefficientIsLeftOut() {
    Milp milp = new Milp();
    IntStream.range(0, COLUMNS).forEach(j -> milp.addColumn(0, 1, true, 0));
    row(milp, -INFINITY, 0, -10, 3, 4, 1e-7);
    row(milp, 0, INFINITY, 1, -1, 0, 0);
    Milp tight = milp.copy();

    ImpliedBounds implied = new ImpliedBounds(milp, COLUMNS);

    assertThat(implied.indicators()).containsExactly(0);
    assertThat(implied.addViolated(tight, new double[] {0.5, 1, 1, 1})).isEqualTo(1);
    assertThat(tight.activity(2, new double[] {0.5, 0, 1, 0})).isEqualTo(0.5);
  }

  private static Milp draw(SplittableRandom random) {
    Milp milp = new Milp();
    for (int j = 0; j < COLUMNS; j++) {
      milp.addColumn(
          random.nextInt(8) == 0 ? -1 : 0,
          random.nextInt(4) == 0 ? 2 : 1,
          random.nextInt(4) > 0,
          0);
    }
    for (int i = 0; i < 2; i++) {
      double unit = Math.scalb(random.nextBoolean() ? 1.0 : -1.0, random.nextInt(-30, 30));
      double[] values = random.ints(COLUMNS, -1, 4).mapToDouble(v -> v * unit).toArray();
      values[random.nextInt(COLUMNS)] = -unit * random.nextInt(1, 8);
      double side = random.nextInt(4) == 0 ? unit : 0;
      int relation = random.nextInt(3);
      row(milp, relation == 0 ? -INFINITY : side, relation == 1 ? INFINITY : side, values);
    }
    return milp;
  }

  private static void row(Milp milp, double low, double high, double... values) {
    IntStream.range(0, values.length).forEach(j -> milp.addEntry(j, values[j]));
    milp.endRow(low, high);
  }

  private static boolean admits(Milp milp, double[] point) {
    return IntStream.range(0, COLUMNS)
            .allMatch(
                j ->
                    point[j] >= milp.lower(j)
                        && point[j] <= milp.upper(j)
                        && (!milp.integer(j) || point[j] == Math.rint(point[j])))
        && IntStream.range(0, milp.rows())
            .allMatch(
                i ->
                    milp.activity(i, point) >= milp.rowLower(i)
                        && milp.activity(i, point) <= milp.rowUpper(i));
  }
}
