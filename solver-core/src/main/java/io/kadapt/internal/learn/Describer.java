package io.kadapt.internal.learn;

import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Tree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Computes the features of a node's children, for training and for search. One per thread. */
final class Describer {
  /** Fills in one feature, by child. */
  private interface Column {
    void fill(Node node, double[] values);
  }

  /** A feature that siblings share. */
  private interface State {
    double of(Node node);
  }

  private interface PerChild {
    double of(Node node, int k);
  }

  private final Model model;
  private final Scales scales;
  private final int policies;
  private final Attributes attributes;
  private final Violations violations;
  private final Column[] columns;
  private final double[] values;
  private final double[][] rows;

  /** Features that are not {@code needed} cost nothing, and stay 0. */
  Describer(Tree tree, List<Feature> features, Set<Feature> needed, Scales scales) {
    this.scales = scales;
    model = tree.model();
    policies = tree.k();
    attributes = new Attributes(tree, needed);
    violations = new Violations(model, policies);
    values = new double[policies];
    rows = new double[policies][features.size()];
    columns =
        features.stream()
            .map(feature -> needed.contains(feature) ? column(feature) : shared(node -> 0))
            .toArray(Column[]::new);
  }

  /** Must see every branching node on the path to a node that is described, that one included. */
  void observe(Node node) {
    attributes.observe(node);
  }

  /** A row per child of a node with all K subsets in use. The next call overwrites the rows. */
  double[][] describe(Node node) {
    for (int c = 0; c < columns.length; c++) {
      columns[c].fill(node, values);
      for (int k = 0; k < policies; k++) {
        // An unbounded master has no θ, and siblings may all measure zero.
        rows[k][c] = Double.isFinite(values[k]) ? values[k] : 0;
      }
    }
    return rows;
  }

  /** The node's children as one group of examples, still without labels. */
  List<Example> examples(Node node, int group) {
    List<Example> examples = new ArrayList<>();
    for (double[] row : describe(node)) {
      examples.add(new Example(group, node.level() + 1, examples.size(), row.clone(), 0));
    }
    return examples;
  }

  private Column column(Feature feature) {
    double costUnit = scales.costUnit(model);
    double violationUnit = scales.violation();
    double firstTheta = scales.objective() / model.objectiveUnit();
    return switch (feature) {
      case OBJECTIVE -> shared(n -> Scales.ratio(model.reported(n.theta()), scales.objective()));
      case OBJECTIVE_DIFFERENCE ->
          shared(n -> Scales.ratio(model.reported(n.theta()), model.reported(n.parentTheta())));
      case VIOLATION -> shared(n -> Scales.ratio(n.violation(), scales.violation()));
      case VIOLATION_DIFFERENCE -> shared(n -> Scales.ratio(n.violation(), n.parentViolation()));
      case DEPTH -> shared(n -> Scales.ratio(n.depth(), scales.depth()));
      case SCENARIO_VALUES,
          CONSTRAINT_DISTANCE,
          SCENARIO_DISTANCE,
          CONSTRAINT_SLACKS,
          DETERMINISTIC_OBJECTIVE,
          DETERMINISTIC_FIRST_STAGE,
          DETERMINISTIC_SECOND_STAGE,
          STATIC_OBJECTIVE,
          STATIC_SECOND_STAGE ->
          distance(feature);
      case OBJECTIVE_RISE -> shared(n -> (n.theta() - firstTheta) / costUnit);
      case VIOLATION_EXCESS -> each((n, k) -> violations.excess(n, k) / violationUnit);
      case VIOLATION_RANK -> each((n, k) -> violations.rank(n, k) / (policies - 1.0));
      case COST_EXCESS -> each((n, k) -> violations.costExcess(n, k) / costUnit);
      case ROW_EXCESS -> each((n, k) -> violations.rowExcess(n, k) / violationUnit);
      case COST_SLACK -> each((n, k) -> violations.costSlack(n, k) / costUnit);
      case NOMINAL_COST -> lessMean(each((n, k) -> violations.nominalCost(n, k) / costUnit));
      case SUBSET_SIZE -> overMean(each((n, k) -> n.subset(k).size()));
      case SUBSET_ORDER -> each((n, k) -> k / (policies - 1.0));
      case CENTRE_DISTANCE -> overMean(distance(Feature.SCENARIO_VALUES));
      case OPENER_DISTANCE -> overMean(each(Describer::openerDistance));
    };
  }

  /** From the new scenario to the one that opened the subset. */
  private static double openerDistance(Node node, int k) {
    double[] own = node.scenario().values();
    double[] opener = node.subset(k).oldest().values();
    double squares = 0;
    for (int p = 0; p < own.length; p++) {
      squares += (own[p] - opener[p]) * (own[p] - opener[p]);
    }
    return Math.sqrt(squares);
  }

  private Column distance(Feature attribute) {
    return each(new AttributeDistance(attributes, attribute, policies)::to);
  }

  private static Column shared(State state) {
    return (node, values) -> Arrays.fill(values, state.of(node));
  }

  private static Column each(PerChild feature) {
    return (node, values) -> {
      for (int k = 0; k < values.length; k++) {
        values[k] = feature.of(node, k);
      }
    };
  }

  /** A measure over its mean among the siblings, which frees it of the problem's size and units. */
  private static Column overMean(Column measure) {
    return (node, values) -> {
      measure.fill(node, values);
      double mean = mean(values);
      for (int k = 0; k < values.length; k++) {
        values[k] /= mean;
      }
    };
  }

  private static Column lessMean(Column measure) {
    return (node, values) -> {
      measure.fill(node, values);
      double mean = mean(values);
      for (int k = 0; k < values.length; k++) {
        values[k] -= mean;
      }
    };
  }

  private static double mean(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum / values.length;
  }
}
