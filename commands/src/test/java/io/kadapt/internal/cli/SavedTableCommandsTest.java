package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the commands make of files that spreadsheets and other solvers save. */
class SavedTableCommandsTest extends CommandLineTestBase {
  private static final String MODEL = "TMP/m.lp --uncertain need --second-stage ship";

  @BeforeEach
  void saveTheFiles() throws IOException {
    save("m.lp", "min\n stock + 2 ship\nst\n a: ship - stock <= 0\n b: ship - need >= 0\nend\n");
    save("plan.json", "{\"firstStage\": {\"stock\": 3000}, \"replan\": true}");
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("days.xlsx")))) {
      zip.putNextEntry(new ZipEntry("xl/workbook.xml"));
    }
    Files.createDirectory(folder.resolve("farm"));
    save("farm/f.cor", "NAME F\nROWS\n N cost\nCOLUMNS\n x cost 1\n z cost 1\nENDATA\n");
    save("farm/f.mps", "NAME F\nROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA\n");
    save("farm/f.tim", "TIME F\nPERIODS IMPLICIT\n x cost ONE\nENDATA\n");
    save("farm/f.sto", "* yields\nSTOCH F\nINDEP DISCRETE\n RHS r 1 0.5\nENDATA\n");
    save("farm/f.smps", "f.cor\nf.tim\nf.sto\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "day,need~d1,1100~d2,700~d3,3000 | 6200",
        "decimal=comma~day;need~1.3.2026;1.100~2.3.2026;700~3.3.2026;3.000 | 6200",
        "day,need~d1,1100~d2,700~d3,3000~,4800 | 6200",
        "day,need,probability~d1,1100,10%~d2,700,85%~d3,3000,5% | 4710"
      })
  void everyCommandGetsTheCleanTable(String lines, double mean) throws IOException {
    save("days.csv", lines.replace('~', '\n'));
    String over = " --scenarios TMP/days.csv --risk mean --json";
    for (String command : new String[] {"solve %s -k any", "check %s TMP/plan.json"}) {
      assertThat(kadapt(command.formatted(MODEL) + over).json().get("objective").asDouble())
          .isCloseTo(mean, within(1e-6));
    }
    Run simulated = kadapt("simulate " + MODEL + " TMP/days.csv TMP/plan.json --json");
    assertThat(simulated.json().get(0).get("mean").asDouble()).isCloseTo(mean, within(1e-6));
    assertThat(kadapt("choose " + MODEL + " TMP/plan.json TMP/days.csv").out())
        .hasLineCount(4)
        .contains(",5200,", ",4400,", ",9000,");
  }

  @ParameterizedTest
  @CsvSource({
    "solve MODEL -k 1 --scenarios TMP/days.xlsx, an Excel workbook",
    "choose MODEL TMP/plan.json TMP/days.xlsx, an Excel workbook",
    "simulate MODEL TMP/days.xlsx TMP/plan.json, an Excel workbook",
    "solve TMP/days.xlsx -k 1, an Excel workbook",
    "solve TMP/farm -k 1, an SMPS file",
    "solve TMP/farm/f.cor -k 1, an SMPS file",
    "solve TMP/farm/f.mps -k 1, an SMPS file",
    "solve TMP/farm/f.tim -k 1, an SMPS file",
    "solve TMP/farm/f.smps -k 1 --uncertain z, an SMPS file",
    "solve MODEL -k 1 --scenarios TMP/farm/f.sto, an SMPS file",
    "choose MODEL TMP/plan.json TMP/farm/f.cor, an SMPS file"
  })
  void anotherFormatIsRefusedAsWhatItIs(String command, String kind) {
    Run run = kadapt(command.replace("MODEL", MODEL));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(kind);
  }

  @Test
  void aCoreFileWithRolesIsPlainMps() throws IOException {
    save("days.csv", "z\n1\n4\n");
    Run run = kadapt("solve TMP/farm/f.cor --uncertain z --scenarios TMP/days.csv -k 1 --json");
    assertThat(run.json().get("objective").asDouble()).isCloseTo(4, within(1e-9));
  }
}
