package io.kadapt.internal.formulation;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Domain;
import io.kadapt.model.Problem;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Where the continuous variables without a range lie, as far as the rows' constants show it. If
 * such variables are far from zero, one point nearly cancels the constants of all their rows.
 * Gaussian elimination finds that point. It only chooses origins, so no proof depends on it.
 */
final class ApparentOrigins {
  /** The elimination gives up after it has read or changed this many coefficients. */
  private static final int MOST_WORK = 200_000;

  /** A coefficient that cancels to this share is round-off, and no pivot. */
  private static final double CANCELLED = 1e-6;

  /** A variable lies within a few times {@code scale} of {@code value}. */
  record Place(double value, double scale) {}

  /**
   * Σ coefficient × variable + constant is about zero, within the {@code variation} of the terms
   * that are left out. It is a bound, or the part of a row that one parameter multiplies, or none.
   */
  private static final class Equation {
    final Map<Integer, Double> coefficients = new TreeMap<>();
    double constant;
    double variation;

    /** Whether one of those terms has no limit, so that meeting the equation shows nothing. */
    boolean unlimited;

    /** How far the parameter that multiplies it can move, or 0 if there is none. */
    double multiplier;

    Equation copy() {
      Equation copy = new Equation();
      copy.coefficients.putAll(coefficients);
      copy.constant = constant;
      copy.variation = variation;
      return copy;
    }

    double residual(Map<Integer, Double> point) {
      double sum = constant;
      for (Map.Entry<Integer, Double> entry : coefficients.entrySet()) {
        sum += entry.getValue() * point.getOrDefault(entry.getKey(), 0.0);
      }
      return sum;
    }

    double magnitude(Map<Integer, Double> point) {
      return Math.abs(constant)
          + coefficients.entrySet().stream()
              .mapToDouble(e -> Math.abs(e.getValue() * point.getOrDefault(e.getKey(), 0.0)))
              .sum();
    }

    void eliminate(Pivot pivot) {
      Double own = coefficients.get(pivot.variable());
      if (own == null) {
        return;
      }
      double factor = own / pivot.coefficient();
      pivot
          .equation()
          .coefficients
          .forEach(
              (j, a) -> {
                double sum = coefficients.getOrDefault(j, 0.0) - factor * a;
                coefficients.put(j, Math.abs(sum) > CANCELLED * Math.abs(factor * a) ? sum : 0);
              });
      coefficients.values().removeIf(a -> a == 0);
      constant -= factor * pivot.equation().constant;
      variation += Math.abs(factor) * pivot.equation().variation;
    }
  }

  private record Pivot(Equation equation, int variable, double coefficient) {
    /** The least is chosen, so that a big-M or a loose bound decides nothing. */
    double distance() {
      return (Math.abs(equation.constant) + equation.variation) / Math.abs(coefficient);
    }
  }

  private final Ranges ranges;
  private final boolean[] unplaced;
  private final List<Equation> equations = new ArrayList<>();

  private ApparentOrigins(Problem problem, Ranges ranges) {
    this.ranges = ranges;
    unplaced = new boolean[problem.variables().size()];
    for (Variable v : problem.variables()) {
      Domain domain = v.domain();
      double bound = Double.isFinite(domain.lower()) ? domain.lower() : domain.upper();
      unplaced[v.index()] =
          !domain.integer() && Double.isInfinite(domain.upper() - domain.lower()) && bound != 0;
      if (unplaced[v.index()] && Double.isFinite(bound)) {
        add(
            List.of(new Term(1, Term.NONE, v.index()), new Term(-bound, Term.NONE, Term.NONE)),
            true);
      }
    }
    problem.rows().forEach(row -> add(row.terms(), true));
    add(problem.objective(), false);
  }

  /** By index, the variables that lie {@link Origins#FAR} from zero. */
  static Map<Integer, Place> of(Problem problem, Ranges ranges) {
    return new ApparentOrigins(problem, ranges).far();
  }

