package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Term;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * A sparse function that is linear in the variables, with coefficients that are affine in the
 * parameters. It has one entry per variable, in order, after a first entry for the constant.
 */
public final class Form {
  /** The variable of entry 0. */
  public static final int CONSTANT = Term.NONE;

  private final int[] variable;
  private final double[] nominal;
  private final int[] start;
  private final int[] slot;
  private final double[] slope;
  private final int[] support;
  private final double[] weight;

  /** {@code factor} times the sum of the terms. */
  Form(List<Term> terms, double factor, UncertaintySet set) {
    this(terms, factor, set, 0);
  }

  /** {@code lost} is the magnitude of further terms that have cancelled in the constant. */
  Form(List<Term> terms, double factor, UncertaintySet set, double lost) {
    List<Term> sorted = terms.stream().sorted(Comparator.comparingInt(Term::variable)).toList();
    int[] parameters = new int[sorted.size()];
    int uncertain = 0;
    int entries = 1;
    int previous = CONSTANT;
    for (Term term : sorted) {
      if (term.parameter() != Term.NONE) {
        parameters[uncertain++] = term.parameter();
      }
      entries += term.variable() == previous ? 0 : 1;
      previous = term.variable();
    }
    support = Arrays.stream(parameters, 0, uncertain).sorted().distinct().toArray();
    variable = new int[entries];
    nominal = new double[entries];
    start = new int[entries + 1];
    slot = new int[uncertain];
    slope = new double[uncertain];
    weight = new double[entries];
    variable[0] = CONSTANT;
    weight[0] = lost;
    int entry = 0;
    int next = 0;
    for (Term term : sorted) {
      if (term.variable() != variable[entry]) {
        variable[++entry] = term.variable();
      }
      if (term.parameter() == Term.NONE) {
        nominal[entry] += factor * term.coefficient();
      } else {
        slot[next] = Arrays.binarySearch(support, term.parameter());
        slope[next++] = factor * term.coefficient();
      }
      start[entry + 1] = next;
      double reach = term.parameter() == Term.NONE ? 1 : set.reach(term.parameter());
      weight[entry] += Math.abs(factor * term.coefficient()) * reach;
    }
  }

  public int entries() {
    return variable.length;
  }

  public int variable(int entry) {
    return variable[entry];
  }

  /** The entry of a variable, or a negative number if it has none. */
  public int entryOf(int index) {
    return Arrays.binarySearch(variable, index);
  }

  /** The highest variable, or {@link #CONSTANT}. */
  public int lastVariable() {
    return variable[variable.length - 1];
  }

  /** The parameters that occur, in order. Not to be changed. */
  public int[] support() {
    return support;
  }

  public boolean certain() {
    return support.length == 0;
  }

  /** Whether nothing but the constant is uncertain. */
  public boolean certainCoefficients() {
    return start[1] == slope.length;
  }

  public boolean certain(int entry) {
    return start[entry] == start[entry + 1];
  }

  /** An entry's coefficient where every parameter is zero. */
  public double nominal(int entry) {
    return nominal[entry];
  }

  /** The most that the absolute values of an entry's terms add up to in the set's bounding box. */
  public double weight(int entry) {
    return weight[entry];
  }

  /** The same for the whole form at a point. Round-off is in proportion to it. */
  public double magnitude(double[] point) {
    double sum = weight[0];
    for (int e = 1; e < variable.length; e++) {
      sum += weight[e] * Math.abs(point[variable[e]]);
    }
    return sum;
  }

  public double coefficient(int entry, double[] scenario) {
    double sum = nominal[entry];
    for (int t = start[entry]; t < start[entry + 1]; t++) {
      sum += slope[t] * scenario[support[slot[t]]];
    }
    return sum;
  }

  /**
   * The coefficient for a program. One that cancels leaves round-off, which a solver would take as
   * a direction.
   */
  public double entry(int entry, double[] scenario) {
    double coefficient = coefficient(entry, scenario);
    return Math.abs(coefficient) > Tolerances.ROUND_OFF / 4 * weight[entry] ? coefficient : 0;
  }

  /** Hears a parameter, and what it adds per unit. */
  public interface SlopeVisitor {
    void visit(int parameter, double slope);
  }

  public void forEachSlope(int entry, SlopeVisitor visitor) {
    for (int t = start[entry]; t < start[entry + 1]; t++) {
      visitor.visit(support[slot[t]], slope[t]);
    }
  }

  /** The least, or the most, that an entry's coefficient can be in the set's bounding box. */
  public double extreme(int entry, UncertaintySet set, boolean most) {
    double sum = nominal[entry];
    for (int t = start[entry]; t < start[entry + 1]; t++) {
      int p = support[slot[t]];
      sum += slope[t] * ((slope[t] > 0) == most ? set.upper(p) : set.lower(p));
    }
    return sum;
  }

  public double value(double[] point, double[] scenario) {
    double sum = coefficient(0, scenario);
    for (int e = 1; e < variable.length; e++) {
      if (point[variable[e]] != 0) {
        sum += point[variable[e]] * coefficient(e, scenario);
      }
    }
    return sum;
  }

  /**
   * Adds {@code times} an entry's coefficient, as a function of the scenario, to {@code plane}:
   * from {@code offset}, a slope per parameter of the support and then the constant.
   */
  public void addEntryTo(double[] plane, int offset, int entry, double times) {
    plane[offset + support.length] += times * nominal[entry];
    for (int t = start[entry]; t < start[entry + 1]; t++) {
      plane[offset + slot[t]] += times * slope[t];
    }
  }

  /** The places in a plane, as laid out in {@link #addEntryTo}, that an entry adds to. */
  public int[] places(int entry) {
    int[] places = Arrays.copyOfRange(slot, start[entry], start[entry + 1] + 1);
    places[places.length - 1] = support.length;
    return places;
  }

  /** Adds the variables' part of this form at {@code point}, laid out as in {@link #addEntryTo}. */
  void addVariablesTo(double[] plane, int offset, double[] point) {
    for (int e = 1; e < variable.length; e++) {
      if (point[variable[e]] != 0) {
        addEntryTo(plane, offset, e, point[variable[e]]);
      }
    }
  }

  /** The value in a scenario of a plane laid out as in {@link #addEntryTo}. */
  public double planeAt(double[] plane, int offset, double[] scenario) {
    double sum = plane[offset + support.length];
    for (int s = 0; s < support.length; s++) {
      sum += plane[offset + s] * scenario[support[s]];
    }
    return sum;
  }
}
