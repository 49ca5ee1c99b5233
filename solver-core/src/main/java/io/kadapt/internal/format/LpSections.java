package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.internal.format.LpTokens.Kind;
import io.kadapt.internal.format.LpTokens.Token;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the headings of an LP file. The format reserves their words, but writers let variables have
 * them as names. Where neither the grammar nor the layout tells which is meant, the file is
 * refused.
 */
final class LpSections {
  enum Section {
    MINIMISE("min|minimi[sz]e|minimum"),
    MAXIMISE("max|maximi[sz]e|maximum"),
    UNSUPPORTED("sos|pwl|pwlobj|general constraints?|gencons|scenario"),
    ROWS("subject to|such that|st|st\\.|s\\.t\\."),
    LAZY("lazy constraints"),
    CUTS("user cuts"),
    BOUNDS("bounds?"),
    INTEGERS("gen|generals?|integers?"),
    BINARIES("bin|binary|binaries"),
    SEMI("semi|semis|semi-continuous"),
    END("end");

    private final Pattern heading;

    Section(String heading) {
      this.heading = Pattern.compile(heading, Pattern.CASE_INSENSITIVE);
    }

    boolean isObjective() {
      return this == MINIMISE || this == MAXIMISE;
    }

    boolean listsNames() {
      return this == INTEGERS || this == BINARIES || this == SEMI;
    }
  }

  private record Heading(Section section, int tokens) {}

  /** Headings of other dialects, which a list of names would take for a new variable. */
  private static final Pattern FOREIGN =
      Pattern.compile(
          "(?i)ints?|gens|bins|sec|sin|free|sos[12]|semi_?cont\\w*|semi_?int\\w*|s\\.[ci]\\.");

  /** In tokens. Looking further ahead would make a long line slow to read. */
  private static final int LONGEST_REMARK = 64;

  private final Mps lp;
  private final LpTokens tokens;
  private final LpNames names;
  private @Nullable Section current;
  private int headingIndent;

  /** Whether the last line of the current list was indented under its heading. */
  private boolean listIndented;

  LpSections(Mps lp, LpTokens tokens, LpNames names) {
    this.lp = lp;
    this.tokens = tokens;
    this.names = names;
  }

  /** The section that starts at the next token, if one does. */
  @Nullable Section next() {
    Heading heading = heading(0);
    return heading == null || isListedName(heading) ? null : heading.section();
  }

  /** Whether a section starts here, where a term of a sum could also go on with its variable. */
  boolean endsSum() {
    Heading heading = heading(0);
    if (heading == null || heading.tokens() > 1) {
      return heading != null;
    }
    Heading following = heading(1);
    if (following != null && following.section() == Section.ROWS) {
      return false;
    }
    if (tokens.peek(1).kind() != Kind.END) {
      names.takenAsKeyword(tokens.peek(0));
    }
    return true;
  }

  /** Passes the heading that {@link #next} has found. */
  Section enter() {
    Heading heading = heading(0);
    Token token = tokens.peek(0);
    if (heading == null) {
      throw tokens.expected("a section");
    }
    if (heading.section() == Section.UNSUPPORTED) {
      throw lp.file.error(
          token.line(),
          "the section " + quote(token.text()) + " is not supported: the problem must be linear");
    }
    boolean amongRows =
        current == Section.ROWS || current == Section.LAZY || current == Section.CUTS;
    if (amongRows && heading.section() == Section.ROWS && heading.tokens() == 1) {
      names.takenAsKeyword(token);
    }
    for (int i = 0; i < heading.tokens(); i++) {
      tokens.next();
    }
    current = heading.section();
    headingIndent = token.indent();
    listIndented = false;
    // Gurobi says here how eagerly to add the lazy rows. They hold at every level.
    if (current == Section.LAZY
        && tokens.peek(0).text().matches("[123]")
        && isAloneAfterHeading()) {
      tokens.next();
    }
    if (!tokens.peek(0).first() && !restIsData(heading.section())) {
      throw lp.file.error(
          token.line(),
          "%s follows a heading on its line: remove it, or start a new line if it is data"
              .formatted(quote(tokens.peek(0).text())));
    }
    return heading.section();
  }

