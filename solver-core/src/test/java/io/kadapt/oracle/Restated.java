package io.kadapt.oracle;

import io.kadapt.model.Parameter;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Row;
import io.kadapt.model.Sense;
import io.kadapt.model.Term;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A problem with other origins and in other units, and the way back to the original's terms. */
record Restated(Shift shift, Units units) {
  /** A third keep their units, so that the far numbers are exact, and a tenth their origins. */
  static Restated draw(Problem problem, SplittableRandom random) {
    Shift shift = random.nextInt(10) == 0 ? Shift.none(problem) : Shift.draw(problem, random);
    return new Restated(
        shift,
        random.nextInt(3) == 0 ? Units.ones(shift.moved()) : Units.draw(shift.moved(), random));
  }

  static Restated none(Problem problem) {
    return new Restated(Shift.none(problem), Units.ones(problem));
  }

  static Restated inUnits(Problem problem, SplittableRandom random) {
    return new Restated(Shift.none(problem), Units.draw(problem, random));
  }

  Problem original() {
    return shift.original();
  }

  Problem problem() {
    return units.converted();
  }

  /** A reported objective as a cost of the original. */
  double cost(double reported) {
    return units.cost(reported)
        - (original().sense() == Sense.MINIMISE ? 1 : -1) * (double) shift.baseline();
  }

  /** What the round-off of the restated numbers can move a cost by. */
  double noise() {
    double magnitude = Math.abs((double) shift.baseline());
    for (Row row : shift.moved().rows()) {
      magnitude += magnitude(row.terms()) * steepest();
    }
    return 4e-15 * (magnitude + magnitude(shift.moved().objective()));
  }

  /**
   * A price that a row can have: the largest cost of a continuous column or parameter, some times
   * over.
   */
  private double steepest() {
    return 4
        * original().objective().stream()
            .filter(
                t ->
                    (t.variable() >= 0
                            && !original().variables().get(t.variable()).domain().integer())
                        || t.parameter() >= 0)
            .mapToDouble(t -> Math.abs(t.coefficient()))
            .sum();
  }

  /** What the origins alone add to the absolute terms of a restated row. */
  double magnitude(List<Term> terms) {
    return terms.stream()
        .filter(t -> t.variable() >= 0 || t.parameter() >= 0)
        .mapToDouble(
            t ->
                Math.abs(t.coefficient())
                    * ((t.variable() < 0
                                ? 1
                                : 1 + Math.abs((double) shift.variables()[t.variable()]))
                            * (t.parameter() < 0
                                ? 1
                                : 1 + Math.abs((double) shift.parameters()[t.parameter()]))
                        - 1))
        .sum();
  }

  /**
   * The absolute terms of a row at a point, as they are restated. A continuous parameter counts as
   * far as the numbers of its rows in the set are, since their round-off moves the set's vertices.
   */
  double magnitude(List<Term> terms, double[] point, long[] z) {
    double sum = 0;
    for (Term t : terms) {
      int j = t.variable();
      int p = t.parameter();
      sum +=
          Math.abs(t.coefficient())
              * (j < 0 ? 1 : Math.abs(point[j]) + 1 + Math.abs((double) shift.variables()[j]))
              * (p < 0 ? 1 : Math.abs((double) z[p]) + 1 + distance(p));
    }
    return sum;
  }

  private double distance(int parameter) {
    double own = Math.abs((double) shift.parameters()[parameter]);
    return original().setRows().stream()
        .filter(row -> !original().parameters().get(parameter).domain().integer())
        .filter(row -> row.terms().stream().anyMatch(t -> t.parameter() == parameter))
        .mapToDouble(row -> magnitude(row.terms()) / 10)
        .reduce(own, Math::max);
  }

  Map<String, Double> scenario(long[] z) {
    return original().parameters().stream()
        .collect(
            Collectors.toMap(
                Parameter::name,
                p ->
                    (double) (z[p.index()] + shift.parameters()[p.index()])
                        * units.parameters()[p.index()]));
  }

  /**
   * Each policy in a scenario of the original, with the first stage, as a point of the original.
   */
  List<double[]> points(Plan plan, long[] z) {
    List<Map<String, Double>> policies =
        IntStream.range(0, plan.policies().size())
            .mapToObj(k -> plan.policyAt(k, scenario(z)))
            .toList();
    List<double[]> points = units.points(new Plan(plan.firstStage(), policies));
    points.forEach(point -> Arrays.setAll(point, j -> point[j] - (double) shift.variables()[j]));
    return points;
  }

  Plan plan(List<long[]> points) {
    return units.plan(
        points.stream()
            .map(
                point ->
                    IntStream.range(0, point.length)
                        .mapToLong(j -> point[j] + shift.variables()[j])
                        .toArray())
            .toList());
  }
}
