package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;
import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import io.kadapt.internal.format.Mps.Column;
import io.kadapt.internal.format.Mps.Row;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads free and fixed MPS. OR-Tools has a reader, but its Java binding reports a failure as a bare
 * {@code false}, and it takes an unknown name for a new row or column.
 */
final class MpsReader {
  private static final Set<String> SECTIONS =
      Set.of("ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA");

  /** Sections that may have their value on the same line. */
  private static final Set<String> HEADINGS = Set.of("NAME", "OBJSENSE", "OBJSENS", "OBJNAME");

  private static final Set<String> BEYOND_LINEAR =
      Set.of(
          "SOS",
          "SETS",
          "QUADOBJ",
          "QMATRIX",
          "QSECTION",
          "QCMATRIX",
          "CSECTION",
          "INDICATORS",
          "GENCONS",
          "PWLOBJ",
          "SCENARIOS");

  private static final Set<String> BOUNDS_WITHOUT_VALUE = Set.of("FR", "MI", "PL", "BV");

  private static final Set<String> INTEGER_BOUNDS = Set.of("LI", "UI", "SI", "BV");

  private static final Pattern GLPK_MARK = Pattern.compile("\\* Format: +(Free|Fixed) MPS\\s*");

  private final Mps mps;
  private final QuadraticSections products;
  private final boolean fixed;
  private final Map<String, String> vectorOfSection = new HashMap<>();
  private String section = "";
  private @Nullable String objectiveName;
  private boolean withinMarkers;
  private boolean hasRightSides;
  private int linesRead;

  /** Pairs of integer markers with no column between them. */
  private int emptyMarkers;

  private boolean markerIsEmpty;

  private MpsReader(Text file, boolean fixed) {
    this.mps = new Mps(file);
    this.fixed = fixed;
    products = new QuadraticSections(mps);
  }

  /** A fixed file reads as a free one unless its names hold spaces, so free is tried first. */
  static Mps read(Text file) {
    MpsReader free = new MpsReader(file, false);
    try {
      return free.readAll();
    } catch (InvalidInputException asFree) {
      MpsReader fixed = new MpsReader(file, true);
      try {
        return fixed.readAll();
      } catch (InvalidInputException asFixed) {
        throw fixed.linesRead > free.linesRead ? asFixed : asFree;
      }
    }
  }

  private Mps readAll() {
    int last = Line.forEach(mps.file, this::take);
    if (!section.equals("ENDATA")) {
      throw mps.file.error(last, "the file ends without ENDATA: it is truncated");
    }
    if (objectiveName != null && mps.objective == null) {
      throw mps.file.error(last, "OBJNAME names " + quote(objectiveName) + ", which is no N row");
    }
    Column stray = mps.columns.get("RHS");
    if (stray != null && !hasRightSides) {
      throw mps.file.error(
          stray.line, "'RHS' would be read as a column: put the heading RHS on a line of its own");
    }
    requireSingleEntries();
    products.finish();
    markIntegersOnlyInBounds();
    mps.columns.values().forEach(mps::requireUsableBounds);
    return mps;
  }

  private void take(Line line) {
    try {
      if (MpsComments.isComment(line, section, mps)) {
        readHeader(line);
      } else if (section.equals("ENDATA")) {
        // Notes may follow, as in MIPLIB, but a section there would be lost.
        if (line.size() <= 2) {
          requireNoSection(line);
        }
      } else if (!startsSection(line)) {
        boolean inFields = fixed && SECTIONS.contains(section) && !line.text().contains("'MARKER'");
        data(MpsComments.withoutRemark(line, inFields, section, mps));
      }
    } catch (InvalidInputException e) {
      throw wasCutAt(line) ? line.error("the file ends without ENDATA: it is truncated") : e;
    }
    linesRead++;
  }

  private boolean wasCutAt(Line line) {
    return !section.equals("ENDATA")
        && !section.isEmpty()
        && mps.file.content().lines().count() == line.number();
  }

  private static void requireNoSection(Line line) {
    String keyword = line.keyword(0);
    if (Stream.of(SECTIONS, HEADINGS, BEYOND_LINEAR).anyMatch(names -> names.contains(keyword))
        && !keyword.equals("ENDATA")) {
      throw line.error("the section " + keyword + " follows ENDATA");
    }
  }

  /** PuLP gives the sense only in a comment, and lp_solve and GLPK leave their marks. */
  private void readHeader(Line line) {
    if (mps.rows.isEmpty() && line.keyword(0).startsWith("*SENSE:")) {
      mps.byPulp = true;
      mps.sense = line.keyword(0).startsWith("*SENSE:MAX") ? Sense.MAXIMISE : Sense.MINIMISE;
    }
    mps.byLpSolve |= mps.rows.isEmpty() && line.text().contains("<meta creator='lp_solve");
    mps.byGlpk |= mps.rows.isEmpty() && GLPK_MARK.matcher(line.text()).matches();
  }

