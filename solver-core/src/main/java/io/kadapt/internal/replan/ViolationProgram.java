package io.kadapt.internal.replan;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.SetPoints;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/**
 * Finds the scenario in which continuous recourse must miss its rows, or a given cost, by most
 * (Ayoub and Poss). By duality that is the most of Σ π h(z) over multipliers π in [0, 1], so no
 * bound on a price is guessed. A product of π and a binary is exact in its McCormick form. The
 * parameters that follow no grid are held at a vertex by the optimality conditions of their own LP.
 */
final class ViolationProgram {
  private final Model model;
  private final Region set;
  private final double[] lower;
  private final double[] upper;
  private final Milp milp = new Milp();

  /** By parameter: the multipliers' columns that it multiplies, each with its slope. */
  private final List<Map<Integer, Double>> slopes = new ArrayList<>();

  private final List<Map<Integer, Double>> dualRows = new ArrayList<>();
  private final double[] held;

  /** Its first columns are the parameters, within these bounds. */
  ViolationProgram(Model model, double[] firstStage, double level, double[] lower, double[] upper) {
    this.model = model;
    this.lower = lower;
    this.upper = upper;
    set = model.set().region();
    for (int p = 0; p < set.size(); p++) {
      milp.addColumn(lower[p], upper[p], set.integer(p), 0);
      slopes.add(new TreeMap<>());
    }
    set.rows().forEach(row -> row.addTo(milp));
    held = new double[model.size()];
    for (int j = 0; j < held.length; j++) {
      held[j] = j < model.firstStage() ? firstStage[j] : model.fixed(j) ? model.lower(j) : 0;
      dualRows.add(new TreeMap<>());
    }
    for (int r = 0; r < model.robustRows(); r++) {
      addMultiplier(model.robustRow(r), r == 0 ? level : 0);
    }
    model.certainRows().stream()
        .filter(row -> row.form().lastVariable() >= model.firstStage())
        .forEach(row -> addMultiplier(row, 0));
    for (int j = 0; j < held.length; j++) {
      if (moves(j)) {
        addDualRow(j);
      }
    }
  }

  private boolean moves(int variable) {
    return variable >= model.firstStage() && !model.fixed(variable);
  }

  private void addMultiplier(Constraint row, double allowed) {
    Form form = row.form();
    double[] plane = new double[form.support().length + 1];
    int price = milp.addColumn(row.equality() ? -1 : 0, 1, false, 0);
    boolean idle = true;
    for (int e = 0; e < form.entries(); e++) {
      if (e > 0 && moves(form.variable(e))) {
        dualRows.get(form.variable(e)).put(price, form.nominal(e));
        idle = false;
      } else {
        form.addEntryTo(plane, 0, e, e == 0 ? 1 : held[form.variable(e)]);
      }
    }
    // A row of the first stage alone may be within its tolerance, and nothing can mend it.
    double room = idle && !row.equals(model.robustRow(0)) ? row.tolerance(held) : allowed;
    milp.setCost(price, room - form.planeAt(plane, 0, lower));
    for (int s = 0; s < form.support().length; s++) {
      if (plane[s] != 0) {
        slopes.get(form.support()[s]).put(price, plane[s]);
      }
    }
  }

  /** The variable's reduced cost pays for the bound that it sits at. */
  private void addDualRow(int j) {
    boolean fromZero = model.lower(j) == 0;
    if (Double.isFinite(model.lower(j)) && !fromZero) {
      milp.addEntry(milp.addColumn(0, reach(dualRows.get(j)), false, -model.lower(j)), -1);
    }
    if (Double.isFinite(model.upper(j))) {
      milp.addEntry(milp.addColumn(0, reach(dualRows.get(j)), false, model.upper(j)), 1);
    }
    dualRows.get(j).forEach(milp::addEntry);
    milp.endRow(0, fromZero ? Double.POSITIVE_INFINITY : 0);
  }

  private static double reach(Map<Integer, Double> entries) {
    return entries.values().stream().mapToDouble(Math::abs).sum();
  }

  /** The whole program, whose objective is minus the violation. {@code solver} measures the set. */
  Milp build(MilpSolver solver, Stop stop) {
    double[] step = SetPoints.steps(set);
    List<Integer> continuous = new ArrayList<>();
    for (int p = 0; p < step.length; p++) {
      if (lower[p] < upper[p] && step[p] > 0) {
        addBinaryProducts(p, step[p]);
      } else if (lower[p] < upper[p]) {
        continuous.add(p);
      }
    }
    if (!continuous.isEmpty()) {
      addOptimalityConditions(continuous, solver, stop);
    }
    return milp;
  }

  private void addBinaryProducts(int p, double step) {
    List<Integer> bits = new ArrayList<>();
    for (double size = step; size < (upper[p] - lower[p]) + step / 2; size *= 2) {
      bits.add(milp.addColumn(0, 1, true, 0));
      int bit = bits.get(bits.size() - 1);
      double own = size;
      slopes
          .get(p)
          .forEach((price, slope) -> milp.setCost(product(price, bit, 0, 1, slope), -slope * own));
    }
    for (int b = 0; b < bits.size(); b++) {
      milp.addEntry(bits.get(b), Math.scalb(step, b));
    }
    milp.addEntry(p, -1);
    milp.endRow(-lower[p], -lower[p]);
  }