  /** Refuses the next word of a list if it is no variable and looks like a heading. */
  void requireListEntry() {
    Token token = tokens.peek(0);
    if (!token.first() || token.kind() != Kind.NAME) {
      return;
    }
    boolean indented = token.indent() > headingIndent;
    if (!lp.columns.containsKey(token.text())
        && !indented
        && (listIndented || FOREIGN.matcher(token.text()).matches())) {
      throw lp.file.error(
          token.line(), quote(token.text()) + " is neither a known section nor a variable in use");
    }
    listIndented = indented;
  }

  /** A label on a line of its own, such as {@code Bounds:}, would turn the bounds into rows. */
  void requireNoHeadingAsLabel() {
    Token token = tokens.peek(0);
    if (Section.BOUNDS.heading.matcher(token.text()).matches()
        && token.indent() <= headingIndent
        && tokens.peek(1).is(":")
        && tokens.peek(2).first()) {
      throw lp.file.error(
          token.line(),
          quote(token.text()) + " could be a heading or a row: drop the colon, or rename the row");
    }
  }

  /** A heading starts its line. A word that goes on as a label, a sum or a bound is a name. */
  private @Nullable Heading heading(int at) {
    Token token = tokens.peek(at);
    if (token.kind() != Kind.NAME || !token.first()) {
      return null;
    }
    for (int count = 3; count >= 1; count--) {
      String words =
          count == 1
              ? token.text()
              : token.text()
                  + (count == 2 ? " " : tokens.peek(at + 1).text())
                  + tokens.peek(at + count - 1).text();
      Token after = tokens.peek(at + count);
      boolean opensSum = current == null && !after.is(":");
      boolean goesOn =
          !after.first()
              && (after.is(":")
                  || after.kind() == Kind.RELATION
                  || (after.text().equalsIgnoreCase("free") && current == Section.BOUNDS)
                  || (after.kind() == Kind.SIGN && count == 1));
      if ((count > 1 && tokens.peek(at + count - 1).first()) || (goesOn && !opensSum)) {
        continue;
      }
      for (Section section : Section.values()) {
        if (section.heading.matcher(words).matches()) {
          return new Heading(section, count);
        }
      }
    }
    return null;
  }

  /** In a list, only the indentation tells a variable from the heading that is spelt like it. */
  private boolean isListedName(Heading heading) {
    if (current == null || !current.listsNames()) {
      return false;
    }
    for (int i = 0; i < heading.tokens(); i++) {
      if (!lp.columns.containsKey(tokens.peek(i).text())) {
        return false;
      }
    }
    Token token = tokens.peek(0);
    Token after = tokens.peek(heading.tokens());
    if (heading.section() == Section.END) {
      return after.kind() != Kind.END;
    }
    if (token.indent() > headingIndent) {
      return true;
    }
    if (listIndented || (after.first() && after.indent() > token.indent())) {
      return false;
    }
    throw names.ambiguous(token);
  }

  private boolean isAloneAfterHeading() {
    return !tokens.peek(0).first() && tokens.peek(1).first();
  }

  /** Data may share a heading's line only if it cannot be a remark or a part of the heading. */
  private boolean restIsData(Section section) {
    boolean labelled = tokens.peek(1).is(":");
    boolean operator = false;
    boolean known = true;
    int length = 0;
    for (; !tokens.peek(length).first(); length++) {
      if (length == LONGEST_REMARK) {
        return true;
      }
      Token token = tokens.peek(length);
      operator |= token.kind() == Kind.RELATION || token.text().equalsIgnoreCase("free");
      known &= lp.columns.containsKey(token.text());
    }
    return switch (section) {
      case MINIMISE, MAXIMISE -> length > 1 || heading(length) != null;
      case LAZY -> labelled || (operator && tokens.peek(0).kind() == Kind.NAME);
      case ROWS, CUTS, BOUNDS -> labelled || operator;
      case INTEGERS, BINARIES, SEMI -> known;
      case END, UNSUPPORTED -> true;
    };
  }
}
