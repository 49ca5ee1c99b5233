package io.kadapt.internal.counterpart;

import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.MilpResult;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Ball;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.model.UncertaintySet;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part of the uncertainty set that one policy must serve. One thread uses it at a time. */
public final class Cell {
  private final Region set;
  private final MilpSolver solver;
  private final Stop stop;
  private final List<SetRow> rows;
  private final List<Ball> balls;
  private final List<List<Integer>> rowsOf = new ArrayList<>();
  private final Milp milp;
  private final Map<Map<Integer, Double>, Double> known = new HashMap<>();
  private final double[][] ends;
  private boolean exact = true;

  /** The scenarios that also satisfy {@code cuts}. */
  public Cell(Region set, List<SetRow> cuts, MilpSolver solver, Stop stop) {
    this(set, true, cuts, solver, stop);
  }

  /** The set's bounding box. */
  public static Cell box(UncertaintySet set, MilpSolver solver, Stop stop) {
    return new Cell(set.region(), false, List.of(), solver, stop);
  }

  private Cell(Region set, boolean whole, List<SetRow> cuts, MilpSolver solver, Stop stop) {
    this.set = set;
    this.solver = solver;
    this.stop = stop;
    rows = whole ? Stream.concat(set.rows().stream(), cuts.stream()).toList() : List.of();
    balls = whole ? set.balls() : List.of();
    milp = set.toMilp();
    ends = new double[set.size()][0];
    cuts.forEach(cut -> cut.addTo(milp));
    IntStream.range(0, set.size()).forEach(p -> rowsOf.add(new ArrayList<>()));
    for (int i = 0; i < rows.size(); i++) {
      for (int p : rows.get(i).parameters()) {
        rowsOf.get(p).add(i);
      }
    }
    // Rounding these bounds is what lets an integer set's cells beat those of its relaxation.
    for (int p = 0; p < set.size() && !cuts.isEmpty(); p++) {
      if (set.integer(p)) {
        milp.setBounds(p, lower(p), Math.max(lower(p), Math.rint(most(Map.of(p, 1.0)))));
      }
    }
  }

  /**
   * The rows of the cell in which a point is usable, and costs at most {@code theta}. It may use
   * the share {@code leaning} of each tolerance.
   */
  public static List<SetRow> served(Model model, double[] point, double theta, double leaning) {
    double[] profile = model.profile(point);
    List<SetRow> cuts = new ArrayList<>();
    for (int r = 0; r < model.robustRows(); r++) {
      int[] support = model.robustRow(r).form().support();
      double[] slopes =
          Arrays.copyOfRange(profile, model.offset(r), model.offset(r) + support.length);
      double room =
          (r == 0
                  ? theta + 2 * leaning * model.objectiveTolerance(theta)
                  : model.robustRow(r).tolerance(point) * leaning)
              - profile[model.offset(r) + support.length];
      double largest = Arrays.stream(slopes).map(Math::abs).max().orElse(0);
      int[] used =
          IntStream.range(0, slopes.length)
              .filter(s -> Math.abs(slopes[s]) > Tolerances.RESIDUE * largest)
              .toArray();
      if (used.length > 0) {
        cuts.add(
            new SetRow(
                Arrays.stream(used).map(s -> support[s]).toArray(),
                Arrays.stream(used).mapToDouble(s -> slopes[s] / largest).toArray(),
                Double.NEGATIVE_INFINITY,
                room / largest));
      }
    }
    return cuts;
  }

  public boolean empty() {
    return solve().outcome() == Outcome.NONE;
  }

  /** One program's tangents are of little use to the next. */
  private MilpResult solve() {
    int stated = milp.rows();
    MilpResult result = solver.solve(milp, Double.POSITIVE_INFINITY, stop);
    milp.keepRows(stated);
    return result;
  }

  public double lower(int parameter) {
    return milp.lower(parameter);
  }

  public double upper(int parameter) {
    return milp.upper(parameter);
  }

  /** The least value that a parameter takes, or with {@code highest} the most. */
  public double end(int parameter, boolean highest) {
    if (ends[parameter].length == 0) {
      ends[parameter] =
          new double[] {
            restsLow(parameter) ? lower(parameter) : -most(Map.of(parameter, -1.0)),
            most(Map.of(parameter, 1.0))
          };
    }
    return ends[parameter][highest ? 1 : 0];
  }

  boolean inSomeRow(int parameter) {
    return !rowsOf.get(parameter).isEmpty() || !balls.isEmpty();
  }

  List<Ball> balls() {
    return balls;
  }

  /** Whether every answer so far was the cell's own, and not that of a larger set. */
  public boolean exact() {
    return exact;
  }

  /** The most that a linear function reaches or, if no solver can tell, more. */
  public double most(Map<Integer, Double> slopes) {
    double box = 0;
    for (Map.Entry<Integer, Double> slope : slopes.entrySet()) {
      box +=
          slope.getValue() * (slope.getValue() > 0 ? upper(slope.getKey()) : lower(slope.getKey()));
    }
    if (slopes.keySet().stream().noneMatch(this::inSomeRow)) {
      return box;
    }
    Optional<double[]> peak = rows.size() > set.rows().size() ? Optional.empty() : set.peak(slopes);
    if (peak.isPresent()) {
      return slopes.entrySet().stream()
          .mapToDouble(e -> e.getValue() * peak.get()[e.getKey()])
          .sum();
    }
    if (!known.containsKey(slopes)) {
      slopes.forEach((p, slope) -> milp.setCost(p, -slope));
      MilpResult result = solve();
      slopes.keySet().forEach(p -> milp.setCost(p, 0));
      exact &= result.outcome() == Outcome.OPTIMAL;
      known.put(slopes, result.outcome() == Outcome.OPTIMAL ? -result.objective() : box);
    }
    return known.getOrDefault(slopes, box);
  }

  /** Whether the parameter's lower bound leaves every row the most room. */
  boolean restsLow(int parameter) {
    return (lower(parameter) == upper(parameter) && balls.isEmpty())
        || (set.resting(parameter) == lower(parameter)
            && rowsOf.get(parameter).stream().allMatch(i -> i < set.rows().size()));
  }

  /** The rows that link these parameters to others, which it adds unless they rest low. */
  List<SetRow> closeOver(Set<Integer> parameters) {
    IntStream.range(0, balls.isEmpty() ? 0 : set.size()).forEach(parameters::add);
    Set<Integer> found = new TreeSet<>();
    for (Deque<Integer> open = new ArrayDeque<>(parameters); !open.isEmpty(); ) {
      for (int i : rowsOf.get(open.pop())) {
        if (found.add(i)) {
          Arrays.stream(rows.get(i).parameters())
              .filter(p -> !restsLow(p) && parameters.add(p))
              .forEach(open::push);
        }
      }
    }
    List<SetRow> linking = found.stream().map(rows::get).toList();
    exact &= parameters.stream().noneMatch(set::integer) || hasWholeVertices(linking, parameters);
    return linking;
  }

  /** Rows that count disjoint groups of integer parameters, up to a whole number. */
  private boolean hasWholeVertices(List<SetRow> linking, Set<Integer> parameters) {
    return parameters.stream().allMatch(p -> rowsOf.get(p).size() == 1)
        && linking.stream()
            .allMatch(
                row -> {
                  double unit = Math.abs(row.coefficients()[0]);
                  return row.side() % unit == 0
                      && Arrays.stream(row.parameters()).allMatch(set::integer)
                      && Arrays.stream(row.coefficients()).allMatch(a -> Math.abs(a) == unit);
                });
  }
}
