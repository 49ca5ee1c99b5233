package io.kadapt.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kadapt.model.InvalidInputException;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;

/** Refuses by name the formats that people mistake for ours. */
public final class ForeignFiles {
  /** Enough for a zip archive's first entries, and for its directory at the end. */
  private static final int GLIMPSE = 1 << 16;

  private static final Pattern SMPS_NAME =
      Pattern.compile("(?is).*\\.(smps|core?|time?|sto|stoch)(\\.gz)?");

  /** The first two sections of a time file or a stoch file. */
  private static final Pattern SMPS_START =
      Pattern.compile(
          "(?i)(TIME|STOCH|NAME)(\\s.*)?\\n(PERIODS|INDEP|BLOCKS|SCENARIOS)(\\s.*)?\\n\\s.*");

  private ForeignFiles() {}

  static void refuseWorkbook(String name, byte[] bytes) {
    int length = Math.min(bytes.length, GLIMPSE);
    String head = new String(bytes, 0, length, ISO_8859_1);
    String kind;
    if (head.startsWith("PK\3\4")) {
      String entries = head + new String(bytes, bytes.length - length, length, ISO_8859_1);
      if (entries.contains("xl/workbook")) {
        kind = "an Excel workbook";
      } else if (entries.contains("opendocument.spreadsheet")) {
        kind = "an OpenDocument workbook";
      } else {
        throw new InvalidInputException(name + ": this is a zip archive: unpack it first");
      }
    } else if (head.startsWith("\320\317\021\340")) {
      kind = "an Excel workbook, or another Office file";
    } else if (head.contains("<Workbook") && head.contains("microsoft-com:office:spreadsheet")) {
      kind = "an Excel workbook";
    } else {
      return;
    }
    throw new InvalidInputException(
        name + ": this is " + kind + ", which kadapt does not read: save the sheet as CSV");
  }

  /** A core file is plain MPS, and may be read as that. */
  static void refuseSmps(Text file) {
    List<String> start =
        file.content()
            .lines()
            .filter(line -> !line.isBlank() && !line.startsWith("*"))
            .limit(3)
            .toList();
    if (SMPS_START.matcher(String.join("\n", start)).matches()
        || file.name().matches("(?is).*\\.smps(\\.gz)?")) {
      throw smps(file.name() + ": this is an SMPS file");
    }
  }

  /** For a file that was expected to be anything but MPS. */
  static void refuseCore(Text file) {
    if (SMPS_NAME.matcher(file.name()).matches() && file.content().contains("\nENDATA")) {
      throw smps(file.name() + ": this is an SMPS file");
    }
  }

  /** For a place in which no problem of ours was found. */
  public static void refuseSmps(String place, Collection<String> files) {
    for (String file : files) {
      if (SMPS_NAME.matcher(file).matches()) {
        throw smps(place + ": " + file + " is an SMPS file");
      }
    }
  }

  private static InvalidInputException smps(String what) {
    return new InvalidInputException(
        what
            + ", part of a stochastic program, which kadapt does not read: state the model as an LP"
            + " or MPS file whose parameters are columns, and its scenarios as a CSV file");
  }
}
