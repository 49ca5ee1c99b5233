package io.kadapt.model;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.util.MathArrays;

/**
 * The eigenvectors of a quadratic form or a covariance, from which its rows are made. The matrix is
 * first scaled to a unit diagonal, so that the parameters' units do not decide what counts as zero.
 */
final class PrincipalAxes {
  /** The time for a worst scenario grows with the cube of this. */
  private static final int MOST_PARAMETERS = 500;

  /** For each parameter: a smaller eigenvalue is the round-off of zero. */
  private static final double FLAT = 1e-14;

  /** A box is this much wider than its ellipsoid, so that the two never touch. */
  private static final double WIDER = 1.001;

  private final String name;
  private final int[] parameters;
  private final double[][] matrix;
  private final double[] scale;
  private final List<Axis> axes = new ArrayList<>();

  /** The value is zero if the axis is flat. */
  private record Axis(double value, double[] vector) {}

  /** Refuses a matrix that is not positive semidefinite, with this {@code fault}. */
  PrincipalAxes(String name, List<Parameter> given, double[][] symmetric, String fault) {
    this.name = name;
    matrix = symmetric;
    parameters = given.stream().mapToInt(Parameter::index).toArray();
    int n = parameters.length;
    require(
        n > 0 && n <= MOST_PARAMETERS, "must have from 1 to " + MOST_PARAMETERS + " parameters");
    require(Arrays.stream(parameters).distinct().count() == n, "names a parameter twice");
    require(
        matrix.length == n && Arrays.stream(matrix).allMatch(row -> row.length == n),
        "needs a matrix with a row and a column for each parameter");
    scale =
        IntStream.range(0, n)
            .mapToDouble(j -> matrix[j][j] > 0 ? Math.sqrt(matrix[j][j]) : 1)
            .toArray();
    double[][] scaled = new double[n][n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        scaled[i][j] = scaled[j][i] = matrix[i][j] / scale[i] / scale[j];
        require(
            Math.abs(matrix[j][i] / scale[i] / scale[j] - scaled[i][j]) <= 1e-9,
            "needs a symmetric matrix of finite numbers");
        require(matrix[i][j] == 0 || (matrix[i][i] > 0 && matrix[j][j] > 0), fault);
      }
    }
    EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(scaled, false));
    for (int i = 0; i < n; i++) {
      double value = eigen.getRealEigenvalue(i);
      require(value >= -FLAT * n, fault);
      axes.add(
          new Axis(
              value > FLAT * n ? value : 0,
              eigen.getEigenvector(i).map(a -> Math.abs(a) > FLAT ? a : 0).toArray()));
    }
  }

  private void require(boolean holds, String fault) {
    if (!holds) {
      throw new InvalidInputException("the quadratic row '" + name + "' " + fault);
    }
  }

  /** For a covariance: the ellipsoid, and an equality for each direction in which it is flat. */
  QuadraticRow around(double[] center, double radius, Consumer<List<Term>> equality) {
    require(
        center.length == scale.length && Arrays.stream(center).allMatch(Double::isFinite),
        "needs a finite center for each parameter");
    require(radius >= 0 && Double.isFinite(radius), "needs a finite radius of 0 or more");
    List<List<Term>> squares = new ArrayList<>();
    for (Axis axis : axes) {
      double length = radius * Math.sqrt(axis.value());
      List<Term> terms = from(center, j -> axis.vector()[j] / scale[j] / (length > 0 ? length : 1));
      (length > 0 ? (Consumer<List<Term>>) squares::add : equality).accept(terms);
    }
    return new QuadraticRow(
        name, squares, List.of(constant(-1)), box(center, j -> radius * Math.sqrt(matrix[j][j])));
  }

  /** For the row zᵀ matrix z + {@code linear} ≤ 0, with its squares completed. */
  QuadraticRow plus(List<Term> linear) {
    double[] slopes = new double[scale.length];
    List<Term> rest = new ArrayList<>();
    double constant = 0;
    for (Term term : linear) {
      int j = Arrays.stream(parameters).boxed().toList().indexOf(term.parameter());
      if (j >= 0) {
        slopes[j] = term.coefficient();
      } else if (term.parameter() == Term.NONE) {
        constant = term.coefficient();
      } else {
        rest.add(term);
      }
    }
    // Far from zero the terms cancel, so they are summed exactly, and the center is corrected once.
    double[] center = new double[scale.length];
    double[] gradient = slopes.clone();
    BigDecimal least = BigDecimal.ZERO;
    for (int round = 0; round < 2; round++) {
      for (Axis axis : axes) {
        double step = axis.value() == 0 ? 0 : along(axis, gradient) / axis.value() / 2;
        Arrays.setAll(center, j -> center[j] - step * axis.vector()[j] / scale[j]);
      }
      least = BigDecimal.valueOf(constant);
      for (int j = 0; j < center.length; j++) {
        BigDecimal product = product(matrix[j], center);
        BigDecimal partial = product.add(BigDecimal.valueOf(slopes[j]));
        gradient[j] = partial.add(product).doubleValue();
        least = least.add(partial.multiply(new BigDecimal(center[j])));
      }
    }
    double steepest =
        IntStream.range(0, scale.length).mapToDouble(j -> Math.abs(slopes[j]) / scale[j]).sum();
    boolean tilted =
        axes.stream()
            .anyMatch(
                a ->
                    a.value() == 0
                        && Math.abs(along(a, gradient)) > FLAT * scale.length * steepest);
    boolean round =
        rest.isEmpty()
            && !tilted
            && least.signum() <= 0
            && axes.stream().allMatch(a -> a.value() > 0);
    double room = -least.doubleValue();
    rest.add(constant(-room));
    rest.addAll(tilted ? from(center, j -> gradient[j]) : List.of());
    IntToDoubleFunction reach =
        j ->
            Math.sqrt(
                    room
                        * axes.stream()
                            .mapToDouble(a -> Math.pow(a.vector()[j], 2) / a.value())
                            .sum())
                / scale[j];
    return new QuadraticRow(
        name,
        axes.stream()
            .filter(a -> a.value() > 0)
            .map(a -> from(center, j -> Math.sqrt(a.value()) * a.vector()[j] * scale[j]))
            .toList(),
        rest,
        round ? box(center, reach) : List.of());
  }

  private double along(Axis axis, double[] gradient) {
    return MathArrays.linearCombination(axis.vector(), MathArrays.ebeDivide(gradient, scale));
  }

  private static BigDecimal product(double[] row, double[] point) {
    return IntStream.range(0, row.length)
        .filter(j -> row[j] != 0 && point[j] != 0)
        .mapToObj(j -> BigDecimal.valueOf(row[j]).multiply(new BigDecimal(point[j])))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** The sum of a slope times each parameter's distance from the center. */
  private List<Term> from(double[] center, IntToDoubleFunction slope) {
    double[] slopes = IntStream.range(0, center.length).mapToDouble(slope).toArray();
    return Stream.concat(
            Stream.of(constant(-MathArrays.linearCombination(slopes, center))),
            IntStream.range(0, slopes.length)
                .mapToObj(j -> new Term(slopes[j], parameters[j], Term.NONE)))
        .filter(term -> term.coefficient() != 0)
        .toList();
  }

  private List<Row> box(double[] center, IntToDoubleFunction reach) {
    List<Row> rows = new ArrayList<>();
    for (int j = 0; j < center.length; j++) {
      for (int sign : new int[] {1, -1}) {
        Term end = constant(-sign * center[j] - WIDER * reach.applyAsDouble(j));
        rows.add(
            new Row(
                name, List.of(end, new Term(sign, parameters[j], Term.NONE)), Relation.AT_MOST));
      }
    }
    return rows;
  }

  private static Term constant(double value) {
    return new Term(value, Term.NONE, Term.NONE);
  }
}