  /**
   * A column for price × (factor − from), which is bounded on the side that a {@code slope} pushes
   * it to.
   */
  private int product(int price, int factor, double from, double width, double slope) {
    int product = milp.addColumn(0, width, false, 0);
    milp.addEntry(product, 1);
    milp.addEntry(price, -width);
    if (slope > 0) {
      milp.endRow(Double.NEGATIVE_INFINITY, 0);
      milp.addEntry(product, 1);
      milp.addEntry(factor, -1);
      milp.endRow(Double.NEGATIVE_INFINITY, -from);
    } else {
      milp.addEntry(factor, -1);
      milp.endRow(-width - from, Double.POSITIVE_INFINITY);
    }
    return product;
  }

  /** Σ coefficients × (parameters − lower) ≤ room, over the continuous parameters. */
  private record Face(Map<Integer, Double> coefficients, double room) {}

  private List<Face> faces(List<Integer> continuous) {
    List<Face> faces = new ArrayList<>();
    for (int p : continuous) {
      faces.add(new Face(Map.of(p, -1.0), 0));
      faces.add(new Face(Map.of(p, 1.0), upper[p] - lower[p]));
    }
    for (SetRow row : set.rows()) {
      for (int sign = 1; sign >= -1; sign -= 2) {
        Map<Integer, Double> coefficients = new TreeMap<>();
        double room = sign > 0 ? row.upper() : -row.lower();
        for (int e = 0; e < row.parameters().length; e++) {
          int p = row.parameters()[e];
          room -= sign * row.coefficients()[e] * lower[p];
          if (Collections.binarySearch(continuous, p) >= 0) {
            coefficients.put(p, sign * row.coefficients()[e]);
          }
        }
        if (Double.isFinite(room) && !coefficients.isEmpty()) {
          faces.add(new Face(coefficients, room));
        }
      }
    }
    return faces;
  }

  /**
   * For fixed π the best z solves an LP, whose value is Σ λ room at a vertex where λ and the slacks
   * are complementary. At any point z̄ of the set, Σ λ slack(z̄) is what the optimum gains over z̄.
   * So λ is at most the largest gain over its face's largest slack, which is a proved bound.
   */
  private void addOptimalityConditions(List<Integer> continuous, MilpSolver solver, Stop stop) {
    double gain =
        continuous.stream().mapToDouble(p -> reach(slopes.get(p)) * (upper[p] - lower[p])).sum();
    int value = milp.addColumn(-gain, gain, false, -1);
    Milp polytope = set.toMilp();
    IntStream.range(0, set.size()).forEach(p -> polytope.setBounds(p, lower[p], upper[p]));
    Map<Integer, Map<Integer, Double>> stationarity = new TreeMap<>();
    Map<Integer, Double> dualValue = new TreeMap<>(Map.of(value, -1.0));
    List<Integer> switches = new ArrayList<>();
    int alwaysTight = 0;
    for (Face face : faces(continuous)) {
      face.coefficients().forEach(polytope::setCost);
      MilpResult roomiest = solver.solve(polytope, Double.POSITIVE_INFINITY, stop);
      face.coefficients().keySet().forEach(p -> polytope.setCost(p, 0));
      if (roomiest.outcome() != Outcome.OPTIMAL) {
        throw new CancellationException("the set could not be measured");
      }
      double side =
          face.room()
              + face.coefficients().entrySet().stream()
                  .mapToDouble(e -> e.getValue() * lower[e.getKey()])
                  .sum();
      double slack = side - roomiest.objective();
      boolean flat = slack < Tolerances.GIVEN_VALUE;
      int price = milp.addColumn(0, flat ? Double.POSITIVE_INFINITY : gain / slack, false, 0);
      face.coefficients()
          .forEach((p, a) -> stationarity.computeIfAbsent(p, key -> new TreeMap<>()).put(price, a));
      dualValue.put(price, face.room());
      alwaysTight += flat ? 1 : 0;
      if (!flat) {
        int tight = milp.addColumn(0, 1, true, 0);
        switches.add(tight);
        addRow(Map.of(price, 1.0, tight, -gain / slack), Double.NEGATIVE_INFINITY, 0);
        face.coefficients().forEach(milp::addEntry);
        milp.addEntry(tight, -slack);
        milp.endRow(side - slack, Double.POSITIVE_INFINITY);
      }
    }
    switches.forEach(tight -> milp.addEntry(tight, 1));
    milp.endRow(continuous.size() - alwaysTight, Double.POSITIVE_INFINITY);
    addRow(dualValue, 0, 0);
    // The McCormick envelope adds no restriction, but it is a far tighter relaxation.
    Map<Integer, Double> envelope = new TreeMap<>(Map.of(value, -1.0));
    for (int p : continuous) {
      slopes
          .get(p)
          .forEach(
              (price, slope) ->
                  envelope.put(product(price, p, lower[p], upper[p] - lower[p], slope), slope));
      slopes.get(p).forEach((price, slope) -> milp.addEntry(price, -slope));
      addRow(stationarity.getOrDefault(p, Map.of()), 0, 0);
    }
    addRow(envelope, 0, Double.POSITIVE_INFINITY);
  }

  private void addRow(Map<Integer, Double> entries, double low, double high) {
    new TreeMap<>(entries).forEach(milp::addEntry);
    milp.endRow(low, high);
  }
}
