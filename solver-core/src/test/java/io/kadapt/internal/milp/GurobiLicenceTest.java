package io.kadapt.internal.milp;

import static org.assertj.core.api.Assertions.assertThat;

import com.gurobi.gurobi.GRB;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GurobiLicenceTest {
  private final GurobiLicence licence =
      new GurobiLicence(
          Map.of(
              "GRB_WLSACCESSID", "access-1",
              "GRB_WLSSECRET", " hush \n",
              "GRB_LICENSEID", "4711",
              "GRB_TOKENSERVER", "tokens.example",
              "GRB_TSPORT", "41954",
              "GRB_SERVERPASSWORD", "sesame"));

  @Test
  void everySettingIsAParameterThatGurobiKnows() {
    List<String> known =
        Stream.concat(Arrays.stream(GRB.StringParam.values()), Arrays.stream(GRB.IntParam.values()))
            .map(Enum::name)
            .toList();
    assertThat(licence.parameters()).hasSize(6).containsEntry("WLSSecret", "hush");
    assertThat(known).containsAll(licence.parameters().keySet());
  }

  @Test
  void aBlankVariableLeavesTheLicenceFileInCharge() {
    assertThat(new GurobiLicence(Map.of("GRB_TOKENSERVER", " ")).parameters()).isEmpty();
  }

  @Test
  void aVariableOrAFileInTheHomeFolderIsWorthATry(@TempDir Path home) throws IOException {
    assertThat(GurobiLicence.mayExist(Map.of("GRB_LICENSE_FILE", "x"), home.toString())).isTrue();
    Files.createFile(home.resolve("gurobi.lic"));
    assertThat(GurobiLicence.mayExist(Map.of(), home.toString())).isTrue();
  }

  @Test
  void messagesHideSecretsAndWhatLooksLikeOne() {
    String leak =
        "access-1, hush, 4711, sesame, 00000000-1111-2222-3333-444444444444 at tokens.example";
    for (int code : new int[] {GRB.Error.NO_LICENSE, GRB.Error.NETWORK, GRB.Error.INTERNAL}) {
      assertThat(licence.failure(code, leak))
          .hasMessageContaining(code + ": ***, ***, ***, ***, *** at tokens.example")
          .hasNoCause();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10009 | true | Request denied: use limit (1) exceeded",
        "10009 | true | All tokens currently in use",
        "10030 | true | Overage for too long, 4 active sessions and over the baseline for 34 minutes",
        "10023 | true | ",
        "10009 | false | License expired 2015-04-01",
        "10009 | false | Failed to connect to token server",
        "10010 | false | Model too large for size-limited license",
        "10030 | false | "
      })
  void aServerWithoutAFreeSeatIsToldFromABadLicence(int code, boolean busy, String message) {
    assertThat(licence.refusal(code, message))
        .isInstanceOf(busy ? Seats.BusyException.class : InvalidInputException.class);
  }

  @Test
  void licenceErrorsAreTheUsersToFixAndSayHow() {
    assertThat(licence.failure(GRB.Error.NO_LICENSE, null))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("GRB_LICENSE_FILE", "auto and scip");
    assertThat(licence.failure(GRB.Error.SIZE_LIMIT_EXCEEDED, ""))
        .hasMessageContaining("too large for this Gurobi licence");
    assertThat(licence.failure(GRB.Error.NETWORK, "")).hasMessageContaining("licence server");
    assertThat(licence.failure(GRB.Error.INTERNAL, "")).isInstanceOf(IllegalStateException.class);
  }
}
