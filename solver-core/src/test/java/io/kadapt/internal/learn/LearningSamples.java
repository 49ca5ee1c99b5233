package io.kadapt.internal.learn;

import io.kadapt.Backend;
import io.kadapt.internal.family.Family;
import io.kadapt.internal.family.Recipe;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Tree;
import io.kadapt.model.Problem;
import java.util.List;

/** Small instances and specs that the learning tests share. */
final class LearningSamples {
  static final FeatureSpec ALL = spec("all", Scaling.INITIAL_RUN);
  static final FeatureSpec FAST = spec("fast", Scaling.ALTERNATIVE);

  private LearningSamples() {}

  static FeatureSpec spec(String features, Scaling scaling) {
    return new FeatureSpec(Feature.select(List.of(features)), scaling, 2);
  }

  static Problem budgeting(int size, long seed) {
    return Recipe.of(Family.named("capital-budgeting"), size).problem(seed);
  }

  static Problem sphere(int size, long seed) {
    return Recipe.of(Family.named("shortest-path-sphere"), size).problem(seed);
  }

  static Tree tree(Problem problem, int k) {
    return Tree.open(Model.of(problem), k, Backend.AUTO, Stop.NEVER);
  }

  static TrainingInstance training(Problem problem, int k) {
    return new TrainingInstance(problem, k, Backend.AUTO, 1);
  }
}
