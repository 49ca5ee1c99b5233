package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import io.kadapt.model.InvalidInputException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * A JSON value that knows its place, so that a refusal can name it.
 *
 * @param label what messages call it: its key, or that of the list that holds it
 */
record Json(Text file, int line, String label, Value value) {
  sealed interface Value {}

  record Members(Map<String, Json> byKey) implements Value {}

  record Elements(List<Json> inOrder) implements Value {}

  record Numeral(double amount) implements Value {}

  record Word(String text) implements Value {}

  /** True, false or null, which no input of ours uses. */
  record Literal(String text) implements Value {}

  InvalidInputException error(String cause) {
    return file.error(line, cause);
  }

  /** An object's members by their exact keys, in the order of the file. */
  Map<String, Json> members() {
    if (value instanceof Members members) {
      return members.byKey();
    }
    throw mismatch("an object {...}");
  }

  /** Requires an object with no keys but these, in any case, and each once. */
  Json withKeys(String... known) {
    Set<String> unused = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    Collections.addAll(unused, known);
    for (Json member : members().values()) {
      if (!unused.remove(member.label)) {
        throw member.error(
            Arrays.stream(known).anyMatch(member.label::equalsIgnoreCase)
                ? "the key " + quote(member.label) + " appears twice"
                : "unknown key %s: use %s"
                    .formatted(quote(member.label), String.join(", ", known)));
      }
    }
    return this;
  }

  /** The member with this key in any case, unless it is missing or null. */
  Optional<Json> find(String key) {
    return member(key).filter(member -> !member.value.equals(new Literal("null")));
  }

  Json get(String key) {
    return member(key).orElseThrow(() -> error("the key '" + key + "' is missing"));
  }

  private Optional<Json> member(String key) {
    return members().values().stream().filter(one -> one.label.equalsIgnoreCase(key)).findFirst();
  }

  List<Json> elements() {
    if (value instanceof Elements elements) {
      return elements.inOrder();
    }
    throw mismatch("a list [...]");
  }

  List<Json> someElements() {
    if (elements().isEmpty()) {
      throw error(quote(label) + " is empty");
    }
    return elements();
  }

  String text() {
    if (value instanceof Word word) {
      return word.text();
    }
    throw mismatch("text in quotes");
  }

  boolean flag() {
    if (value instanceof Literal literal && List.of("true", "false").contains(literal.text())) {
      return literal.text().equals("true");
    }
    throw mismatch("true or false");
  }

  double number() {
    if (value instanceof Numeral numeral) {
      if (Math.abs(numeral.amount()) >= Line.INFINITE) {
        throw mismatch("under 1e20 in size, which solvers take for infinity");
      }
      return numeral.amount();
    }
    if (value instanceof Word word && Numbers.hasDecimalComma(word.text())) {
      throw error(Numbers.decimalComma(word.text()) + " and no quotes");
    }
    throw mismatch("a number");
  }

  double nonNegative() {
    if (number() < 0) {
      throw mismatch("0 or more");
    }
    return number();
  }

  int index() {
    int index = (int) number();
    if (index < 0 || index != number()) {
      throw mismatch("a whole number from 0 to " + Integer.MAX_VALUE);
    }
    return index;
  }

  /** Refuses a file of a later format than this release knows. A file may leave the version out. */
  void requireKnownVersion() {
    requireVersionUpTo(JsonOutput.VERSION);
  }

  void requireVersionUpTo(int latest) {
    Optional<Json> version = find(JsonOutput.VERSION_KEY);
    if (version.isPresent() && version.get().index() > latest) {
      throw version
          .get()
          .error("format version " + version.get().index() + " needs a later kadapt");
    }
  }

  private InvalidInputException mismatch(String wanted) {
    return error(quote(label) + " must be " + wanted + ", but is " + found());
  }

  private String found() {
    if (value instanceof Numeral numeral) {
      return Numbers.format(numeral.amount());
    } else if (value instanceof Word word) {
      return "the text " + quote(word.text());
    } else if (value instanceof Literal literal) {
      return literal.text();
    }
    return value instanceof Members ? "an object" : "a list";
  }
}
