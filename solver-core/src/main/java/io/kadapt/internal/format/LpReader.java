package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.internal.format.LpSections.Section;
import io.kadapt.internal.format.LpTokens.Kind;
import io.kadapt.internal.format.LpTokens.Token;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Reads CPLEX's LP format, in the dialects of Gurobi, GLPK, HiGHS, SCIP, Pyomo, JuMP and PuLP. */
final class LpReader {
  private final Mps lp;
  private final LpTokens tokens;
  private final LpNames names;
  private final LpSections sections;
  private final List<Mps.Row> unnamed = new ArrayList<>();
  private final Set<Mps.Column> binaries = new HashSet<>();

  private LpReader(Text file) {
    lp = new Mps(file);
    tokens = new LpTokens(file);
    names = new LpNames(lp);
    sections = new LpSections(lp, tokens, names);
  }

  static Mps read(Text file) {
    return new LpReader(file).readAll();
  }

  private Mps readAll() {
    Section first = sections.next();
    if (first == null || !first.isObjective()) {
      throw tokens.peek(1).is(":")
          ? lp.file.error(
              tokens.peek(0).line(),
              "this looks like lp_solve's own LP format: write MPS, or CPLEX's LP")
          : tokens.expected("Minimize or Maximize, which start an LP file");
    }
    for (Section section = sections.enter(); section != Section.END; section = sections.enter()) {
      if (section.isObjective()) {
        objective(section);
      }
      while (sections.next() == null) {
        switch (section) {
          case ROWS, LAZY, CUTS -> row(section == Section.CUTS);
          case BOUNDS -> bound();
          case INTEGERS -> listed().integer = true;
          case BINARIES -> binaries.add(listed());
          case SEMI -> listed().semi = true;
          default -> throw tokens.expected("+, - or Subject To");
        }
      }
    }
    if (tokens.peek(0).kind() != Kind.END) {
      throw lp.file.error(tokens.peek(0).line(), "more text follows End");
    }
    finish();
    return lp;
  }

  private void objective(Section sense) {
    int line = tokens.peek(0).line();
    if (lp.objective != null
        || (tokens.peek(0).text().equalsIgnoreCase("multi")
            && tokens.peek(2).text().regionMatches(true, 0, "objective", 0, 9))) {
      throw lp.file.error(line, "several objectives are not supported");
    }
    lp.sense = sense == Section.MAXIMISE ? Sense.MAXIMISE : Sense.MINIMISE;
    Mps.Row row = new Mps.Row(label().orElse(""), line, null);
    lp.objective = row;
    row.rightSide = -sum(row, true);
  }

  private Optional<String> label() {
    boolean labelled = tokens.peek(0).kind() == Kind.NAME || tokens.peek(0).kind() == Kind.NUMBER;
    // A name that starts with a digit is read as a number and a name.
    int length =
        !labelled
            ? 0
            : tokens.peek(1).is(":")
                ? 1
                : tokens.peek(0).kind() == Kind.NUMBER
                        && tokens.peek(1).kind() == Kind.NAME
                        && tokens.peek(2).is(":")
                        && !tokens.peek(1).first()
                    ? 2
                    : 0;
    if (length == 0) {
      return Optional.empty();
    }
    String name = tokens.next().text() + (length == 2 ? tokens.next().text() : "");
    tokens.next();
    return Optional.of(name);
  }