  /** Sections are told from data by their words, since editors add and remove indentation. */
  private boolean startsSection(Line line) {
    String keyword = line.keyword(0);
    boolean namesObjective = section.equals("OBJNAME") && objectiveName == null;
    if ((namesObjective && !keyword.equals("ROWS"))
        || (mps.rows.containsKey(line.word(0)) && line.isNumber(1))) {
      return false;
    }
    boolean heading =
        HEADINGS.contains(keyword)
            && (mps.rows.isEmpty() || (line.size() <= 2 && keyword.startsWith("OBJSENS")));
    boolean other = SECTIONS.contains(keyword) || BEYOND_LINEAR.contains(keyword);
    boolean ofOneRow =
        BEYOND_LINEAR.contains(keyword)
            && line.size() == 2
            && (line.text().startsWith(keyword)
                || (QuadraticSections.NAMES.contains(keyword)
                    && mps.rows.containsKey(line.word(1))));
    if (!heading && !ofOneRow && !(other && line.size() == 1)) {
      return false;
    }
    section = keyword;
    hasRightSides |= keyword.equals("RHS");
    if (QuadraticSections.NAMES.contains(keyword)) {
      products.start(line);
    }
    if (heading && line.size() > 1 && !keyword.equals("NAME")) {
      data(line.with(line.words().subList(1, line.size())));
    }
    return true;
  }

  private void data(Line line) {
    if (line.size() == 1 && SECTIONS.contains(section)) {
      throw line.error("unknown section " + quote(line.word(0)) + ", or a line cut short");
    }
    switch (section) {
      case "" -> throw line.misshapen("NAME or ROWS, which start an MPS file");
      case "NAME" -> throw line.misshapen("OBJSENSE or ROWS");
      case "OBJSENSE", "OBJSENS" -> mps.sense = sense(line);
      case "OBJNAME" -> objectiveName = line.word(0);
      case "ROWS", "LAZYCONS", "USERCUTS" -> row(line);
      case "COLUMNS" -> column(line);
      case "RHS", "RANGES" -> rightSides(line);
      case "BOUNDS" -> bound(line);
      case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX" -> products.take(section, line);
      default ->
          throw line.error(
              "the section " + section + " is not supported: the problem must be linear");
    }
  }

  private static Sense sense(Line line) {
    return switch (line.keyword(0)) {
      case "MAX", "MAXIMIZE", "MAXIMISE" -> Sense.MAXIMISE;
      case "MIN", "MINIMIZE", "MINIMISE" -> Sense.MINIMISE;
      default -> throw line.misshapen("MIN or MAX");
    };
  }

  private void row(Line line) {
    if (line.size() != 2) {
      throw line.size() == 6 && line.keyword(0).equals("N")
          ? line.error("several objectives, with priorities and weights, are not supported")
          : line.misshapen("a type (N, L, G or E) and a row name");
    }
    Relation relation =
        switch (line.keyword(0)) {
          case "N" -> null;
          case "L" -> Relation.AT_MOST;
          case "G" -> Relation.AT_LEAST;
          case "E" -> Relation.EQUAL;
          default -> throw line.misshapen("a row of type N, L, G or E");
        };
    // A user cut removes no solution of the nominal problem, but might in another scenario.
    Row row = new Row(line.word(1), line.number(), section.equals("USERCUTS") ? null : relation);
    if (mps.rows.put(row.name, row) != null) {
      throw line.error("the row " + quote(row.name) + " is defined twice");
    }
    if (relation == null
        && mps.objective == null
        && (objectiveName == null || objectiveName.equals(row.name))) {
      mps.objective = row;
    }
  }

  private void column(Line line) {
    if (line.size() == 3 && isMarker(line)) {
      withinMarkers = unquoted(line, 2).equals("INTORG");
      emptyMarkers += !withinMarkers && markerIsEmpty ? 1 : 0;
      markerIsEmpty = withinMarkers;
      if (!withinMarkers && !unquoted(line, 2).equals("INTEND")) {
        throw line.misshapen("a marker 'INTORG' or 'INTEND'");
      }
      return;
    }
    if (line.size() != 3 && line.size() != 5) {
      throw line.misshapen("a column, then one or two pairs of a row and a number");
    }
    int index = mps.columns.size();
    Column column =
        mps.columns.computeIfAbsent(
            line.word(0), name -> new Column(name, index, line.number(), withinMarkers));
    markerIsEmpty = false;
    column.integer |= withinMarkers;
    mps.byPulp |= column.name.equals(MpsProblem.PULP_DUMMY);
    for (int i = 1; i < line.size(); i += 2) {
      mps.row(line, i).entries.add(new Mps.Entry(column, line.coefficient(i + 1), line.number()));
    }
  }

  private boolean isMarker(Line line) {
    return !mps.rows.containsKey(line.word(1)) && unquoted(line, 1).equals("MARKER");
  }

