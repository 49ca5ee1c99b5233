package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.model.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The words and signs of an LP file, without its comments. */
final class LpTokens {
  /** What a token is. A SIGN is one of + − * ^ / [ ] and the colon. */
  enum Kind {
    NAME,
    NUMBER,
    RELATION,
    SIGN,
    END
  }

  /**
   * @param first whether nothing comes before it on its line
   * @param indent how many characters do
   */
  record Token(Kind kind, String text, int line, boolean first, int indent) {
    boolean is(String sign) {
      return kind == Kind.SIGN && text.equals(sign);
    }
  }

  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?");
  private static final Pattern RELATION = Pattern.compile("->|<=|=<|>=|=>|==|[<>=]");
  private static final Pattern DECIMAL_COMMA = Pattern.compile(",\\d");
  private static final Pattern GLPK_CONSTANT =
      Pattern.compile("\\\\\\*\\s*+constant term\\s*+=\\s*+([^\\s*]++)\\s*+\\*\\\\\\s*+");
  private static final String GUROBI_MARK = "\\ LP format - for model browsing";

  private final Text file;
  private final String text;
  private final Matcher number;
  private final Matcher relation;
  private final List<Token> ahead = new ArrayList<>();
  private int at;
  private int line = 1;
  private int lineStart;
  private int lastTokenLine;
  private boolean byGurobi;
  private @Nullable Line constantTerm;

  LpTokens(Text file) {
    this.file = file;
    text = file.content();
    number = NUMBER.matcher(text);
    relation = RELATION.matcher(text);
  }

  Token peek(int distance) {
    while (ahead.size() <= distance) {
      ahead.add(scan());
    }
    return ahead.get(distance);
  }

  Token next() {
    peek(0);
    return ahead.remove(0);
  }

  /** Takes the next token if it is this sign. */
  boolean take(String sign) {
    boolean found = peek(0).is(sign);
    if (found) {
      next();
    }
    return found;
  }

  /** The objective's constant, which GLPK writes only in a comment, once that has been passed. */
  @Nullable Line constantTerm() {
    return constantTerm;
  }

  InvalidInputException expected(String what) {
    Token found = peek(0);
    return file.error(
        found.line(),
        found.kind() == Kind.END
            ? "the file ends without End: it is truncated"
            : "expected " + what + ", but found " + quote(found.text()));
  }

  private Token scan() {
    skipBlanks();
    if (at == text.length()) {
      return new Token(Kind.END, "", Math.max(1, lastTokenLine), true, 0);
    }
    int from = at;
    Kind kind = Kind.NAME;
    if (relation.region(at, text.length()).lookingAt()) {
      kind = Kind.RELATION;
      at = relation.end();
    } else if (number.region(at, text.length()).lookingAt()) {
      kind = Kind.NUMBER;
      at = number.end();
      if (DECIMAL_COMMA.matcher(text).region(at, text.length()).lookingAt()) {
        throw file.error(line, Numbers.decimalComma(text.substring(from, at + 2)));
      }
    } else if ("+-*^/[]:".indexOf(text.charAt(at)) >= 0) {
      kind = Kind.SIGN;
      at++;
    } else {
      skipName();
      requireWholeName(from);
    }
    if (at - from > Line.LONGEST) {
      throw file.error(line, "a word is over the limit of " + Line.LONGEST + " characters");
    }
    Token token =
        new Token(kind, text.substring(from, at), line, line != lastTokenLine, from - lineStart);
    lastTokenLine = line;
    return token;
  }

  /**
   * gurobipy's names hold brackets, and any name may hold signs between brackets or parentheses.
   */
  private void skipName() {
    for (int depth = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (Line.isSpace(c) || c == '\\' || (depth == 0 && "+-*^:<>=]".indexOf(c) >= 0)) {
        return;
      }
      depth += c == '[' || c == '(' ? 1 : depth > 0 && (c == ']' || c == ')') ? -1 : 0;
    }
  }

  private void skipBlanks() {
    while (at < text.length() && (Line.isSpace(text.charAt(at)) || text.charAt(at) == '\\')) {
      if (text.charAt(at) == '\\') {
        int end = text.indexOf('\n', at);
        String comment = text.substring(at, end < 0 ? text.length() : end);
        readComment(comment);
        at += comment.length();
      } else if (text.charAt(at++) == '\n') {
        line++;
        lineStart = at;
      }
    }
  }

  private void readComment(String comment) {
    byGurobi |= comment.startsWith(GUROBI_MARK);
    Matcher constant = GLPK_CONSTANT.matcher(comment);
    if (constant.matches()) {
      if (constantTerm != null) {
        throw file.error(line, "a second comment gives the objective's constant term");
      }
      constantTerm = new Line(file, line, comment, List.of(constant.group(1)));
    }
  }

  /** To Gurobi, only a space ends a name, so its a-b is one variable and no difference. */
  private void requireWholeName(int from) {
    if (byGurobi && at < text.length() && "+-".indexOf(text.charAt(at)) >= 0) {
      String name = text.substring(from, at);
      if (!name.equalsIgnoreCase("semi") && !name.equalsIgnoreCase("multi")) {
        throw file.error(
            line,
            "%s runs into a sign, which Gurobi takes as part of the name: rename it, or add spaces"
                .formatted(quote(name)));
      }
    }
  }
}
