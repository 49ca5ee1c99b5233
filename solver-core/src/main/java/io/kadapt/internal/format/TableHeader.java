package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;
import static java.util.stream.Collectors.groupingBy;

import io.kadapt.internal.format.CsvLines.Cells;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the row of a CSV file that names the parameters, and the separator that it uses. */
final class TableHeader {
  /** Excel's way to name the separator. */
  private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=([^\"\\n])\"?\\n");

  /** Titles and comments may stand above the header. */
  private static final int MOST_TITLE_ROWS = 20;

  /** A cell above the header that says how to read the table. */
  private static final Pattern STATEMENT =
      Pattern.compile("(?i)#? *(decimal|totals) *= *([a-z.,]*)");

  /** What such cells say. With {@code noTotals}, every row is a scenario. */
  record Stated(Optional<Character> decimalMark, boolean noTotals) {}

  /** {@code rest} stands after the header. */
  record Found(char separator, Cells names, CsvLines rest, List<Cells> titles, long fit) {}

  private final Text file;
  private final Map<String, Parameter> exact = new HashMap<>();
  private final Map<String, List<Parameter>> alike;

  TableHeader(Text file, Problem problem) {
    this.file = file;
    problem.parameters().forEach(z -> exact.put(z.name(), z));
    alike = problem.parameters().stream().collect(groupingBy(z -> key(z.name())));
  }

  private static String key(String name) {
    return Spelling.plain(name).toLowerCase(Locale.ROOT);
  }

  /** Of all separators and early rows, the first that names most parameters. */
  Found find() {
    Matcher stated = SEPARATOR_LINE.matcher(file.content());
    boolean declared = stated.lookingAt();
    Text body = declared ? new Text(file.name(), file.content().substring(stated.end() - 1)) : file;
    Found best = null;
    InvalidInputException refusal = file.error(1, "the file is empty");
    for (char separator : (declared ? stated.group(1) : ",;\t|").toCharArray()) {
      try {
        Found found = under(body, separator);
        best = found != null && (best == null || found.fit() > best.fit()) ? found : best;
      } catch (InvalidInputException e) {
        // Its quotes may make sense under another separator.
        refusal = e;
      }
    }
    if (best == null) {
      throw refusal;
    }
    return best;
  }

  private @Nullable Found under(Text body, char separator) {
    CsvLines lines = new CsvLines(body, separator);
    Cells first = lines.next();
    Cells row = first;
    List<Cells> titles = new ArrayList<>();
    while (row != null && titles.size() <= MOST_TITLE_ROWS) {
      long named = row.cells().stream().filter(name -> alike.containsKey(key(name))).count();
      if (named > 0) {
        return new Found(separator, row, lines, titles, named << 20);
      }
      titles.add(row);
      row = lines.next();
    }
    if (first == null) {
      return null;
    }
    CsvLines again = new CsvLines(body, separator);
    again.next();
    return new Found(separator, first, again, List.of(), first.cells().size());
  }

  Stated stated(Found header) {
    Optional<Character> mark = Optional.empty();
    boolean noTotals = false;
    for (Cells title : header.titles()) {
      for (String cell : title.cells()) {
        Matcher statement = STATEMENT.matcher(cell);
        if (statement.matches()) {
          switch ((statement.group(1) + "=" + statement.group(2)).toLowerCase(Locale.ROOT)) {
            case "decimal=point" -> mark = Optional.of('.');
            case "decimal=comma" -> mark = Optional.of(',');
            case "totals=none" -> noTotals = true;
            default ->
                throw file.error(
                    title.line(),
                    quote(cell) + " must be decimal=point, decimal=comma or totals=none");
          }
        }
      }
    }
    return new Stated(mark, noTotals);
  }

  /** By column, the parameter that it holds. An exact name comes before one that is only alike. */
  Map<Integer, Parameter> parameters(Cells names) {
    Set<String> written = new HashSet<>(names.cells());
    Map<Integer, Parameter> byColumn = new HashMap<>();
    Map<Parameter, String> taken = new HashMap<>();
    for (int c = 0; c < names.cells().size(); c++) {
      String name = names.get(c);
      List<Parameter> found =
          exact.containsKey(name)
              ? List.of(exact.get(name))
              : alike.getOrDefault(key(name), List.of()).stream()
                  .filter(z -> !written.contains(z.name()))
                  .toList();
      List<Parameter> sameCase =
          found.stream()
              .filter(z -> Spelling.plain(z.name()).equals(Spelling.plain(name)))
              .toList();
      found = sameCase.isEmpty() ? found : sameCase;
      if (found.size() > 1) {
        throw file.error(
            names.line(),
            "the column %s could be %s or %s: write the name as the model does"
                .formatted(quote(name), quote(found.get(0).name()), quote(found.get(1).name())));
      }
      if (!found.isEmpty()) {
        String before = taken.put(found.get(0), name);
        if (before != null) {
          throw file.error(
              names.line(),
              "the column %s appears twice%s"
                  .formatted(quote(name), before.equals(name) ? "" : ", once as " + quote(before)));
        }
        byColumn.put(c, found.get(0));
      }
    }
    return byColumn;
  }
}
