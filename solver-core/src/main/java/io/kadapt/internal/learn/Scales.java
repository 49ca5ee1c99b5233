package io.kadapt.internal.learn;

import io.kadapt.internal.model.Model;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.search.ChildOrder;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Node.Kind;
import io.kadapt.internal.search.Tree;
import java.util.random.RandomGenerator;

/**
 * The paper's θ⁰, ζ⁰ and κ⁰ for one instance.
 *
 * @param objective in the problem's own sense and units
 */
record Scales(double objective, double violation, double depth) {
  /** A divisor smaller than this counts as zero. */
  static final double TINY = Tolerances.ZERO_DIVISOR;

  static final Scales NONE = new Scales(1, 1, 1);

  /** The alternative scales, with {@code top} as the root. */
  static Scales at(Tree tree, Node top) {
    double depth = Math.pow(tree.k(), Math.log(Math.max(1, tree.model().set().size())));
    return new Scales(tree.model().reported(top.theta()), top.violation(), depth);
  }

  /** Does the initial run if the scaling has one. Meaningless if the tree is stopped meanwhile. */
  static Scales measure(Tree tree, FeatureSpec spec, RandomGenerator random) {
    if (spec.scaling() == Scaling.NONE) {
      return NONE;
    }
    Model model = tree.model();
    Node root = tree.root();
    if (spec.scaling() == Scaling.ALTERNATIVE) {
      return at(tree, root);
    }
    double objectives = 0;
    double depths = 0;
    int robust = 0;
    for (int dive = 0; dive < spec.initialDives() && !tree.stopped(); dive++) {
      Node leaf = tree.dive(root, ChildOrder.RANDOM, random, Double.POSITIVE_INFINITY);
      depths += leaf.depth();
      if (leaf.kind() == Kind.ROBUST) {
        objectives += leaf.theta();
        robust++;
      }
    }
    double objective = robust > 0 ? objectives / robust : root.theta();
    return new Scales(model.reported(objective), root.violation(), depths / spec.initialDives());
  }

  /**
   * {@code value / scale} for a positive scale. It still rises with the value if the scale is
   * negative, and is 1 where there is nothing to compare.
   */
  static double ratio(double value, double scale) {
    double ratio = 1 + (value - scale) / Math.abs(scale);
    return Math.abs(scale) > TINY && Double.isFinite(ratio) ? ratio : 1;
  }

  /** |θ⁰| in the model's units, or 1 if that is no divisor. */
  double costUnit(Model model) {
    double size = Math.abs(objective / model.objectiveUnit());
    return size > TINY && Double.isFinite(size) ? size : 1;
  }
}
