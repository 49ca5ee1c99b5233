package io.kadapt.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class MultiplesTest {
  private static double step(double... coefficients) {
    return Arrays.stream(coefficients).reduce(0, Multiples::step);
  }

  @Test
  void aLimitIsRoundedToTheCommonStep() {
    assertThat(Multiples.atMost(-2.31, step(-1, -1, -1), 1e-4)).isEqualTo(-3);
    assertThat(Multiples.atMost(10.9, step(6, -9, 0), 1e-4)).isEqualTo(9);
    assertThat(Multiples.atMost(0.7, step(0.25, 0.5), 1e-4)).isEqualTo(0.5);
  }

  @Test
  void aLimitStaysWhereRoundingCouldLoseAPolicy() {
    assertThat(Multiples.atMost(2.99995, 1, 1e-4)).isEqualTo(2.99995);
    assertThat(Multiples.atMost(0.35, step(0.1, 0.3), 1e-4)).isEqualTo(0.35);
    assertThat(Multiples.atMost(2.5, Multiples.step(Multiples.NONE, 1), 1e-4)).isEqualTo(2.5);
    assertThat(Multiples.atMost(2.5, step(), 1e-4)).isEqualTo(2.5);
  }

  @Test
  void noWholePointIsLostInAnyUnits() {
    SplittableRandom random = new SplittableRandom(1);
    int rounded = 0;
    for (int trial = 0; trial < 2000; trial++) {
      double unit = trial % 2 == 0 ? Math.scalb(1.0, random.nextInt(-9, 9)) : random.nextDouble();
      double a = unit * random.nextInt(-6, 7);
      double b = unit * random.nextInt(-6, 7);
      double limit = unit * random.nextDouble(-20, 20);
      double tighter = Multiples.atMost(limit, step(a, b), 1e-4 * unit);
      rounded += tighter < limit ? 1 : 0;
      for (int code = 0; code < 81; code++) {
        int x = code % 9 - 4;
        int y = code / 9 - 4;
        assertThat(a * x + b * y <= tighter + 1e-12 * unit).isEqualTo(a * x + b * y <= limit);
      }
    }
    assertThat(rounded).isGreaterThan(1000);
  }
}
