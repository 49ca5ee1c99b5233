package io.kadapt.internal.learn;

import io.kadapt.model.InvalidInputException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What a forest may know about one child of a node. Saved models and datasets refer to features by
 * {@link #key()}, so the meaning of a name never changes.
 */
public enum Feature {
  // The paper's state features, which siblings share.
  OBJECTIVE,
  OBJECTIVE_DIFFERENCE,
  VIOLATION,
  VIOLATION_DIFFERENCE,
  DEPTH,

  // The paper's attributes, each as the distance from the new scenario to the subset's mean.
  SCENARIO_VALUES,
  CONSTRAINT_DISTANCE,
  SCENARIO_DISTANCE,
  CONSTRAINT_SLACKS,
  DETERMINISTIC_OBJECTIVE,
  DETERMINISTIC_FIRST_STAGE,
  DETERMINISTIC_SECOND_STAGE,
  STATIC_OBJECTIVE,
  STATIC_SECOND_STAGE,

  // The extra features, most of which compare a child with its siblings.
  OBJECTIVE_RISE,
  VIOLATION_EXCESS,
  VIOLATION_RANK,
  COST_EXCESS,
  ROW_EXCESS,
  COST_SLACK,
  NOMINAL_COST,
  SUBSET_SIZE,
  SUBSET_ORDER,
  CENTRE_DISTANCE,
  OPENER_DISTANCE;

  private static final Set<Feature> PAPER = EnumSet.range(OBJECTIVE, STATIC_SECOND_STAGE);
  private static final Set<Feature> FIRST_STAGE =
      EnumSet.of(DETERMINISTIC_FIRST_STAGE, STATIC_OBJECTIVE, STATIC_SECOND_STAGE);

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean inPaper() {
    return PAPER.contains(this);
  }

  public static Feature named(String key) {
    for (Feature feature : values()) {
      if (feature.key().equals(key)) {
        return feature;
      }
    }
    throw new InvalidInputException(
        "unknown feature '%s'; the features are %s"
            .formatted(key, Arrays.stream(values()).map(Feature::key).toList()));
  }

  /** The union of the named features and sets of features, in the order of this enum. */
  public static List<Feature> select(List<String> names) {
    Set<Feature> chosen = EnumSet.noneOf(Feature.class);
    names.forEach(name -> chosen.addAll(set(name)));
    return List.copyOf(chosen);
  }

  private static Set<Feature> set(String name) {
    EnumSet<Feature> paper = EnumSet.copyOf(PAPER);
    return switch (name) {
      case "all" -> EnumSet.allOf(Feature.class);
      case "paper" -> paper;
      case "paper-second-stage" -> {
        paper.removeAll(FIRST_STAGE);
        yield paper;
      }
      case "extra" -> EnumSet.complementOf(paper);
      case "fast" -> {
        paper.remove(VIOLATION);
        yield EnumSet.complementOf(paper);
      }
      default -> EnumSet.of(named(name));
    };
  }
}
