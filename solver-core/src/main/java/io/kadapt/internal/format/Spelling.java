package io.kadapt.internal.format;

import java.util.regex.Pattern;

/** Indexed names, which a modelling tool spells one way in its code and another in its files. */
final class Spelling {
  private static final Pattern DECORATION = Pattern.compile("['\"]|(?<=,)[ _]|[)\\]]$");
  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}*]");
  private static final Pattern INDICES = Pattern.compile("_?[(\\[].*");

  private Spelling() {}

  /**
   * The same text for {@code ship[1, 2]}, {@code ship(1_2)} and {@code ship_1_2}. Each mark counts,
   * so that {@code x[-1]} is not {@code x[1]}. A pattern keeps its stars.
   */
  static String plain(String name) {
    return PUNCTUATION.matcher(DECORATION.matcher(name).replaceAll("")).replaceAll("_");
  }

  /** False only if both have brackets, and differ before them where the pattern has no star. */
  static boolean sameStem(String pattern, String name) {
    String wanted = INDICES.matcher(pattern).replaceFirst("");
    String stem = INDICES.matcher(name).replaceFirst("");
    return wanted.equals(pattern)
        || stem.equals(name)
        || wanted.contains("*")
        || plain(wanted).equals(plain(stem));
  }
}
