package io.kadapt.internal.learn;

import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.search.Node;
import io.kadapt.internal.search.Node.Kind;
import io.kadapt.internal.search.Tree;
import java.util.Arrays;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The paper's nine attributes of a scenario, each computed at most once and kept with it. */
final class Attributes {
  /** What is known of one scenario. Threads that race to fill a field compute the same value. */
  private static final class Notes {
    volatile double @Nullable [] directions;
    volatile @Nullable Solution deterministic;
    volatile @Nullable Solution recourse;

    // By subset and then by row, as they were at the node that found the scenario.
    volatile double @Nullable [][] cosines;
    volatile double @Nullable [][] distances;
    volatile double @Nullable [][] slacks;
  }

  /** All zeros for a problem without an optimum. */
  private record Solution(double[] objective, double[] firstStage, double[] secondStage) {}

  private static final double[] NOTHING = {};

  private final Tree tree;
  private final Model model;
  private final boolean needsCosines;
  private final boolean needsPlanes;
  private final double[] staticPoint;
  private final double[] zeros;
  private final double[] ones;

  /** Solves the static problem if a feature needs it. */
  Attributes(Tree tree, Set<Feature> needed) {
    this.tree = tree;
    model = tree.model();
    needsCosines = needed.contains(Feature.CONSTRAINT_DISTANCE);
    needsPlanes =
        needed.contains(Feature.SCENARIO_DISTANCE) || needed.contains(Feature.CONSTRAINT_SLACKS);
    boolean needsStatic =
        needed.contains(Feature.STATIC_OBJECTIVE) || needed.contains(Feature.STATIC_SECOND_STAGE);
    staticPoint = needsStatic && model.hasFirstStage() ? staticPoint(tree) : NOTHING;
    zeros = new double[model.robustRows()];
    ones = new double[model.robustRows()];
    Arrays.fill(ones, 1);
  }

  /** Where one policy cannot serve the whole set, the root's first stage stands in. */
  private static double[] staticPoint(Tree tree) {
    Node leaf = tree.staticSolution();
    Node source = leaf.kind() == Kind.ROBUST ? leaf : tree.root();
    return source.points().length > 0 ? source.point(0) : tree.model().origin();
  }

  /** Notes the attributes of the node's new scenario that depend on the node's master. */
  void observe(Node node) {
    if (needsCosines && notes(node.scenario()).cosines == null) {
      double[][] cosines = new double[node.used()][];
      Arrays.setAll(cosines, k -> greatestCosines(node.scenario(), node.subset(k)));
      notes(node.scenario()).cosines = cosines;
    }
    if (needsPlanes && notes(node.scenario()).slacks == null) {
      notePlanes(node);
    }
  }

  /** An attribute of a scenario as a member of subset {@code k}. Not to be changed. */
  double[] of(Feature attribute, Scenario scenario, int k) {
    boolean twoStage = model.hasFirstStage();
    return switch (attribute) {
      case SCENARIO_VALUES -> inUsersUnits(scenario.values(), model.set()::unit);
      case CONSTRAINT_DISTANCE -> inSubset(notes(scenario).cosines, k, ones);
      case SCENARIO_DISTANCE -> inSubset(notes(scenario).distances, k, zeros);
      case CONSTRAINT_SLACKS -> inSubset(notes(scenario).slacks, k, zeros);
      case DETERMINISTIC_OBJECTIVE -> deterministic(scenario).objective();
      case DETERMINISTIC_FIRST_STAGE -> twoStage ? deterministic(scenario).firstStage() : NOTHING;
      case DETERMINISTIC_SECOND_STAGE -> deterministic(scenario).secondStage();
      case STATIC_OBJECTIVE -> twoStage ? recourse(scenario).objective() : NOTHING;
      case STATIC_SECOND_STAGE -> twoStage ? recourse(scenario).secondStage() : NOTHING;
      default -> throw new IllegalArgumentException(attribute + " is no attribute");
    };
  }

  /** The scenario that opened a subset met no policy there, and only itself to compare with. */
  private static double[] inSubset(double @Nullable [][] bySubset, int k, double[] ifOpener) {
    return bySubset == null || k >= bySubset.length ? ifOpener : bySubset[k];
  }

