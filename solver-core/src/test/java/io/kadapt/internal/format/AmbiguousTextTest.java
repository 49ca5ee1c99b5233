package io.kadapt.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kadapt.model.InvalidInputException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text that could be misread is read rightly or refused. A tilde stands for a line break. */
class AmbiguousTextTest {
  private static final String LP =
      """
      Minimize
       cost: 3 x + 2 y
      Subject To
       need: x + y - u >= 4
      Bounds
       u <= 1
      End
      """;

  private static final String MPS =
      """
      NAME sample
      ROWS
       N other
       N name
       G SOS
      COLUMNS
       x other 7 name 3
       x SOS 1
       u SOS -1
      RHS
       B name 5
       B SOS 4
      BOUNDS
       UP BND u 1
      ENDATA
      """;

  private static String read(String content) {
    Text text =
        new Text(content.contains("COLUMNS") ? "m.mps" : "m.lp", content.replace('~', '\n'));
    return Algebra.of(OneFile.read(text, List.of("u"), List.of()).problem());
  }

  private static String edit(String content, String before, String after) {
    assertThat(content).contains(before.replace('~', '\n'));
    return content.replace(before.replace('~', '\n'), after);
  }

  /** Whatever a variable is called, and however a writer lays it out, the model is the same. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "gen",
        "general",
        "Generals",
        "integer",
        "bin",
        "binary",
        "Binaries",
        "semi",
        "semis",
        "bound",
        "Bounds",
        "st",
        "s.t.",
        "min",
        "max",
        "end",
        "End",
        "sos",
        "pwl",
        "scenario",
        "free",
        "multi",
        "subject",
        "lazy",
        "user"
      })
  void aKeywordAsANameIsReadAsANameOrRefusedByName(String word) {
    List<String> indented =
        List.of(
            "Minimize~ c: @ + y~Subject To~ r: 2 @ + y - u >= 3~Bounds~ u <= 1~Generals~ @~End",
            "Minimize~ @~Subject To~ @ + y - u >= 3~Bounds~ @ <= 7~ u <= 1~Generals~ @ y~End",
            "Minimize~ c: y + 4~ @~Subject To~ @ - u >= 3~Bounds~ @ free~ u <= 1~End",
            "min~c:~+1 @~s.t.~r:~+1 @~+1 y~-1 u~>= 0~bounds~  0 <= u <= 1~general~  @~binary~  y~end",
            "min~ c: +1 @ +1 y~st~ r: +1 @ -1 u >= 0~bounds~ u <= 1~bin~ y~gen~ @~semi~end");
    for (String layout : indented) {
      assertThat(read(layout.replace("@", word)))
          .isEqualTo(read(layout.replace("@", "VAR")).replace("VAR", word));
    }
    List<String> flat =
        List.of(
            "Minimize~c: @ + y~Subject To~r: @ - u >= 3~Bounds~ u <= 1~Generals~@~y~End",
            "Minimize~c: y~Subject To~q: y >= 1~@~+ y - u >= 3~r: @ <= 9~Bounds~u <= 1~End",
            "Minimize~c: y + 2~@~+ x~Subject To~r: @ - u >= 3~Bounds~u <= 1~End");
    for (String layout : flat) {
      String meant = read(layout.replace("@", "VAR")).replace("VAR", word);
      try {
        assertThat(read(layout.replace("@", word))).isEqualTo(meant);
      } catch (InvalidInputException e) {
        assertThat(e).hasMessageStartingWith("m.lp, line ");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Bounds | Lazy Constraints 3~ x <= 6~Bounds | : -6 + 1 x <= 0
          Bounds | Lazy Constraints~ 3 x <= 6~Bounds | : -6 + 3 x <= 0
          Minimize~ cost: | Maximize | MAXIMISE 3 x + 2 y
          Minimize~ cost: 3 x + 2 y | max x | MAXIMISE 1 x
          Subject To~ | 'st ' | need: -4
          End | Generals x y~End | y {0, Infinity}
          End | Binaries~ x~ unused~End | unused {0, 1}
          Subject To | \\* constant term = -2.5e+01 *\\~~Subject To | MINIMISE -25 + 3 x
          Minimize | Maximize~\\* constant term = 8 *\\ | MAXIMISE 8 + 3 x
          Subject To | \\ the constant term = 8 is left out~Subject To | MINIMISE 3 x
          + 2 y | + 2e1 y + 2e1 | MINIMISE 20 + 3 x + 20 y
          u <= 1 | u = 0.75 | parameter u [0.75, 0.75]
          """)
  void whatIsClearIsRead(String before, String after, String expected) {
    assertThat(read(edit(LP, before, after))).contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Bounds | Lazy Constraints 2 x <= 6~Bounds | 5 | '2' follows a heading
          Bounds | Lazy Constraints -1~ x <= 6~Bounds | 5 | follows a heading
          Bounds | User Cuts 2~ x <= 6~Bounds | 5 | follows a heading
          Subject To~ need: | Subject To 2~ | 3 | follows a heading
          Minimize~ cost: | Minimize cost~ + | 1 | 'cost' follows a heading
          End | Integer Variables~ x~End | 7 | 'Variables' follows a heading
          Bounds | Bounds: | 5 | drop the colon
          End | Binaries~ x~Genrals~ y~End | 9 | 'Genrals' is neither
          End | Binaries~x~int~y~End | 9 | 'int' is neither
          u <= 1 | u <= 1~ bin <= 4~Generals~bin~x | 9 | the variable 'bin'
          End | Generals~ x, y~End | 8 | 'x,' would be read as one name
          End | Generals~ x,y~End | 8 | one name
          2 y | 2 y; | 2 | one name
          3 x + 2 y | 3 (x + y) | 2 | one name
          3 x + 2 y | 3(x+y) | 2 | one name
          3 x | x/2 | 2 | write a coefficient
          3 x | −x | 2 | one name
          u >= 4 | u!=4 | 4 | one name
          - u >= 4 | - u + 2e1 >= 4~ e1 <= 3 | 4 | the variable 'e1'
          >= 4 | >= 4~ x <= inf~ x + inf <= 3 | 5 | the variable 'inf'
          u <= 1 | 0 <= u >= 1 | 6 | two signs
          + 2 y | + 2 y + 5~\\* constant term = 5 *\\ | 3 | both in its sum
          + 2 y | + 2 y~\\* constant term = 1,5 *\\ | 3 | comma
          Minimize~ cost: 3 x | \\ LP format - for model browsing.~Minimize~ 3 a-b | 3 | Gurobi
          """)
  void whatIsUnclearIsRefusedByLine(String before, String after, int line, String cause) {
    assertThatThrownBy(() -> read(edit(LP, before, after)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("m.lp, line " + line)
        .hasMessageContaining(cause);
  }

  @Test
  void aRowOfMpsMayBeNamedLikeASection() {
    assertThat(read(edit(MPS, "ROWS", "OBJNAME~ name~ROWS"))).contains("MINIMISE -5 + 3 x");
    assertThat(read(edit(MPS, " B SOS 4", "SOS 4"))).contains("SOS: -4");
  }

  @Test
  void glpkWritesTheConstantOfMpsWithItsOwnSign() {
    assertThat(read("* Format:     Free MPS~" + edit(MPS, "ROWS", "OBJNAME name~ROWS")))
        .contains("MINIMISE 5 + 3 x");
  }

  @Test
  void rightSidesOnTheirHeadingsLineAreNoColumn() {
    assertThatThrownBy(() -> read(edit(MPS, "RHS~ B name 5~ B", "RHS")))
        .hasMessageContaining("'RHS' would be read as a column");
  }
}
