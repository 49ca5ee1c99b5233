package io.kadapt.oracle;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A tiny problem over an ellipse, and its optimum by plane geometry. The oracle works on the unit
 * disc. The solver gets its image in two or three parameters with any units and origins.
 */
final class Disc {
  private static final int SECOND = 3;

  /** The function a·u + b·v + c on the disc. */
  private record Line(double a, double b, double c) {
    double at(double[] point) {
      return a * point[0] + b * point[1] + c;
    }

    Line plus(double times, Line other) {
      return new Line(a + times * other.a, b + times * other.b, c + times * other.c);
    }
  }

  final int k;
  final Problem problem;
  private final RandomGenerator random;

  /** The cost and then the rows; each has its constant, the first stage and the second. */
  private final Line[][] forms;

  private final List<Line> cuts = new ArrayList<>();
  private final List<Parameter> z = new ArrayList<>();
  private final double[] center;
  private final double[][] inverse = new double[2][2];

  Disc(long seed) {
    random = new SplittableRandom(seed);
    k = 1 + (int) (seed % 3);
    Problem.Builder builder = Problem.builder();
    int n = random.nextInt(4) == 0 ? 3 : 2;
    center = new double[n];
    double[][] image = new double[n][];
    double turn = random.nextDouble(Math.PI);
    for (int p = 0; p < n; p++) {
      z.add(builder.parameter("z" + p, Domain.FREE));
      double unit = Math.pow(10, random.nextInt(-4, 7));
      double angle = turn + p * random.nextDouble(0.3, 1.4);
      image[p] = new double[] {unit * Math.cos(angle), unit * Math.sin(angle)};
      center[p] = unit * random.nextGaussian() * Math.pow(100, random.nextInt(-1, 3));
    }
    double determinant = image[0][0] * image[1][1] - image[0][1] * image[1][0];
    inverse[0] = new double[] {image[1][1] / determinant, -image[0][1] / determinant};
    inverse[1] = new double[] {-image[1][0] / determinant, image[0][0] / determinant};
    double radius = random.nextDouble(0.5, 3);
    double[][] covariance = new double[n][n];
    for (int p = 0; p < n * n; p++) {
      covariance[p / n][p % n] =
          (image[p / n][0] * image[p % n][0] + image[p / n][1] * image[p % n][1]) / radius / radius;
    }
    builder.ellipsoid("ellipse", z, center, covariance, radius);
    for (int i = random.nextInt(3); i > 0; i--) {
      cuts.add(new Line(random.nextGaussian(), random.nextGaussian(), -random.nextDouble(0.05, 1)));
      builder.setRow(
          "cut" + i,
          add(Expression.sum(), cuts.get(cuts.size() - 1), Term.NONE),
          Relation.AT_MOST,
          0);
    }
    for (int j = 0; j <= SECOND; j++) {
      builder.variable("y" + j, j == 0 ? Stage.FIRST : Stage.SECOND, Domain.BINARY);
    }
    forms = new Line[1 + random.nextInt(3)][2 + SECOND];
    for (int r = 0; r < forms.length; r++) {
      Expression sum = Expression.sum();
      for (int e = 0; e < forms[r].length; e++) {
        double sway = random.nextInt(3) == 0 ? 0 : r == 0 ? 2 : 0.7;
        forms[r][e] =
            new Line(
                sway * random.nextGaussian(),
                sway * random.nextGaussian(),
                random.nextGaussian() - 0.6);
        add(sum, forms[r][e], e - 1);
      }
      if (r == 0) {
        builder.objective(Sense.MINIMISE, sum);
      } else {
        builder.row("row" + r, sum, Relation.AT_MOST, 0);
      }
    }
    problem = builder.build();
  }

  private Expression add(Expression sum, Line line, int variable) {
    sum.plus(new Term(line.c(), Term.NONE, variable));
    for (int p = 0; p < 2; p++) {
      double slope = line.a() * inverse[0][p] + line.b() * inverse[1][p];
      sum.plus(new Term(slope, p, variable))
          .plus(new Term(-slope * center[p], Term.NONE, variable));
    }
    return sum;
  }

  /** Where each row may be missed by {@code tolerance}; +∞ if no plan is robust. */
  double optimum(double tolerance) {
    double least = Double.POSITIVE_INFINITY;
    for (int first = 0; first < 2; first++) {
      for (int chosen = 1; chosen < 1 << (1 << SECOND); chosen++) {
        if (Integer.bitCount(chosen) == k) {
          int stage = first;
          least =
              Math.min(
                  least,
                  worstCase(
                      BitSet.valueOf(new long[] {chosen}).stream()
                          .map(y -> 2 * y + stage)
                          .toArray(),
                      tolerance));
        }
      }
    }
    return least;
  }

