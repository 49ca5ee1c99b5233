package io.kadapt.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import io.kadapt.oracle.Stated;
import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.text.NumberFormat;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as spreadsheets save them: with marks for thousands, totals and probabilities. */
class SavedTablesTest {
  private static final Problem PROBLEM = Stated.problem("uncertain a b real 0 9");
  private static final String DAYS = "day,a,b~d1,1300,21~d2,870,45~d3,2600,13";

  private static TableFile read(String lines) {
    return TableReader.read(new Text("days.csv", lines.replace('~', '\n')), PROBLEM);
  }

  private static double[] values(String lines) {
    ScenarioTable table = read(lines).table();
    return IntStream.range(0, table.size())
        .mapToObj(table::values)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        DAYS,
        "decimal=comma;;~day;a;b~d1;1.300;21~d2;870;45~d3;2.600;13",
        "day;a;b~d1;1.300;21,0~d2;870;45~d3;2.600;13",
        "day;a;b~d1;1,300.0;21~d2;870;45~d3;2,600;13",
        "day,a,b~d1,\"1,300\",21~d2,870,45~d3,\"2,600\",13",
        "day\ta\tb~d1\t1 300\t21~d2\t870\t45~d3\t2\u202f600,00\t13",
        "day;a;b~d1;1'300;21~d2;$870;45~d3;2\u2019600.00 \u20ac;13",
        DAYS + "~,4770,79",
        DAYS + "~,1590,26.33",
        DAYS + "~Total,4770,~Average,1590,26",
        DAYS + "~Summe 2026:,4771,79",
        "day,a,b~Total,4770,79~d1,1300,21~d2,870,45~d3,2600,13",
        "day,a,b~d1,1300,21~d2,870,45~Subtotal,2170,66~d3,2600,13~Total,4770,79",
        "day,a,b,weight~d1,1300,21,1~d2,870,45,2~d3,2600,13,1~Mean,1410,31,"
      })
  void aSavedTableGivesTheCleanOne(String lines) {
    assertThat(values(lines)).containsExactly(1300, 21, 870, 45, 2600, 13);
  }

  @Test
  void everyLocalesNumbersAreReadRightOrRefused() {
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    Locale[] locales = NumberFormat.getAvailableLocales();
    for (Locale locale : locales) {
      NumberFormat format = NumberFormat.getInstance(locale);
      int decimals = random.nextInt(4);
      double[] expected = new double[8];
      StringBuilder lines = new StringBuilder("a;b");
      for (int i = 0; i < expected.length; i++) {
        long digits = random.nextLong(1, (long) Math.pow(10, decimals + (i < 2 ? 3 : 4 + i % 4)));
        expected[i] = BigDecimal.valueOf(digits, decimals).doubleValue();
        lines.append(i % 2 == 0 ? "~" : ";").append(format.format(expected[i]));
      }
      try {
        assertThat(values(lines.toString())).as(locale + " " + lines).containsExactly(expected);
      } catch (InvalidInputException e) {
        refused++;
      }
    }
    assertThat(refused).isLessThan(locales.length / 10);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "a;b~1.300;21~870;45 | line 2: '1.300' under 'a' could be 1300 or 1.3: put the line 'decimal=comma'",
        "a;b~1,300;21~870;45 | line 2: '1,300' under 'a' could be 1.3 or 1300",
        "a,b~1.300,21~870,45 | line 2: '1.300' under 'a' could be",
        "a\tb~1.325\t21~870\t45 | line 2: '1.325' under 'a' could be",
        "a;b~1.325;2,5~3.5;45 | line 2: '1.325' under 'a' could be",
        "decimal=comma~a;b~1.5;2 | line 3: '1.5' under 'a' does not have the decimal mark",
        "a;b~1,325;2.5 | line 2: '1,325' under 'a' could be",
        "decimal=dot~a,b~1,2 | line 1: 'decimal=dot' must be",
        "a;b~1.30.0;2 | '1.30.0' under 'a' is not a plain number",
        "a;b~12 34;2 | '12 34' under 'a' is not a plain number",
        "a,b~5%,1~7,1 | line 3: '7' under 'a' has no percent sign",
        "a,b,Anteil~1,2,30%~5,1,70% | the column 'Anteil' adds up to 100%",
        "a,b,weight,probability~1,2,1,1 | both give the weights",
        "a,b~1300,21~870,45~2600,13~4770,79 | line 5: the row without a label is the sum of 3",
        "a,b~4770,79~1300,21~870,45~2600,13 | line 2: the row without a label is the sum of 3",
        "a,b~1300,21~870,45~2600,13~4770,79~1590,26.3 | line 5: the row without a label is the sum",
        "day,a,b~Mon,1300,21~Tue,870,45~Wed,2600,13~Keskiarvo,1590,26.3 | 'Keskiarvo' is the mean",
        DAYS + "~All days,4770,79 | line 5: the row 'All days' is the sum of 3 other rows",
        DAYS + "~2026,4770,79 | 'totals=none'",
        DAYS + "~Total,4000,79 | line 5: the row 'Total' seems to sum up",
        DAYS + "~Total,4770,79~Max,2600,45 | line 6: the row 'Max' stands below a total",
        "label,a,b~0,1300,21~1,870,45~Total,2170,66 | line 4: the row 'Total' is the sum"
      })
  void anAmbiguousTableIsRefusedWithTheCellAndTheWay(String lines, String cause) {
    assertThatThrownBy(() -> read(lines))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        DAYS + "~d4,4770,79",
        DAYS + "~d4,1590,26",
        "totals=none~" + DAYS + "~Total,4770,79",
        "label,a,b~0,1300.0,21.0~1,870.0,45.0~2,2600.0,13.0~3,4770.0,79.0",
        "day,a,b,weight~low,1300,21,1~dry,870,45,1~wet,2600,13,1~all,4770,79,1",
        "day,a,b,prob~low,1300,21,.2~dry,870,45,.2~wet,2600,13,.1~all,4770,79,.5",
        "a,b~0,0~2,1~-1,2~-1,-3",
        "day,a,b~low,100,150~usual,200,450~high,300,750~base,200,450",
        "a,b~0,0~1,0~0,1~1,1",
        "day,a,b~none,0,0~east,50,0~west,0,70~Total outage,50,70",
        "day,a,b~base,1590,26~low,1300,21~dry,870,45~wet,2600,12"
      })
  void aScenarioMayEqualTheSumOrTheMeanOfTheOthers(String lines) {
    assertThat(read(lines).table().size()).isEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b~1.125,2~3,4",
        "a,b~1.125,2.000~3.000,4.000",
        "a\tb~1.125\t2.000~3.000\t4.000",
        "a;b~1,125;2~3;4",
        "a;b~1.125;2.0~3;4",
        "a;b~1,125;2.0~3,0;4",
        "a,b,humidity,probability~112.5%,200%,40%,low~300%,400%,80%,high"
      })
  void threeDecimalsStayDecimals(String lines) {
    assertThat(values(lines)).containsExactly(1.125, 2, 3, 4);
  }

  @Test
  void randomDaysAreSeldomTakenForTotalsAndTheirTotalIsAlwaysFound() {
    SplittableRandom random = new SplittableRandom(2);
    int refused = 0;
    for (int trial = 0; trial < 2000; trial++) {
      StringBuilder lines = new StringBuilder("a,b");
      int rows = random.nextInt(3, 30);
      int[] sums = new int[2];
      for (int i = 0; i < 2 * rows; i++) {
        int value = random.nextInt(1, trial % 2 == 0 ? 10 : 300);
        sums[i % 2] += value;
        lines.append(i % 2 == 0 ? "~" : ",").append(value);
      }
      try {
        assertThat(read(lines.toString()).table().size()).isEqualTo(rows);
      } catch (InvalidInputException e) {
        refused++;
      }
      assertThatThrownBy(() -> read(lines + "~" + sums[0] + "," + sums[1]))
          .hasMessageContaining("totals=none");
    }
    assertThat(refused).isLessThan(10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a,b,probability~1,2,7.3%~5,1,92.7%", "a;b;Prob (%)~1;2;0,073~5;1;92,7 %"})
  void probabilitiesAreWeights(String lines) {
    ScenarioTable table = read(lines).table();
    assertThat(List.of(table.weight(0), table.weight(1))).containsExactly(0.073, 0.927);
  }

  @Test
  void whatWasAssumedIsSaid() {
    assertThat(read(DAYS + "~,4770,79").understood()).contains("3 rows", "line 5", "left out");
    assertThat(read(DAYS + "~d4,4770,79").understood()).contains("taken as a scenario");
    assertThat(read("a,b~1.125,2~3,4").understood()).contains("'1.125' is 1.125");
    assertThat(read("a,b,probability~1,2,0.5").understood()).contains("add up to 0.5");
  }

  @Test
  void aColumnCalledTimeIsNoSmpsFile() {
    byte[] bytes = "TIME ,a,b\nPERIODS,1,2\n x,3,5\n".getBytes(UTF_8);
    Text text = Text.read("days.csv", () -> new ByteArrayInputStream(bytes));
    assertThat(TableReader.read(text, PROBLEM).table().size()).isEqualTo(2);
  }
}
