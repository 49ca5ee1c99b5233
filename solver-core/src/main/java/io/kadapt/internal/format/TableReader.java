package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;
import static java.util.stream.Collectors.joining;

import io.kadapt.internal.format.CsvLines.Cells;
import io.kadapt.internal.format.SummaryRows.Row;
import io.kadapt.internal.format.SummaryRows.Verdict;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

  private static final Pattern PROBABILITY =
      Pattern.compile("(?i)(probabilit(y|ies)|prob\\.?)( ?[(\\[]?%[)\\]]?)?");

  /** How far rounded probabilities may be from adding up to 1. */
  private static final double ROUNDED = 0.02;

  private final Text file;
  private final Problem problem;
  private final List<String> parameters;

  /** Whether the rows are a whole set: all parameters, with weights, and nothing but scenarios. */
  private final boolean whole;

  private final TableHeader.Found header;
  private final Cells names;
  private final Map<Integer, Parameter> byColumn;
  private final int weightColumn;
  private final List<Integer> labelColumns;
  private final TableHeader.Stated stated;
  private final TableCells cells;
  private final @Nullable Cells first;

  /** What was made of single rows and of the weights, in sentences. */
  private final List<String> remarks = new ArrayList<>();

  private Optional<String> leftOut = Optional.empty();

  private TableReader(Text file, Problem problem, boolean whole, Optional<Character> mark) {
    ForeignFiles.refuseCore(file);
    this.file = file;
    this.problem = problem;
    this.whole = whole;
    parameters = problem.parameters().stream().map(Parameter::name).toList();
    TableHeader finder = new TableHeader(file, problem);
    header = finder.find();
    names = header.names();
    byColumn = finder.parameters(names);
    stated = finder.stated(header);
    cells = new TableCells(file, header, stated.decimalMark(), mark);
    first = header.rest().next();
    List<Integer> others =
        IntStream.range(0, names.cells().size())
            .filter(c -> !byColumn.containsKey(c))
            .boxed()
            .toList();
    List<Integer> weights = others.stream().filter(c -> whole && isWeight(c)).toList();
    if (weights.size() > 1) {
      throw file.error(
          names.line(),
          "the columns %s and %s both give the weights: keep one"
              .formatted(quote(names.get(weights.get(0))), quote(names.get(weights.get(1)))));
    }
    weightColumn = weights.isEmpty() ? -1 : weights.get(0);
    labelColumns = others.stream().filter(c -> !weights.contains(c)).toList();
  }

  /** A table in which every parameter has a column. */
  public static TableFile read(Path file, Problem problem) {
    return read(Text.read(file, MOST_BYTES), problem);
  }

  public static TableFile read(Text file, Problem problem) {
    return new TableReader(file, problem, true, Optional.empty()).table();
  }

  /** A table for {@code choose}: a parameter without a column is zero, and a weight is a label. */
  public static TableFile readPartial(Text file, Problem problem) {
    return new TableReader(file, problem, false, Optional.empty()).table();
  }

  /** A probability such as "low" is a label. */
  private boolean isWeight(int column) {
    return names.get(column).equalsIgnoreCase("weight")
        || (PROBABILITY.matcher(names.get(column)).matches()
            && first != null
            && CellNumber.of(first.get(column)).isNumber());
  }

  private TableFile table() {
    Set<String> given = new HashSet<>();
    byColumn.values().forEach(z -> given.add(z.name()));
    List<String> missing = parameters.stream().filter(name -> !given.contains(name)).toList();
    requireFewRows();
    List<Row> rows = new ArrayList<>();
    Set<Integer> filled = new HashSet<>();
    for (Cells row = first; row != null; row = header.rest().next()) {
      List<String> own = labels(row, filled, !missing.isEmpty());
      if (rows.isEmpty()) {
        // After the first row's labels, which show a misspelt heading for what it is.
        requireColumns(missing);
      }
      String label = own.stream().filter(cell -> !cell.isEmpty()).collect(joining(" "));
      rows.add(new Row(row.line(), own, label, weight(row), values(row)));
    }
    requireColumns(missing);
    if (whole && rows.isEmpty()) {
      throw file.error(names.line(), "the table has no rows below its header");
    }
    Optional<Character> otherMark = cells.otherMark();
    if (otherMark.isPresent()) {
      rows.clear();
      return new TableReader(file, problem, whole, otherMark).table();
    }
    if (!stated.noTotals()) {
      leaveOutTotals(rows);
    }
    if (whole) {
      checkProbabilities(rows);
    }
    ScenarioTable.Builder builder = ScenarioTable.builder(parameters);
    List<List<String>> labels = new ArrayList<>();
    // The builder copies each row, and the heap may not hold the table twice.
    Collections.reverse(rows);
    while (!rows.isEmpty()) {
      Row row = rows.remove(rows.size() - 1);
      requireFilled(row);
      builder.row(row.line(), row.label(), row.weight(), row.values());
      labels.add(row.labels());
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
        built(builder),
        labelNames,
        labels,
        missing,
        understood(labels.size(), labelNames),
        leftOut);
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

  /** For {@code choose} a row in doubt does no harm, since each is answered by itself. */
  private void leaveOutTotals(List<Row> rows) {
    // The Python client heads its first column so, and matches answers to rows by their place.
    boolean counted = names.get(0).equals("label");
    Set<Integer> lines = new HashSet<>();
    for (SummaryRows.Finding found : new SummaryRows(rows, weightColumn >= 0).find()) {
      int line = rows.get(found.row()).line();
      if (found.verdict() == Verdict.COINCIDENCE) {
        remarks.add("On line %d, %s, and is taken as a scenario.".formatted(line, found.why()));
      } else if (found.verdict() == Verdict.CERTAIN && !counted) {
        if (lines.isEmpty()) {
          leftOut = Optional.of("On line %d, %s, and is left out.".formatted(line, found.why()));
        }
        lines.add(line);
      } else if (whole) {
        throw file.error(
            line,
            found.why()
                + ": delete it if it is a total or an average. If it is a scenario, give it a plain"
                + " label and a weight of its own, or put the line 'totals=none' above the header");
      }
    }
    if (lines.size() > 1) {
      leftOut = leftOut.map(one -> one + " In all, %d such rows are.".formatted(lines.size()));
    }
    leftOut.ifPresent(remarks::add);
    rows.removeIf(row -> lines.contains(row.line()));
  }

  /** Percentages under another heading would pass for labels, and leave the rows unweighted. */
  private void checkProbabilities(List<Row> rows) {
    if (weightColumn >= 0) {
      double total = rows.stream().mapToDouble(Row::weight).sum();
      if (!names.get(weightColumn).equalsIgnoreCase("weight")
          && Math.min(Math.abs(total - 1), Math.abs(total / 100 - 1)) > ROUNDED) {
        remarks.add(
            String.format(
                Locale.ROOT, "The probabilities add up to %.4g, and are scaled to 1.", total));
      }
      return;
    }
    for (int i = 0; i < labelColumns.size(); i++) {
      String name = names.get(labelColumns.get(i));
      double total = mayHoldNumbers(labelColumns.get(i)) ? Double.NaN : 0;
      for (int r = 0; r < rows.size() && !Double.isNaN(total); r++) {
        total += CellNumber.of(rows.get(r).labels().get(i)).preferring(',');
      }
      if (Math.abs(total - 1) <= ROUNDED) {
        throw file.error(
            names.line(),
            "the column %s adds up to 100%%: call it 'probability' if it weights the rows, and 'label' if not"
                .formatted(quote(name)));
      }
    }
  }

  private void requireFilled(Row row) {
    byColumn.forEach((c, z) -> requireFilled(row, c, row.values()[z.index()]));
    requireFilled(row, weightColumn, row.weight());
  }

  private void requireFilled(Row row, int column, double value) {
    if (Double.isNaN(value)) {
      throw file.error(
          row.line(),
          "the cell under " + quote(names.get(column)) + " is empty; write 0 if it is zero");
    }
  }

  private boolean mayHoldNumbers(int column) {
    String name = names.get(column);
    return name.isEmpty() ? column == 0 : isWeight(column) || LABEL.matcher(name).matches();
  }

  /**
   * Any other column with a number in it is more likely a misspelt parameter than a label. While a
   * parameter is {@code lacking}, so is one with a percentage or an amount.
   */
  private List<String> labels(Cells row, Set<Integer> filled, boolean lacking) {
    String[] own = new String[labelColumns.size()];
    for (int i = 0; i < own.length; i++) {
      int c = labelColumns.get(i);
      String name = names.get(c);
      own[i] = row.get(c);
      if (!own[i].isEmpty()) {
        filled.add(i);
      }
      String plain =
          (header.separator() == ';' ? own[i].replace(',', '.') : own[i]).replace('\u2212', '-');
      if ((CellNumber.isPlain(plain) || (lacking && CellNumber.of(own[i]).isNumber()))
          && !mayHoldNumbers(c)) {
        throw file.error(
            names.line(),
            name.isEmpty()
                ? "column " + (c + 1) + " holds numbers, but has no name"
                : "the instance has no parameter "
                    + quote(name)
                    + Suggestions.of(name, parameters));
      }
    }
    return List.of(own);
  }

  private double[] values(Cells row) {
    for (int c = names.cells().size(); c < row.cells().size(); c++) {
      if (!row.get(c).isEmpty()) {
        throw file.error(
            row.line(),
            "this row has more cells than the first; is there a decimal comma, or one for thousands? Put such a cell in quotes");
      }
    }
    double[] values = new double[parameters.size()];
    byColumn.forEach((c, parameter) -> values[parameter.index()] = cells.value(row, c));
    return values;
  }

  private double weight(Cells row) {
    double weight = weightColumn < 0 ? 1 : cells.value(row, weightColumn);
    if (weight < 0) {
      throw file.error(row.line(), "the weight " + quote(row.get(weightColumn)) + " is negative");
    }
    return weight;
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
    if (!header.titles().isEmpty()) {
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
    text.append(cells.understood());
    remarks.forEach(remark -> text.append(' ').append(remark));
    return text.toString();
  }
}