  private void add(List<Term> terms, boolean withCertainPart) {
    if (terms.stream().noneMatch(t -> t.variable() != Term.NONE && unplaced[t.variable()])) {
      return;
    }
    Map<Integer, Equation> byParameter = new TreeMap<>();
    for (Term t : terms) {
      Equation equation = byParameter.computeIfAbsent(t.parameter(), p -> new Equation());
      int j = t.variable();
      if (j == Term.NONE) {
        equation.constant += t.coefficient();
      } else if (unplaced[j]) {
        equation.coefficients.merge(j, t.coefficient(), Double::sum);
      } else {
        equation.constant += t.coefficient() * ranges.nearest(j);
        equation.variation += Math.abs(t.coefficient()) * ranges.spread(j);
        equation.unlimited |= ranges.spread(j) == 0 && Double.isInfinite(ranges.width(j));
      }
    }
    Equation certain = byParameter.getOrDefault(Term.NONE, new Equation());
    byParameter.forEach(
        (p, equation) -> {
          if (p != Term.NONE && equation.coefficients.isEmpty()) {
            int column = ranges.ofParameter(p);
            certain.constant += equation.constant * ranges.nearest(column);
            certain.variation += Math.abs(equation.constant) * ranges.spread(column);
          } else if (!equation.coefficients.isEmpty() && (withCertainPart || p != Term.NONE)) {
            equation.multiplier = p == Term.NONE ? 0 : ranges.spread(ranges.ofParameter(p));
            equations.add(equation);
          }
        });
  }

  private Map<Integer, Place> far() {
    Map<Integer, Double> point = solution();
    Map<Integer, Place> far = new HashMap<>();
    Map<Integer, Double> scales = scales(point, scales(point, Map.of()));
    // A product that cancels exactly shows a place but no scale, and the distance would pass for
    // one. Where its terms are below 1, that scale is stricter than a row's usual tolerance.
    for (Equation equation : equations) {
      if (equation.multiplier * Math.abs(equation.constant) >= 1) {
        for (int j : equation.coefficients.keySet()) {
          scales.putIfAbsent(j, Tolerances.RESIDUE * Math.abs(point.getOrDefault(j, 0.0)));
        }
      }
    }
    scales.forEach(
        (j, scale) -> {
          double value = point.getOrDefault(j, 0.0);
          if (Math.abs(value) > Origins.FAR * scale) {
            far.put(j, new Place(value, scale));
          }
        });
    return far;
  }

  /**
   * By variable, the lower median of what its equations leave open. One that the point meets
   * exactly leaves open as much as the {@code known} scales of its other variables do.
   */
  private Map<Integer, Double> scales(Map<Integer, Double> point, Map<Integer, Double> known) {
    Map<Integer, List<Double>> sizes = new TreeMap<>();
    for (Equation equation : equations) {
      double left = Math.abs(equation.residual(point)) + equation.variation;
      double noise = Tolerances.RESIDUE * equation.magnitude(point);
      double all =
          equation.coefficients.entrySet().stream()
              .mapToDouble(e -> Math.abs(e.getValue()) * known.getOrDefault(e.getKey(), 0.0))
              .sum();
      equation.coefficients.forEach(
          (j, a) -> {
            double open = left > noise ? left : all - Math.abs(a) * known.getOrDefault(j, 0.0);
            if (open > noise && (left > noise || !equation.unlimited)) {
              sizes.computeIfAbsent(j, key -> new ArrayList<>()).add(open / Math.abs(a));
            }
          });
    }
    Map<Integer, Double> scales = new TreeMap<>();
    sizes.forEach(
        (j, own) -> scales.put(j, own.stream().sorted().toList().get((own.size() - 1) / 2)));
    return scales;
  }

  /** Empty if it takes too much work. A variable that the equations leave open is zero. */
  private Map<Integer, Double> solution() {
    List<Equation> open = new ArrayList<>(equations.stream().map(Equation::copy).toList());
    Deque<Pivot> pivots = new ArrayDeque<>();
    for (long work = 0; work <= MOST_WORK; ) {
      Pivot best = null;
      for (Equation equation : open) {
        for (Map.Entry<Integer, Double> entry : equation.coefficients.entrySet()) {
          Pivot pivot = new Pivot(equation, entry.getKey(), entry.getValue());
          best = best == null || precedes(pivot, best) ? pivot : best;
          work++;
        }
      }
      if (best == null) {
        Map<Integer, Double> point = new HashMap<>();
        pivots.forEach(
            p -> point.put(p.variable(), -p.equation().residual(point) / p.coefficient()));
        return point;
      }
      open.remove(best.equation());
      for (Equation equation : open) {
        equation.eliminate(best);
      }
      pivots.push(best);
    }
    return Map.of();
  }

  /** Distances of two variables are in different units, so the variables are taken in order. */
  private static boolean precedes(Pivot one, Pivot other) {
    return one.variable() == other.variable()
        ? one.distance() < other.distance()
        : one.variable() < other.variable();
  }
}