  private static String unquoted(Line line, int word) {
    return line.keyword(word).replaceAll("['\"‘’]", "");
  }

  private void rightSides(Line line) {
    if (line.size() > 5) {
      throw line.misshapen("a name, then one or two pairs of a row and a number");
    }
    int first = line.size() % 2;
    if (first == 1) {
      requireOneVector(line, 0);
    }
    for (int i = first; i < line.size(); i += 2) {
      Row row = mps.row(line, i);
      if ((section.equals("RHS") ? row.rightSide : row.range) != null) {
        throw line.error("the row " + quote(row.name) + " appears twice in " + section);
      }
      if (section.equals("RHS")) {
        row.rightSide = row.relation == null ? line.coefficient(i + 1) : line.limit(i + 1);
      } else {
        row.range = line.limit(i + 1);
      }
      if (!(row.lower() < POSITIVE_INFINITY && row.upper() > NEGATIVE_INFINITY)) {
        throw line.error("the row " + quote(row.name) + " can never reach an infinite side");
      }
    }
  }

  private void bound(Line line) {
    String type = line.keyword(0);
    if (line.size() > 4) {
      throw line.misshapen("a bound type, a name, a column and a number");
    }
    // The vector's name may be left out, and some writers add a value that the type ignores.
    boolean valued = !BOUNDS_WITHOUT_VALUE.contains(type);
    boolean named =
        line.size() == 4
            || (line.size() == 3
                && (valued
                    ? !mps.columns.containsKey(line.word(1))
                        && mps.columns.containsKey(line.word(2))
                    : mps.columns.containsKey(line.word(2))
                        || !mps.columns.containsKey(line.word(1))));
    int at = named ? 2 : 1;
    if (named) {
      requireOneVector(line, 1);
    }
    if (valued && line.size() == at + 1) {
      throw line.misshapen("a bound type, a name, a column and a number");
    }
    if (line.size() > at && !mps.columns.containsKey(line.word(at))) {
      Column unlisted = new Column(line.word(at), mps.columns.size(), line.number(), false);
      unlisted.onlyInBounds = true;
      mps.columns.put(unlisted.name, unlisted);
    }
    Column column = mps.column(line, at);
    column.line = line.number();
    switch (type) {
      case "LO", "LI" -> column.lower = line.limit(at + 1);
      case "UP", "UI", "SC", "SI" -> column.upper = line.limit(at + 1);
      case "FX" -> setBounds(column, line.limit(at + 1), line.limit(at + 1));
      case "FR" -> setBounds(column, NEGATIVE_INFINITY, POSITIVE_INFINITY);
      case "MI" -> column.lower = NEGATIVE_INFINITY;
      case "PL" -> column.upper = POSITIVE_INFINITY;
      case "BV" -> setBounds(column, 0, 1);
      default ->
          throw line.error(
              "unknown bound type %s: use LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI"
                  .formatted(quote(line.word(0))));
    }
    column.integer |= INTEGER_BOUNDS.contains(type);
    column.semi |= type.startsWith("S");
  }

  private static void setBounds(Column column, double lower, double upper) {
    column.lower = lower;
    column.upper = upper;
  }

  /** Some solvers merge a second vector with the first and some skip it, so it is refused. */
  private void requireOneVector(Line line, int word) {
    String first = vectorOfSection.computeIfAbsent(section, key -> line.word(word));
    if (!first.equalsIgnoreCase(line.word(word))) {
      throw line.error(
          "%s holds a second vector, %s after %s: keep one, or give them one name"
              .formatted(section, quote(line.word(word)), quote(first)));
    }
  }

  /** For an integer column that is in no row, PuLP writes the markers and leaves out the name. */
  private void markIntegersOnlyInBounds() {
    List<Column> unlisted = mps.columns.values().stream().filter(c -> c.onlyInBounds).toList();
    List<Column> unknown = unlisted.stream().filter(column -> !column.integer).toList();
    if (emptyMarkers == unlisted.size()) {
      unknown.forEach(column -> column.integer = true);
    } else if (emptyMarkers > unlisted.size() - unknown.size() && !unknown.isEmpty()) {
      throw mps.file.error(
          unknown.get(0).line,
          "the column %s is in no row, so the file does not say whether it is integer: put it in one"
              .formatted(quote(unknown.get(0).name)));
    }
  }

  private void requireSingleEntries() {
    Row[] lastRow = new Row[mps.columns.size()];
    for (Row row : mps.rows.values()) {
      for (Mps.Entry entry : row.entries) {
        if (lastRow[entry.column().index] == row) {
          throw mps.file.error(
              entry.line(),
              "the column %s has a second entry in the row %s"
                  .formatted(quote(entry.column().name), quote(row.name)));
        }
        lastRow[entry.column().index] = row;
      }
    }
  }
}
