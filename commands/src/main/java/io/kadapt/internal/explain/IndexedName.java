package io.kadapt.internal.explain;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A name as a stem and its indices: ship[a,3], ship(a_3) and ship_a_3 all have two. */
record IndexedName(String stem, List<String> indices) {
  private static final Pattern BRACKETS = Pattern.compile("([^(\\[]+?)_?[(\\[](.+)[)\\]]");
  private static final Pattern NUMBERS = Pattern.compile("(.*?\\D)_?(\\d++(?:_\\d++)*+)");
  private static final Pattern WORDS = Pattern.compile("([^_]+)_(.+)");
  private static final Pattern COMMAS = Pattern.compile(",[ _]?|\\]\\[|\\)\\(");

  static IndexedName of(String name) {
    for (Pattern pattern : List.of(BRACKETS, NUMBERS, WORDS)) {
      Matcher parts = pattern.matcher(name);
      if (parts.matches()) {
        String indices = parts.group(2).replace("'", "");
        return new IndexedName(
            parts.group(1),
            List.of(
                COMMAS.matcher(indices).find()
                    ? COMMAS.split(indices, -1)
                    : indices.split("_", -1)));
      }
    }
    return new IndexedName(name, List.of());
  }

  /** All indices but the last, which name a row of a table. */
  String row() {
    return String.join(", ", indices.subList(0, Math.max(0, indices.size() - 1)));
  }

  String last() {
    return indices.get(indices.size() - 1);
  }
}
