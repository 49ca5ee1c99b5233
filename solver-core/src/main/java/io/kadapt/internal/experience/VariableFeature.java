package io.kadapt.internal.experience;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * What a forest may know about one variable. Stored files refer to features by {@link #key()}, so
 * the meaning of a name never changes. Costs are in typical costs, and ranks run from 0 to 1.
 */
public enum VariableFeature {
  FIRST_STAGE,
  INTEGER,
  COST,
  DEVIATION,
  COST_RANK,
  RANK_IN_ROW,
  LOAD,
  YIELD_RANK,

  // From the LP relaxation of the problem with one policy.
  RELAXED_VALUE,
  REDUCED_COST,
  REDUCED_RANK,
  PARTNER_VALUE,
  PARTNER_REDUCED_COST,

  // From the training instances that have a variable of this name.
  PAST_USE,
  PAST_SHARE,
  COST_CHANGE,
  DEVIATION_CHANGE;

  /** How many come from the instance alone. They are the first. */
  static final int GENERAL = PAST_USE.column();

  /** Its place in a row. Stored files rely on it, so a new feature needs a new format version. */
  @SuppressWarnings("EnumOrdinal")
  public int column() {
    return ordinal();
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static List<String> keys() {
    return Arrays.stream(values()).map(VariableFeature::key).toList();
  }
}