  private void row(boolean cut) {
    int line = tokens.peek(0).line();
    sections.requireNoHeadingAsLabel();
    Optional<String> name = label();
    Mps.Row terms = new Mps.Row("", line, null);
    boolean ranged = startsWithLimit();
    double otherSide = ranged ? limit() : 0;
    Relation leading = ranged ? relation() : null;
    double constant = sum(terms, false);
    boolean reversed = ranged && tokens.peek(0).kind() != Kind.RELATION;
    Relation relation = reversed ? opposite(Objects.requireNonNull(leading)) : relation();
    if (!reversed && tokens.peek(0).kind() == Kind.NAME) {
      names.takenAsKeyword(tokens.peek(0));
    }
    double side = reversed ? otherSide : limit();
    if (!tokens.peek(0).first()) {
      throw tokens.peek(0).text().equals("->")
          ? lp.file.error(
              line, "indicator constraints are not supported: the problem must be linear")
          : tokens.expected("the end of the line: a row's right side is one number");
    }
    // A user cut removes no solution of the nominal problem, but might in another scenario.
    Mps.Row row = terms.as(name.orElse(""), cut ? null : relation);
    row.rightSide = side - constant;
    if (ranged && !reversed && !cut) {
      if (leading != relation || relation == Relation.EQUAL) {
        throw lp.file.error(line, "the two signs of a range must both be <= or both be >=");
      }
      row.otherSide = otherSide - constant;
    }
    if (!(row.lower() <= row.upper()
        && row.lower() < Double.POSITIVE_INFINITY
        && row.upper() > Double.NEGATIVE_INFINITY)) {
      throw lp.file.error(line, "the sides of this row hold no number");
    }
    if (name.isEmpty()) {
      unnamed.add(row);
    } else if (lp.rows.put(row.name, row) != null) {
      throw lp.file.error(line, "the row " + quote(row.name) + " is defined twice");
    }
  }

  /** A number and a relation, and then more than a number: JuMP's {@code 1 <= x + y <= 2}. */
  private boolean startsWithLimit() {
    int at = isSign(tokens.peek(0)) ? 1 : 0;
    if (!isLimit(tokens.peek(at)) || tokens.peek(at + 1).kind() != Kind.RELATION) {
      return false;
    }
    int after = at + (isSign(tokens.peek(at + 2)) ? 3 : 2);
    return !(isLimit(tokens.peek(after)) && tokens.peek(after + 1).first());
  }

  private static boolean isSign(Token token) {
    return token.is("+") || token.is("-");
  }

  private static boolean isLimit(Token token) {
    return token.kind() == Kind.NUMBER
        || token.text().equalsIgnoreCase("inf")
        || token.text().equalsIgnoreCase("infinity");
  }

  private static Relation opposite(Relation relation) {
    return relation == Relation.EQUAL
        ? relation
        : relation == Relation.AT_MOST ? Relation.AT_LEAST : Relation.AT_MOST;
  }

  /** Reads terms into the row, and returns the sum of the constants among them. */
  private double sum(Mps.Row row, boolean objective) {
    double constant = 0;
    for (boolean first = true;
        isSign(tokens.peek(0))
            || tokens.peek(0).is("[")
            || (first && tokens.peek(0).kind() != Kind.RELATION && !sections.endsSum());
        first = false) {
      double sign = signs();
      if (tokens.take("[")) {
        products(row, sign, objective);
        continue;
      }
      Token start = tokens.peek(0);
      boolean numbered = start.kind() == Kind.NUMBER;
      double coefficient = sign * (numbered ? coefficient() : 1);
      if (numbered
          && !tokens.take("*")
          && (tokens.peek(0).kind() != Kind.NAME || sections.endsSum())) {
        names.takenAsConstant(start);
        constant += coefficient;
        continue;
      }
      int line = tokens.peek(0).line();
      row.entries.add(new Mps.Entry(column(), coefficient, line));
      if (tokens.peek(0).is("*") || tokens.peek(0).is("^")) {
        throw lp.file.error(line, "a product must stand in square brackets, as in [ 2 z * x ]");
      }
    }
    return constant;
  }

  /** In the objective the brackets hold twice the terms, and in a row the terms themselves. */
  private void products(Mps.Row row, double sign, boolean objective) {
    List<Mps.Product> products = new ArrayList<>();
    for (boolean first = true; !tokens.take("]"); first = false) {
      if (!first && !isSign(tokens.peek(0))) {
        throw tokens.expected("+, - or ]");
      }
      double coefficient =
          sign * signs() * (tokens.peek(0).kind() == Kind.NUMBER ? coefficient() : 1);
      int line = tokens.peek(0).line();
      Mps.Column one = column();
      boolean square = tokens.take("^");
      if (square ? !tokens.next().text().equals("2") : !tokens.take("*")) {
        throw lp.file.error(line, "a term in square brackets must be a product, as in 2 z * x");
      }
      products.add(new Mps.Product(one, square ? one : column(), coefficient, line));
    }
    int line = tokens.peek(0).line();
    boolean halved = tokens.take("/");
    if (halved ? tokens.peek(0).kind() != Kind.NUMBER || coefficient() != 2 : objective) {
      throw lp.file.error(
          products.isEmpty() ? line : products.get(products.size() - 1).line(),
          "the objective's square brackets hold twice its products, and must end in ] / 2");
    }
    products.forEach(
        p ->
            row.products.add(
                new Mps.Product(p.one(), p.other(), halved ? p.value() / 2 : p.value(), p.line())));
  }

