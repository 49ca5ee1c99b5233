package io.kadapt.internal.model;

import io.kadapt.internal.numeric.RowTolerance;
import io.kadapt.internal.numeric.Tolerances;
import java.util.Arrays;

/**
 * What the variables of one row, or of the objective, contribute per unit.
 *
 * @param typical the lower median, which one big-M cannot skew
 * @param smallest the least, and {@code largest} the most
 * @param fine the size of what the row must tell apart
 */
record TermSizes(double typical, double smallest, double largest, double fine) {
  /** Most of a row may be big-Ms or penalties, so its unit stays this near its smallest term. */
  private static final double MOST_OVER_SMALLEST = 1000;

  /** An integer or a constant moves a row in steps, so a coarser tolerance sees it. */
  private static final double STEP = 100;

  private static final double MOST_TYPICAL = 10;
  private static final double LEAST_ORDINARY = 1.0 / 16;

  /** By column: {@code reach} is its size, which is 0 if it is fixed. */
  static TermSizes of(Form form, double[] reach, boolean[] integer, UncertaintySet set) {
    double[] sizes = new double[form.entries()];
    Arrays.setAll(sizes, e -> e == 0 ? 0 : form.weight(e) * reach[form.variable(e)]);
    double largest = Arrays.stream(sizes).max().orElseThrow();
    double residue = Tolerances.RESIDUE * Math.max(largest, form.weight(0));
    double[] counted =
        Arrays.stream(sizes).filter(size -> size > Tolerances.RESIDUE * largest).sorted().toArray();
    if (counted.length == 0) {
      double size = form.weight(0) > 0 ? form.weight(0) : 1;
      return new TermSizes(size, size, size, size);
    }
    double typical = counted[(counted.length - 1) / 2];
    double[] constant = new double[form.support().length + 1];
    form.addEntryTo(constant, 0, 0, 1);
    double fine = typical;
    for (int s = 0; s < constant.length; s++) {
      double size =
          Math.abs(constant[s]) * (s < form.support().length ? set.reach(form.support()[s]) : 1);
      boolean continuous = s < form.support().length && !set.integer(form.support()[s]);
      fine = size > residue ? Math.min(fine, (continuous ? 1 : STEP) * size) : fine;
    }
    for (int e = 1; e < sizes.length; e++) {
      if (sizes[e] >= counted[0]) {
        fine = Math.min(fine, sizes[e] * (integer[form.variable(e)] ? STEP : 1));
      }
    }
    return new TermSizes(typical, counted[0], largest, fine);
  }

  double size() {
    return Math.min(typical, MOST_OVER_SMALLEST * smallest);
  }

  /**
   * Rows that are already well scaled keep their units, so that violations are the paper's, and
   * fractions a little below 1 are brought to 1, as stored models expect. Any other unit is a power
   * of two, which leaves whole numbers and big-Ms exact.
   */
  double unit() {
    double size = size();
    if (size >= LEAST_ORDINARY && size <= MOST_TYPICAL) {
      boolean exact = largest > MOST_OVER_SMALLEST * size;
      return size >= 1 ? 1 : exact ? Math.scalb(1.0, Math.getExponent(size)) : size;
    }
    return Math.scalb(
        size < 1 ? 1.0 : 2.0, Math.getExponent(size < 1 ? size : size / MOST_TYPICAL));
  }

  /**
   * These sizes, in a row whose constant has this much round-off in the {@link #unit}. The row
   * tells nothing finer apart, even if a column's unit was guessed too small.
   */
  TermSizes blurredBy(double noise) {
    double coarse = 4 * noise * unit() / Tolerances.ROW;
    return new TermSizes(typical, smallest, largest, Math.max(fine, coarse));
  }

  /** The round-off of terms of this magnitude, where it matters, up to a part of the tolerance. */
  double widening(double magnitude) {
    double roundOff = Math.min(Tolerances.DATA * magnitude, Tolerances.ROW * fine / unit() / 4);
    return roundOff > Tolerances.FEASIBILITY / 100 ? roundOff : 0;
  }

  /**
   * {@code form} is in the {@link #unit} already, as are the magnitude that it has lost and its
   * widening.
   */
  Constraint constraint(String name, Form form, boolean equality, double lost, double widening) {
    double most = Tolerances.ROW * fine / unit() - widening;
    double roundOff = Tolerances.ROUND_OFF * (form.weight(0) + lost);
    double usual = Math.min(most, Math.max(Tolerances.ROW / unit(), roundOff) - widening);
    return new Constraint(
        name, form, equality, new RowTolerance(usual, most), size() / unit(), largest / smallest);
  }
}
