package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.internal.format.LpTokens.Token;
import io.kadapt.model.InvalidInputException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The variables of an LP file. They are never declared, so a slip of notation would make a new one
 * without a word. This refuses the names that are more likely to be such a slip.
 */
final class LpNames {
  /** Punctuation of other formats, a bracketed sum, and the signs of a word processor. */
  private static final Pattern NOTATION =
      Pattern.compile("[,;!]$|^\\(.*[-+*]|^[\u2013\u2014]|[\u2212\u2264\u2265]");

  private static final Pattern QUOTIENT = Pattern.compile("(.+)/[\\d.]+");
  private static final Pattern EXPONENT = Pattern.compile("[eE]\\d+$");

  private final Mps lp;

  /** Words that were read as something else, by the name that would make that a guess. */
  private final Map<String, Token> guesses = new LinkedHashMap<>();

  LpNames(Mps lp) {
    this.lp = lp;
  }

  Mps.Column column(Token token) {
    int index = lp.columns.size();
    return lp.columns.computeIfAbsent(
        token.text(),
        name -> {
          requireName(token);
          return new Mps.Column(name, index, token.line(), false);
        });
  }

  private void requireName(Token token) {
    String name = token.text();
    boolean list =
        name.contains(",") && Arrays.stream(name.split(",")).allMatch(lp.columns::containsKey);
    long unclosed =
        name.chars().filter(c -> c == '(').count() - name.chars().filter(c -> c == ')').count();
    if (list || unclosed != 0 || NOTATION.matcher(name).find()) {
      throw lp.file.error(
          token.line(),
          quote(name)
              + " would be read as one name: LP has no separators but spaces, no sums in"
              + " parentheses, and only the signs of ASCII");
    }
  }

  /** Notes a keyword in a place where a variable of that name could stand too. */
  void takenAsKeyword(Token token) {
    guesses.putIfAbsent(token.text(), token);
  }

  /** Notes a constant in a sum, since {@code 2e1} could be twice the variable {@code e1}. */
  void takenAsConstant(Token token) {
    Matcher exponent = EXPONENT.matcher(token.text());
    if (exponent.find()) {
      guesses.putIfAbsent(exponent.group(), token);
    }
  }

  InvalidInputException ambiguous(Token token) {
    return ambiguous(token, token.text());
  }

  private InvalidInputException ambiguous(Token token, String name) {
    return lp.file.error(
        token.line(),
        "%s could mean %s here, or the variable %s: rename the variable"
            .formatted(
                quote(token.text()),
                token.kind() == LpTokens.Kind.NUMBER ? "a number" : "a keyword",
                quote(name)));
  }

  /** The checks that need every variable of the file. */
  void finish() {
    guesses.forEach(
        (name, token) -> {
          if (lp.columns.containsKey(name)) {
            throw ambiguous(token, name);
          }
        });
    for (Mps.Column column : lp.columns.values()) {
      Matcher quotient = QUOTIENT.matcher(column.name);
      if (quotient.matches() && lp.columns.containsKey(quotient.group(1))) {
        throw lp.file.error(
            column.line,
            quote(column.name) + " would be read as one name: write a coefficient, as in 0.5 x");
      }
    }
  }
}
