package io.kadapt.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import io.kadapt.oracle.Stated;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableReaderTest {
  private static final Problem PYOMO = Stated.problem("uncertain d(1) d(2_a) real 0 9");

  private static Text text(String lines) {
    return new Text("days.csv", lines.replace('~', '\n'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "d(1),d(2_a)~1.5,0~1,-4",
        "\"d[2,a]\",d[1]~0,1.5~-4,1~~",
        ",date,d[1],\"d[2, 'a']\"~0,2024-01-01,1.5,0.0~1,2024-01-02,1.0,-4.0",
        "Unnamed: 0,index,d_1,d_2_a~0,0,15e-1,False~1,1,True,\u22124",
        "Past demand;;~~Day;D[1];D[2,a]~Mon;1,5;0~;;~Tue;1;-4",
        "sep=;~d[1];d[2,a]~1,5;0~1;-4",
        "d[1]\td[2,a]\t~1.5\t0\t~1\t-4\t"
      })
  void aTableIsReadAsToolsWriteIt(String lines) {
    ScenarioTable table = TableReader.read(text(lines), PYOMO).table();
    assertThat(table.size()).isEqualTo(2);
    assertThat(table.values(0)).containsExactly(1.5, 0);
    assertThat(table.values(1)).containsExactly(1, -4);
  }

  @Test
  void rowsKeepTheirLineLabelAndWeight() {
    TableFile file = TableReader.read(text("day,Weight,d[1],d(2_a)~Mon,3,1,0~~Tue,1,5,8"), PYOMO);
    assertThat(file.table().line(1)).isEqualTo(4);
    assertThat(file.table().label(1)).isEqualTo("Tue");
    assertThat(file.table().mean()).isEqualTo(Map.of("d(1)", 2.0, "d(2_a)", 2.0));
    assertThat(file.understood()).contains("2 rows", "with weights", "'day'", "'d[1]'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "d[1]~1 | none for 'd(2_a)'",
        "d[1],d(2_a)~1,2~3, | line 3: the cell under 'd(2_a)' is empty",
        "d[1],d(2_a)~1,NaN | 'NaN' under 'd(2_a)'",
        "d[-1],d(2_a)~1,2 | no parameter 'd[-1]'",
        "d[1],d_1,d(2_a)~1,1,2 | appears twice",
        "d[1],d(2_a),weights~1,2,3 | no parameter 'weights'",
        "d[1],d(2_a),weight~1,2,-1 | line 2: the weight '-1' is negative",
        "d[1],d(2_a),weight~1,2,0 | days.csv: the table's weights",
        "d[1],d(2_a) | no rows",
        "day,d[1],d(2_a)~Mon,1,2~Total,1,2 | line 3: the row 'Total'",
        "1,2~3,4 | no parameter '1'"
      })
  void aDoubtfulTableIsRefused(String lines, String cause) {
    assertThatThrownBy(() -> TableReader.read(text(lines), PYOMO))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void anAmbiguousHeadingIsRefusedButAnExactOneIsNot() {
    Problem twins = Stated.problem("uncertain d(1) d_1 real 0 9");
    assertThat(TableReader.read(text("d_1,d[1]~1,2"), twins).table().values(0))
        .containsExactly(2, 1);
    assertThatThrownBy(() -> TableReader.read(text("d[1]~1"), twins))
        .hasMessageContaining("could be 'd(1)' or 'd_1'");
  }

  @Test
  void forChooseAMissingColumnIsZero() {
    TableFile file = TableReader.readPartial(text("weight,d[1]~heavy,3"), PYOMO);
    assertThat(file.table().values(0)).containsExactly(3, 0);
    assertThat(file.missing()).containsExactly("d(2_a)");
    assertThat(file.labels()).containsExactly(List.of("heavy"));
  }

  @Test
  void tooManyRowsAreRefusedBeforeTheyAreParsed() {
    Text huge = text("d[1],d(2_a)~" + "x~".repeat(TableReader.MOST_ROWS + 1));
    assertThatThrownBy(() -> TableReader.read(huge, PYOMO)).hasMessageContaining("over the limit");
  }

  private static List<String> matched(String pattern) {
    String model = "min\n x + d(1) + d(2_a) + d_max(1) + e(1) + e_1\nst\n r: x >= 1\nend\n";
    return OneFile.readWithAnySet(new Text("m.lp", model), List.of(pattern), List.of())
        .problem()
        .parameters()
        .stream()
        .map(Parameter::name)
        .toList();
  }

  @Test
  void aPatternFindsNamesInTheFilesOwnSpelling() {
    assertThat(matched("d[*]")).containsExactly("d(1)", "d(2_a)");
    assertThat(matched("d[2,a],e(1)")).containsExactly("d(2_a)", "e(1)");
    assertThatThrownBy(() -> matched("e[1]")).hasMessageContaining("could be 'e(1)' or 'e_1'");
  }
}