  /** Each policy has a bit for each variable. The worst case lies beside a corner of the lines. */
  double worstCase(int[] policies, double tolerance) {
    List<Line[]> planes =
        Arrays.stream(policies).mapToObj(bits -> planes(bits, tolerance)).toList();
    List<Line> lines = new ArrayList<>(cuts);
    List<double[]> corners = new ArrayList<>(List.of(new double[2]));
    for (Line[] own : planes) {
      lines.addAll(Arrays.asList(own).subList(1, own.length));
      planes.subList(0, planes.indexOf(own)).forEach(other -> lines.add(own[0].plus(-1, other[0])));
      double norm = Math.hypot(own[0].a(), own[0].b());
      corners.add(new double[] {own[0].a() / norm, own[0].b() / norm});
    }
    for (int i = 0; i < lines.size(); i++) {
      Line one = lines.get(i);
      double square = one.a() * one.a() + one.b() * one.b();
      for (int sign = -1; sign <= 1; sign += 2) {
        double along = sign * Math.sqrt(square - one.c() * one.c());
        corners.add(
            new double[] {
              (-one.a() * one.c() - one.b() * along) / square,
              (-one.b() * one.c() + one.a() * along) / square
            });
      }
      for (Line other : lines.subList(0, i)) {
        double determinant = one.a() * other.b() - one.b() * other.a();
        corners.add(
            new double[] {
              (one.b() * other.c() - one.c() * other.b()) / determinant,
              (one.c() * other.a() - one.a() * other.c()) / determinant
            });
      }
    }
    return corners.stream()
        .filter(corner -> Math.hypot(corner[0], corner[1]) < 1.001)
        .flatMap(corner -> beside(corner, lines))
        .filter(
            point ->
                Math.hypot(point[0], point[1]) <= 1
                    && cuts.stream().allMatch(cut -> cut.at(point) <= 0))
        .mapToDouble(
            point -> planes.stream().mapToDouble(own -> cost(own, point)).min().orElseThrow())
        .max()
        .orElseThrow();
  }

  /** A point in each wedge between the lines, and the circle, that meet at a corner. */
  private static Stream<double[]> beside(double[] corner, List<Line> lines) {
    double[] edges =
        Stream.concat(
                lines.stream().filter(line -> Math.abs(line.at(corner)) < 1e-9),
                Stream.of(new Line(corner[0], corner[1], -1)))
            .mapToDouble(line -> Math.atan2(line.a(), -line.b()))
            .flatMap(angle -> DoubleStream.of(angle, angle > 0 ? angle - Math.PI : angle + Math.PI))
            .sorted()
            .toArray();
    return IntStream.range(0, edges.length)
        .mapToDouble(
            i -> (edges[i] + (i > 0 ? edges[i - 1] : edges[edges.length - 1] - 2 * Math.PI)) / 2)
        .mapToObj(
            angle ->
                new double[] {
                  corner[0] + 1e-8 * Math.cos(angle), corner[1] + 1e-8 * Math.sin(angle)
                });
  }

  private Line[] planes(int bits, double tolerance) {
    Line[] planes = new Line[forms.length];
    for (int r = 0; r < planes.length; r++) {
      planes[r] = forms[r][0].plus(r == 0 ? 0 : -tolerance, new Line(0, 0, 1));
      for (int j = 0; j <= SECOND; j++) {
        planes[r] = planes[r].plus(bits >> j & 1, forms[r][j + 1]);
      }
    }
    return planes;
  }

  private static double cost(Line[] planes, double[] point) {
    return Arrays.stream(planes).skip(1).anyMatch(row -> row.at(point) > 0)
        ? Double.POSITIVE_INFINITY
        : planes[0].at(point);
  }

  static int[] bits(Plan plan) {
    return plan.policies().stream()
        .mapToInt(
            policy ->
                IntStream.rangeClosed(0, SECOND)
                    .map(
                        j ->
                            (j == 0 ? plan.firstStage() : policy).containsKey("y" + j) ? 1 << j : 0)
                    .sum())
        .toArray();
  }

  Plan anyPlan() {
    Map<String, Double> first = random.nextBoolean() ? Map.of("y0", 1.0) : Map.of();
    return new Plan(
        first,
        Stream.generate(
                () ->
                    IntStream.rangeClosed(1, SECOND)
                        .filter(j -> random.nextBoolean())
                        .boxed()
                        .collect(Collectors.toMap(j -> "y" + j, j -> 1.0)))
            .limit(k)
            .toList());
  }
}