  private double[] greatestCosines(Scenario scenario, Subset subset) {
    double[] greatest = new double[model.robustRows()];
    Arrays.fill(greatest, -1);
    double[] own = directions(scenario);
    for (Subset rest = subset; rest != null; rest = rest.older()) {
      double[] other = directions(rest.newest());
      int at = 0;
      for (int r = 0; r < greatest.length; r++) {
        double cosine = 0;
        for (int end = at + model.robustRow(r).form().entries() - 1; at < end; at++) {
          cosine += own[at] * other[at];
        }
        greatest[r] = Math.max(greatest[r], cosine);
      }
    }
    return greatest;
  }

  /** Each robust row's coefficients in the scenario as a unit vector, one after another. */
  private double[] directions(Scenario scenario) {
    double[] directions = notes(scenario).directions;
    if (directions != null) {
      return directions;
    }
    int length = 0;
    for (int r = 0; r < model.robustRows(); r++) {
      length += model.robustRow(r).form().entries() - 1;
    }
    directions = new double[length];
    for (int r = 0, at = 0; r < model.robustRows(); r++) {
      Form form = model.robustRow(r).form();
      int from = at;
      for (int e = 1; e < form.entries(); e++) {
        directions[at++] = form.coefficient(e, scenario.values()) / model.unit(form.variable(e));
      }
      double norm = norm(directions, from, at);
      for (int i = from; i < at; i++) {
        directions[i] = norm > Scales.TINY ? directions[i] / norm : 0;
      }
    }
    notes(scenario).directions = directions;
    return directions;
  }

  private void notePlanes(Node node) {
    double[][] slacks = new double[node.used()][model.robustRows()];
    double[][] distances = new double[node.used()][model.robustRows()];
    for (int k = 0; k < node.used(); k++) {
      double[] profile = model.profile(node.point(k));
      for (int r = 0; r < model.robustRows(); r++) {
        double value =
            model.robustRow(r).form().planeAt(profile, model.offset(r), node.scenario().values());
        double slack = Math.abs(r == 0 ? value - node.theta() : value);
        double steepness = norm(profile, model.offset(r), model.offset(r + 1) - 1);
        slacks[k][r] = Double.isFinite(slack) ? slack : 0;
        distances[k][r] = steepness > Scales.TINY ? slacks[k][r] / steepness : 0;
      }
    }
    Notes notes = notes(node.scenario());
    notes.distances = asShares(distances);
    notes.slacks = asShares(slacks);
  }

  /** Divides each robust row's values by their sum over the subsets. */
  private static double[][] asShares(double[][] bySubset) {
    for (int r = 0; r < bySubset[0].length; r++) {
      double sum = 0;
      for (double[] values : bySubset) {
        sum += values[r];
      }
      for (double[] values : bySubset) {
        values[r] = sum > Scales.TINY ? values[r] / sum : 0;
      }
    }
    return bySubset;
  }

  private Solution deterministic(Scenario scenario) {
    Solution solution = notes(scenario).deterministic;
    if (solution == null) {
      solution = split(tree.deterministic(scenario));
      notes(scenario).deterministic = tree.stopped() ? null : solution;
    }
    return solution;
  }

  private Solution recourse(Scenario scenario) {
    Solution solution = notes(scenario).recourse;
    if (solution == null) {
      solution = split(tree.recourse(staticPoint, scenario));
      notes(scenario).recourse = tree.stopped() ? null : solution;
    }
    return solution;
  }

  private Solution split(MasterResult result) {
    boolean solved = Double.isFinite(result.theta());
    double[] point =
        solved ? inUsersUnits(result.points()[0], model::unit) : new double[model.size()];
    return new Solution(
        new double[] {solved ? model.reported(result.theta()) : 0},
        Arrays.copyOfRange(point, 0, model.firstStage()),
        Arrays.copyOfRange(point, model.firstStage(), point.length));
  }

  /** The paper's attributes are in the problem's own units, and stored models expect them so. */
  private static double[] inUsersUnits(double[] values, IntToDoubleFunction unit) {
    double[] converted = new double[values.length];
    Arrays.setAll(converted, j -> values[j] * unit.applyAsDouble(j));
    return converted;
  }

  private static Notes notes(Scenario scenario) {
    if (scenario.memo() instanceof Notes notes) {
      return notes;
    }
    Notes notes = new Notes();
    scenario.setMemo(notes);
    return notes;
  }

  private static double norm(double[] vector, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += vector[i] * vector[i];
    }
    return Math.sqrt(sum);
  }
}