  private double signs() {
    double sign = 1;
    while (isSign(tokens.peek(0))) {
      sign *= tokens.next().is("-") ? -1 : 1;
    }
    return sign;
  }

  private double coefficient() {
    Token token = tokens.next();
    return new Line(lp.file, token.line(), token.text(), List.of(token.text())).coefficient(0);
  }

  private double limit() {
    double sign = signs();
    if (!isLimit(tokens.peek(0))) {
      throw tokens.expected("a number");
    }
    Token token = tokens.next();
    return sign * new Line(lp.file, token.line(), token.text(), List.of(token.text())).limit(0)
        + 0.0;
  }

  private Relation relation() {
    if (tokens.peek(0).kind() != Kind.RELATION || tokens.peek(0).text().equals("->")) {
      throw tokens.expected("+, -, <=, >= or =");
    }
    String text = tokens.next().text();
    return text.contains("<")
        ? Relation.AT_MOST
        : text.contains(">") ? Relation.AT_LEAST : Relation.EQUAL;
  }

  private Mps.Column column() {
    if (tokens.peek(0).kind() != Kind.NAME) {
      throw tokens.expected("a variable");
    }
    return names.column(tokens.next());
  }

  private Mps.Column listed() {
    sections.requireListEntry();
    return column();
  }

  private void bound() {
    int line = tokens.peek(0).line();
    boolean leading = isSign(tokens.peek(0)) || isLimit(tokens.peek(0));
    double value = leading ? limit() : 0;
    Relation relation = leading ? opposite(relation()) : null;
    Mps.Column column = column();
    column.line = line;
    if (relation != null) {
      restrict(column, relation, value);
    }
    if (!leading && tokens.peek(0).text().equalsIgnoreCase("free")) {
      tokens.next();
      column.lower = Double.NEGATIVE_INFINITY;
      column.upper = Double.POSITIVE_INFINITY;
    } else if (!leading || tokens.peek(0).kind() == Kind.RELATION) {
      Relation second = relation();
      if (relation != null && (second == Relation.EQUAL || second != opposite(relation))) {
        throw lp.file.error(line, "the two signs of a bound must both be <= or both be >=");
      }
      restrict(column, second, limit());
    }
  }

  private static void restrict(Mps.Column column, Relation relation, double value) {
    if (relation != Relation.AT_MOST) {
      column.lower = value;
    }
    if (relation != Relation.AT_LEAST) {
      column.upper = value;
    }
  }

  /** Unlike MPS, LP gives every column the lower bound 0 unless it says otherwise. */
  private void finish() {
    names.finish();
    for (Mps.Column column : lp.columns.values()) {
      column.lower = Objects.requireNonNullElse(column.lower, 0.0);
      if (binaries.contains(column)) {
        column.integer = true;
        column.lower = Math.max(0, column.lower);
        column.upper = Math.min(1, Objects.requireNonNullElse(column.upper, 1.0));
      }
      lp.requireUsableBounds(column);
    }
    FreshNames rowNames = new FreshNames(lp.rows.keySet());
    for (Mps.Row row : unnamed) {
      String name = rowNames.fresh("line_" + row.line);
      lp.rows.put(name, row.as(name, row.relation));
    }
    Mps.Row objective = Objects.requireNonNull(lp.objective);
    Line constant = tokens.constantTerm();
    if (constant != null) {
      if (objective.right() != 0) {
        throw constant.error("the objective has a constant both in its sum and in this comment");
      }
      objective.rightSide = -constant.coefficient(0);
    }
    lp.rows.put(rowNames.fresh(objective.name.isEmpty() ? "obj" : objective.name), objective);
    RangeColumns.fold(lp);
  }
}
