package io.kadapt.internal.model;

import io.kadapt.model.QuadraticRow;
import io.kadapt.model.Term;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A quadratic row in model units: Σ (axis · z − its side)² + tilt · z ≤ the tilt's side. It is
 * scaled so that the squares add up to at most 1 in the set's bounding box.
 */
public record Ball(List<SetRow> axes, SetRow tilt, double[][] curvature) {
  static Ball of(QuadraticRow row, UncertaintySet box) {
    SetRow tilt = scaled(row.linear(), 1, box);
    double room = tilt.side();
    for (int e = 0; e < tilt.parameters().length; e++) {
      double a = tilt.coefficients()[e];
      room -= a * (a > 0 ? box.lower : box.upper)[tilt.parameters()[e]];
    }
    double size = room > 0 ? room : 1;
    List<SetRow> axes = row.squares().stream().map(s -> scaled(s, Math.sqrt(size), box)).toList();
    double[][] curvature = new double[box.size()][box.size()];
    axes.forEach(axis -> axis.addOuterProduct(curvature, 1));
    return new Ball(axes, scaled(row.linear(), size, box), curvature);
  }

  private static SetRow scaled(List<Term> all, double size, UncertaintySet box) {
    List<Term> terms = all.stream().filter(t -> t.parameter() != Term.NONE).toList();
    return new SetRow(
        terms.stream().mapToInt(Term::parameter).toArray(),
        terms.stream().mapToDouble(t -> t.coefficient() * box.unit(t.parameter()) / size).toArray(),
        Double.NEGATIVE_INFINITY,
        -SetRow.constant(all) / size);
  }

  /** Positive outside. The array may go on after the parameters. */
  double excess(double[] z) {
    return tilt.excess(z) + axes.stream().mapToDouble(axis -> Math.pow(axis.excess(z), 2)).sum();
  }

  /** The linearisation at a point, which every point of the ball satisfies. */
  SetRow tangent(double[] z) {
    double[] gradient = new double[curvature.length];
    double side = tilt.side();
    tilt.addTimes(gradient, 1);
    for (SetRow axis : axes) {
      double u = axis.excess(z);
      axis.addTimes(gradient, 2 * u);
      side += u * (u + 2 * axis.side());
    }
    return new SetRow(
        IntStream.range(0, gradient.length).toArray(), gradient, Double.NEGATIVE_INFINITY, side);
  }
}
