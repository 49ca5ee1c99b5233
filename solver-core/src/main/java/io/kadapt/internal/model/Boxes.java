package io.kadapt.internal.model;

import io.kadapt.model.Domain;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.TableSet;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The margin of a table: the box that a centre stands for, in model units. Immutable.
 *
 * <p>The most that a plane reaches in a box is linear in the box's ends. So a mean of rows stands
 * for the mean of their boxes. Where boxes are cut off, that is smaller than the box around the
 * mean, and the mean's array goes on with all low ends and then all high ends.
 */
public final class Boxes {
  private final double[] radius;

  /** Infinite where no box is cut off. */
  private final double[] floor;

  private final double[] ceiling;
  private final boolean cut;
  private final boolean wide;

  private Boxes(double[] radius, double[] floor, double[] ceiling) {
    this.radius = radius;
    this.floor = floor;
    this.ceiling = ceiling;
    cut = IntStream.range(0, radius.length).anyMatch(this::cut);
    wide = Arrays.stream(radius).anyMatch(r -> r > 0);
  }

  static Boxes none(int parameters) {
    double[] floor = new double[parameters];
    double[] ceiling = new double[parameters];
    Arrays.fill(floor, Double.NEGATIVE_INFINITY);
    Arrays.fill(ceiling, Double.POSITIVE_INFINITY);
    return new Boxes(new double[parameters], floor, ceiling);
  }

  static Boxes of(Problem problem, double[][] centres, TableRows.Translation translation) {
    TableSet set = problem.table().orElseThrow();
    List<Domain> stated = problem.statedBounds();
    Boxes own = none(stated.size());
    for (Parameter parameter : problem.parameters()) {
      int p = parameter.index();
      DoubleSummaryStatistics range =
          Arrays.stream(centres).mapToDouble(row -> row[p]).summaryStatistics();
      double radius = set.marginOf(parameter.name()) * (range.getMax() - range.getMin());
      own.radius[p] = radius;
      Domain bounds = set.clipMargin() && radius > 0 ? stated.get(p) : Domain.FREE;
      if (Double.isFinite(bounds.lower())
          && translation.apply(p, bounds.lower()) > range.getMin() - radius) {
        own.floor[p] = translation.apply(p, bounds.lower());
      }
      if (Double.isFinite(bounds.upper())
          && translation.apply(p, bounds.upper()) < range.getMax() + radius) {
        own.ceiling[p] = translation.apply(p, bounds.upper());
      }
    }
    return new Boxes(own.radius, own.floor, own.ceiling);
  }

  int parameters() {
    return radius.length;
  }

  /** Whether the boxes have any width. */
  public boolean wide() {
    return wide;
  }

  /** Whether the boxes have any width in a parameter. */
  public boolean wide(int p) {
    return radius[p] > 0;
  }

  /** Whether any box is cut off. */
  public boolean cut() {
    return cut;
  }

  /** Whether the boxes differ in their width in a parameter. */
  public boolean cut(int p) {
    return floor[p] > Double.NEGATIVE_INFINITY || ceiling[p] < Double.POSITIVE_INFINITY;
  }

  /** Half the width of every box that is not cut off. */
  public double wholeRadius(int p) {
    return radius[p];
  }

  /** The high end of a box if {@code direction} is positive, the low one if it is negative. */
  public double end(double[] centre, int p, double direction) {
    double own = centre[p];
    if (direction == 0 || !cut(p)) {
      return own + Math.signum(direction) * radius[p];
    }
    if (centre.length > radius.length) {
      return centre[(direction > 0 ? 2 : 1) * radius.length + p];
    }
    return direction > 0
        ? Math.min(own + radius[p], Math.max(own, ceiling[p]))
        : Math.max(own - radius[p], Math.min(own, floor[p]));
  }

  public double middle(double[] centre, int p) {
    return cut(p) ? (end(centre, p, -1) + end(centre, p, 1)) / 2 : centre[p];
  }

  public double radius(double[] centre, int p) {
    return cut(p) ? (end(centre, p, 1) - end(centre, p, -1)) / 2 : radius[p];
  }

  /** What a mean is taken over: the centre, followed by its ends if any box is cut off. */
  double[] withEnds(double[] centre) {
    if (!cut) {
      return centre;
    }
    int n = radius.length;
    double[] all = Arrays.copyOf(centre, 3 * n);
    for (int p = 0; p < n; p++) {
      all[n + p] = end(centre, p, -1);
      all[2 * n + p] = end(centre, p, 1);
    }
    return all;
  }
}
