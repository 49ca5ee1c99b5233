package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;
import static java.util.stream.Collectors.joining;

import io.kadapt.internal.format.CsvLines.Cells;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads scenarios from CSV, as spreadsheets and pandas write it. */
public final class TableReader {
  static final int MOST_ROWS = 1_000_000;

  /** 160 MB of doubles. With the text of the largest file, that fits a heap of 1 GB. */
  static final int MOST_VALUES = 20_000_000;

  private static final int MOST_BYTES = 128 << 20;

  /** Columns that name the rows, though they hold numbers. */
  private static final Pattern LABEL =
      Pattern.compile(
          "(?i)id|name|label|scenario|date|day|index|unnamed: \\d+|time|hour|week|month|year");

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");

  /** Beside decimal commas, this is a number of thousands. */
  private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}\\.\\d{3}");

  private static final Pattern SUMMARY =
      Pattern.compile("(?i)((grand|sub) ?)?(totals?|sum|average|mean):?");

  private final Text file;
  private final List<String> parameters;

  /** Whether the rows are a whole set: all parameters, with weights, and nothing but scenarios. */
  private final boolean whole;

  private final TableHeader.Found header;
  private final Cells names;
  private final Map<Integer, Parameter> byColumn;
  private final int weightColumn;
  private final List<Integer> labelColumns;
  private final Matcher number = NUMBER.matcher("");
  private boolean decimalCommas;
  private int groupedLine;
  private String grouped = "";

  private TableReader(Text file, Problem problem, boolean whole) {
    this.file = file;
    this.whole = whole;
    parameters = problem.parameters().stream().map(Parameter::name).toList();
    TableHeader finder = new TableHeader(file, problem);
    header = finder.find();
    names = header.names();
    byColumn = finder.parameters(names);
    List<Integer> others =
        IntStream.range(0, names.cells().size())
            .filter(c -> !byColumn.containsKey(c))
            .boxed()
            .toList();
    List<Integer> weights = others.stream().filter(c -> whole && isWeight(c)).toList();
    if (weights.size() > 1) {
      throw file.error(names.line(), "the column 'weight' appears twice");
    }
    weightColumn = weights.isEmpty() ? -1 : weights.get(0);
    labelColumns = others.stream().filter(c -> !weights.contains(c)).toList();
  }

  /** A table in which every parameter has a column. */
  public static TableFile read(Path file, Problem problem) {
    return read(Text.read(file, MOST_BYTES), problem);
  }

  public static TableFile read(Text file, Problem problem) {
    return new TableReader(file, problem, true).table();
  }

  /** A table for {@code choose}: a parameter without a column is zero, and a weight is a label. */
  public static TableFile readPartial(Text file, Problem problem) {
    return new TableReader(file, problem, false).table();
  }

  private boolean isWeight(int column) {
    return names.get(column).equalsIgnoreCase("weight");
  }

  private TableFile table() {
    Set<String> given = new HashSet<>();
    byColumn.values().forEach(z -> given.add(z.name()));
    List<String> missing = parameters.stream().filter(name -> !given.contains(name)).toList();
    requireFewRows();
    ScenarioTable.Builder builder = ScenarioTable.builder(parameters);
    List<List<String>> labels = new ArrayList<>();
    Set<Integer> filled = new HashSet<>();
    for (Cells row = header.rest().next(); row != null; row = header.rest().next()) {
      List<String> own = labels(row, filled);
      if (labels.isEmpty()) {
        // After the first row's labels, which show a misspelt heading for what it is.
        requireColumns(missing);
      }
      String label = own.stream().filter(cell -> !cell.isEmpty()).collect(joining(" "));
      builder.row(row.line(), label, weight(row), values(row));
      labels.add(own);
    }
    requireColumns(missing);
    if (whole && labels.isEmpty()) {
      throw file.error(names.line(), "the table has no rows below its header");
    }
    if (whole && decimalCommas && !grouped.isEmpty()) {
      throw file.error(
          groupedLine,
          quote(grouped)
              + " has a point, but other numbers have a decimal comma: write no marks for thousands");
    }
    int[] kept =
        IntStream.range(0, labelColumns.size())
            .filter(i -> filled.contains(i) || !names.get(labelColumns.get(i)).isEmpty())
            .toArray();
    List<String> labelNames =
        IntStream.of(kept).mapToObj(i -> names.get(labelColumns.get(i))).toList();
    if (kept.length < labelColumns.size()) {
      labels.replaceAll(row -> IntStream.of(kept).mapToObj(row::get).toList());
    }
    return new TableFile(
        built(builder), labelNames, labels, missing, understood(labels.size(), labelNames));
  }

  private ScenarioTable built(ScenarioTable.Builder builder) {
    try {
      return builder.build();
    } catch (InvalidInputException e) {
      throw new InvalidInputException(file.name() + ": " + e.getMessage(), e);
    }
  }

  /** Counts lines, so that the refusal comes before any parsing. */
  private void requireFewRows() {
    long rows = file.content().lines().filter(line -> !line.isBlank()).count() - names.line();
    if (whole && (rows > MOST_ROWS || rows * parameters.size() > MOST_VALUES)) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "%s: %,d rows of %,d parameters are over the limit of %,d rows or %,d values; take a sample",
              file.name(),
              rows,
              parameters.size(),
              MOST_ROWS,
              MOST_VALUES));
    }
  }

  private void requireColumns(List<String> missing) {
    if (byColumn.isEmpty()) {
      throw file.error(
          names.line(),
          "the first row must name the parameters"
              + (missing.isEmpty() ? "" : ", such as " + quote(missing.get(0))));
    }
    if (whole && !missing.isEmpty()) {
      throw file.error(
          names.line(),
          "every parameter needs a column, but there is none for "
              + missing.stream().limit(5).map(Text::quote).collect(joining(", "))
              + (missing.size() > 5 ? " and " + (missing.size() - 5) + " more" : ""));
    }
  }

  /** Any other column with a number in it is more likely a misspelt parameter than a label. */
  private List<String> labels(Cells row, Set<Integer> filled) {
    String[] cells = new String[labelColumns.size()];
    for (int i = 0; i < cells.length; i++) {
      int c = labelColumns.get(i);
      String name = names.get(c);
      cells[i] = row.get(c);
      if (!cells[i].isEmpty()) {
        filled.add(i);
      }
      if (number.reset(withPoint(cells[i])).matches()
          && !(name.isEmpty() ? c == 0 : isWeight(c) || LABEL.matcher(name).matches())) {
        throw file.error(
            names.line(),
            name.isEmpty()
                ? "column " + (c + 1) + " holds numbers, but has no name"
                : "the instance has no parameter "
                    + quote(name)
                    + Suggestions.of(name, parameters));
      }
      if (whole && SUMMARY.matcher(cells[i]).matches()) {
        throw file.error(
            row.line(),
            "the row %s seems to sum up the others: delete it, or rename it if it is a scenario"
                .formatted(quote(cells[i])));
      }
    }
    return List.of(cells);
  }

  private double[] values(Cells row) {
    for (int c = names.cells().size(); c < row.cells().size(); c++) {
      if (!row.get(c).isEmpty()) {
        throw file.error(
            row.line(), "this row has more cells than the first; is there a decimal comma?");
      }
    }
    double[] values = new double[parameters.size()];
    byColumn.forEach((c, parameter) -> values[parameter.index()] = value(row, c));
    return values;
  }

  private double weight(Cells row) {
    double weight = weightColumn < 0 ? 1 : value(row, weightColumn);
    if (weight < 0) {
      throw file.error(row.line(), "the weight " + quote(row.get(weightColumn)) + " is negative");
    }
    return weight;
  }

  /** Spreadsheets part cells by semicolons where the comma is the decimal mark. */
  private String withPoint(String cell) {
    return (header.separator() == ';' ? cell.replace(',', '.') : cell).replace('\u2212', '-');
  }

  private double value(Cells row, int column) {
    String cell = row.get(column);
    String plain = withPoint(cell);
    double value = number.reset(plain).matches() ? Double.parseDouble(plain) : Double.NaN;
    if (Double.isFinite(value)) {
      if (header.separator() == ';') {
        decimalCommas |= cell.indexOf(',') >= 0;
        if (grouped.isEmpty() && GROUPED.matcher(cell).matches()) {
          grouped = cell;
          groupedLine = row.line();
        }
      }
      return value;
    }
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return cell.equalsIgnoreCase("true") ? 1 : 0;
    }
    String name = quote(names.get(column));
    throw file.error(
        row.line(),
        cell.isEmpty()
            ? "the cell under " + name + " is empty; write 0 if it is zero"
            : quote(cell) + " under " + name + " is not a plain number, such as -1234.5");
  }

  private String understood(int rows, List<String> labelNames) {
    StringBuilder text = new StringBuilder();
    text.append(
        String.format(
            Locale.ROOT,
            "%s has %,d %s of %,d %s, %s.",
            file.name(),
            rows,
            rows == 1 ? "row" : "rows",
            byColumn.size(),
            byColumn.size() == 1 ? "parameter" : "parameters",
            weightColumn < 0 ? "without weights" : "with weights"));
    if (header.titleRows() > 0) {
      text.append(" Its header is on line ").append(names.line()).append('.');
    }
    if (!labelNames.isEmpty()) {
      text.append(
          labelNames.stream()
              .map(name -> name.isEmpty() ? "a column without a name" : quote(name))
              .collect(joining(", ", " The rows are labelled by ", ".")));
    }
    byColumn.entrySet().stream()
        .filter(column -> !names.get(column.getKey()).equals(column.getValue().name()))
        .findFirst()
        .ifPresent(
            column ->
                text.append(
                    " Names are matched as %s is to %s."
                        .formatted(
                            quote(names.get(column.getKey())), quote(column.getValue().name()))));
    return text.append(decimalCommas ? " Commas are decimal marks." : "").toString();
  }
}
