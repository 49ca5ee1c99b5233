package io.kadapt.internal.format;

import static io.kadapt.internal.format.Numbers.format;

import io.kadapt.model.Domain;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.QuadraticRow;
import io.kadapt.model.Relation;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/**
 * Writes a problem as free MPS with .par and .aux. Numbers read back exactly, but in quadratic
 * rows.
 */
public final class MpsWriter {
  /** One of the two MPS files. Its first row is the objective, and has no relation. */
  private record Table(
      List<String> columnNames,
      List<Domain> domains,
      List<String> rowNames,
      List<Row> rows,
      List<QuadraticRow> quadratic) {}

  /** In squared radii: a center further from zero leaves a file's constant too few digits. */
  private static final double FARTHEST = 1e8;

  private final Problem problem;
  private final Table model;
  private final Table set;

  private MpsWriter(Problem problem) {
    this.problem = problem;
    // The reader takes a name that both files share for a decision-dependent set.
    FreshNames columns = new FreshNames(List.of());
    List<Variable> variables = problem.variables();
    List<Parameter> parameters = problem.parameters();
    model =
        new Table(
            variables.stream().map(v -> columns.fresh(oneWord(v.name()))).toList(),
            variables.stream().map(Variable::domain).toList(),
            rowNames(problem.rows()),
            problem.rows(),
            List.of());
    List<Row> setRows = new ArrayList<>(problem.setRows());
    problem.quadraticRows().forEach(row -> setRows.add(linearPart(row)));
    columns.fresh(MpsProblem.IDOL_CONSTANT);
    columns.fresh(MpsProblem.PYOMO_CONSTANT);
    set =
        new Table(
            parameters.stream().map(p -> columns.fresh(oneWord(p.name()))).toList(),
            parameters.stream().map(Parameter::domain).toList(),
            rowNames(setRows),
            setRows,
            problem.quadraticRows());
  }

  /** The content of the four files, by their names within an instance's folder. */
  public static Map<String, String> write(Problem problem) {
    if (problem.table().isPresent()) {
      throw new InvalidInputException(
          "MPS files cannot hold a table of scenarios. Write the problem without it");
    }
    MpsWriter writer = new MpsWriter(problem);
    Map<String, String> files = new LinkedHashMap<>();
    files.put(
        InstanceFiles.MODEL,
        mps("model", writer.model, problem.sense(), problem.objective(), Term::variable));
    files.put(
        InstanceFiles.SET, mps("set", writer.set, Sense.MINIMISE, List.of(), Term::parameter));
    files.put(InstanceFiles.UNCERTAINTY, writer.uncertainty());
    files.put(InstanceFiles.STAGES, writer.stages());
    return files;
  }

  private static List<String> rowNames(List<Row> rows) {
    FreshNames names = new FreshNames(List.of());
    List<String> chosen = new ArrayList<>();
    rows.forEach(row -> chosen.add(names.fresh(oneWord(row.name()))));
    chosen.add(0, names.fresh("OBJ"));
    return chosen;
  }

  /** A name with no space in it, and no first character that starts a comment or a keyword. */
  private static String oneWord(String name) {
    StringBuilder word = new StringBuilder("*$#@'".indexOf(name.charAt(0)) < 0 ? "" : "_");
    name.codePoints()
        .forEach(c -> word.appendCodePoint(Line.isSpace(c) || Character.isISOControl(c) ? '_' : c));
    return word.toString();
  }

  private static String mps(
      String name, Table table, Sense sense, List<Term> objective, ToIntFunction<Term> columnOf) {
    StringBuilder text = new StringBuilder("NAME " + name + "\n");
    text.append(sense == Sense.MAXIMISE ? "OBJSENSE\n    MAX\n" : "").append("ROWS\n");
    List<StringBuilder> entries = table.domains.stream().map(d -> new StringBuilder()).toList();
    StringBuilder rightSides = new StringBuilder();
    for (int i = 0; i < table.rowNames.size(); i++) {
      String row = table.rowNames.get(i);
      text.append(record(i == 0 ? "N" : type(table.rows.get(i - 1)), row));
      for (Term term : i == 0 ? objective : table.rows.get(i - 1).terms()) {
        int column = columnOf.applyAsInt(term);
        if (term.variable() == Term.NONE && term.parameter() == Term.NONE) {
          rightSides.append(record("", "RHS", row, format(-term.coefficient())));
        } else if (column != Term.NONE
            && (term.variable() == Term.NONE || term.parameter() == Term.NONE)) {
          String columnName = table.columnNames.get(column);
          entries.get(column).append(record("", columnName, row, format(term.coefficient())));
        }
      }
    }
    appendColumns(text, table, entries);
    text.append("RHS\n").append(rightSides).append("BOUNDS\n");
    for (int j = 0; j < entries.size(); j++) {
      text.append(bounds(table.columnNames.get(j), table.domains.get(j)));
    }
    for (int q = 0, row = table.rowNames.size() - table.quadratic.size();
        q < table.quadratic.size();
        q++) {
      text.append("QCMATRIX ").append(table.rowNames.get(row + q)).append('\n');
      products(table.quadratic.get(q))
          .forEach(
              (pair, value) -> {
                if (!pair.contains(Term.NONE)) {
                  text.append(
                      record(
                          "",
                          table.columnNames.get(pair.get(0)),
                          table.columnNames.get(pair.get(1)),
                          format(value)));
                }
              });
    }
    return text.append("ENDATA\n").toString();
  }

  /** The row multiplied out, by pair of parameters in both orders. */
  private static Map<List<Integer>, Double> products(QuadraticRow row) {
    Map<List<Integer>, Double> products = new LinkedHashMap<>();
    for (List<Term> square : row.squares()) {
      for (Term one : square) {
        square.forEach(
            other ->
                products.merge(
                    List.of(one.parameter(), other.parameter()),
                    one.coefficient() * other.coefficient(),
                    Double::sum));
      }
    }
    return products;
  }

  private static Row linearPart(QuadraticRow row) {
    Map<Integer, Double> sums = new TreeMap<>();
    row.linear().forEach(term -> sums.put(term.parameter(), term.coefficient()));
    Map<List<Integer>, Double> products = products(row);
    if (products.getOrDefault(List.of(Term.NONE, Term.NONE), 0.0)
        > FARTHEST * Math.abs(sums.getOrDefault(Term.NONE, Double.POSITIVE_INFINITY))) {
      throw new InvalidInputException(
          "the ellipsoid '%s' is too far from zero, for its size, to be written accurately"
              .formatted(row.name()));
    }
    products.forEach(
        (pair, value) -> {
          if (pair.contains(Term.NONE)) {
            sums.merge(Collections.max(pair), value, Double::sum);
          }
        });
    return new Row(
        row.name(),
        sums.entrySet().stream().map(e -> new Term(e.getValue(), e.getKey(), Term.NONE)).toList(),
        Relation.AT_MOST);
  }

  private static void appendColumns(StringBuilder text, Table table, List<StringBuilder> entries) {
    text.append("COLUMNS\n");
    boolean withinMarkers = false;
    for (int j = 0; j <= entries.size(); j++) {
      if (withinMarkers != (j < entries.size() && table.domains.get(j).integer())) {
        withinMarkers = !withinMarkers;
        text.append(record("", "MARKER", "'MARKER'", withinMarkers ? "'INTORG'" : "'INTEND'"));
      }
      if (j < entries.size()) {
        boolean unused = entries.get(j).isEmpty();
        text.append(
            unused
                ? record("", table.columnNames.get(j), table.rowNames.get(0), "0")
                : entries.get(j));
      }
    }
  }

  private static String type(Row row) {
    return switch (row.relation()) {
      case AT_MOST -> "L";
      case AT_LEAST -> "G";
      case EQUAL -> "E";
    };
  }

  /** Both bounds are always written, because readers differ in their defaults. */
  private static String bounds(String column, Domain domain) {
    if (domain.lower() == domain.upper()) {
      return record("FX", "BND", column, format(domain.lower()));
    }
    boolean below = Double.isFinite(domain.lower());
    boolean above = Double.isFinite(domain.upper());
    if (!below && !above) {
      return record("FR", "BND", column);
    }
    return (below
            ? record("LO", "BND", column, format(domain.lower()))
            : record("MI", "BND", column))
        + (above
            ? record("UP", "BND", column, format(domain.upper()))
            : record("PL", "BND", column));
  }

  private static String record(String type, String... fields) {
    return " " + type + " ".repeat(3 - type.length()) + String.join("  ", fields) + "\n";
  }

  private String uncertainty() {
    StringBuilder rightSides = new StringBuilder("@RHS\n");
    StringBuilder costs = new StringBuilder("@OBJ\n");
    StringBuilder matrix = new StringBuilder("@MAT\n");
    for (int i = 0; i < model.rowNames.size(); i++) {
      String row = model.rowNames.get(i);
      for (Term term : i == 0 ? problem.objective() : problem.rows().get(i - 1).terms()) {
        if (term.parameter() == Term.NONE) {
          continue;
        }
        String parameter = set.columnNames.get(term.parameter());
        if (term.variable() == Term.NONE) {
          rightSides.append(tabbed(row, parameter, format(-term.coefficient())));
          continue;
        }
        String variable = model.columnNames.get(term.variable());
        String entry = tabbed(variable, parameter, format(term.coefficient()));
        if (i == 0) {
          costs.append(entry);
        } else {
          matrix.append(row).append('\t').append(entry);
        }
      }
    }
    return rightSides.append(costs).append(matrix).toString();
  }

  private String stages() {
    List<String> variables =
        problem.variables().stream()
            .filter(variable -> variable.stage() == Stage.SECOND)
            .map(variable -> tabbed(model.columnNames.get(variable.index()), "0"))
            .toList();
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < problem.rows().size(); i++) {
      if (problem.rows().get(i).terms().stream().anyMatch(this::waitsForTheScenario)) {
        rows.add(tabbed(model.rowNames.get(i + 1)));
      }
    }
    return ("@NUMVARS\n" + variables.size() + "\n@NUMCONSTRS\n" + rows.size() + "\n")
        + ("@VARSBEGIN\n" + String.join("", variables) + "@VARSEND\n")
        + ("@CONSTRSBEGIN\n" + String.join("", rows) + "@CONSTRSEND\n")
        + ("@NAME\nmodel\n@MPS\n" + InstanceFiles.MODEL + "\n");
  }

  private boolean waitsForTheScenario(Term term) {
    return term.parameter() != Term.NONE
        || (term.variable() != Term.NONE
            && problem.variables().get(term.variable()).stage() == Stage.SECOND);
  }

  private static String tabbed(String... fields) {
    return String.join("\t", fields) + "\n";
  }
}
