package io.kadapt.oracle;

import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A table in whole numbers. Where it has a margin, the corners of its boxes are whole too. */
record Days(List<long[]> centres, List<Integer> weights, Risk risk, boolean margin) {
  /** The margin is one part in so many, and so is the tail of a CVaR. */
  static final int PARTS = 4;

  static Days draw(int parameters, SplittableRandom random) {
    boolean margin = parameters < 3 && random.nextInt(4) == 0;
    long[] usual = random.longs(parameters, 0, 2).map(far -> 100 * far).toArray();
    List<long[]> centres =
        IntStream.range(0, random.nextInt(2, margin ? 4 : 6))
            .mapToObj(
                day ->
                    LongStream.of(usual)
                        .map(z -> z + (margin ? PARTS * random.nextInt(3) : random.nextInt(-4, 9)))
                        .toArray())
            .toList();
    return new Days(
        centres,
        random.ints(centres.size(), 1, 4).boxed().toList(),
        List.of(Risk.WORST, Risk.MEAN, Risk.cvar(1 - 1.0 / PARTS)).get(random.nextInt(3)),
        margin);
  }

  /** The worst of the whole scenarios of a problem's own set. */
  static Days within(Problem problem) {
    List<long[]> scenarios = new BruteForce(problem).wholeScenarios();
    return new Days(scenarios, scenarios.stream().map(z -> 1).toList(), Risk.WORST, false);
  }

  /** Without the days that lie halfway between two others, which leaves every vertex. */
  Days outermost() {
    List<long[]> kept =
        centres.stream()
            .filter(
                z ->
                    centres.stream()
                        .noneMatch(one -> !Arrays.equals(one, z) && has(mirrored(one, z))))
            .toList();
    return new Days(kept, kept.stream().map(z -> 1).toList(), risk, margin);
  }

  private boolean has(long[] scenario) {
    return centres.stream().anyMatch(z -> Arrays.equals(z, scenario));
  }

  private static long[] mirrored(long[] point, long[] centre) {
    return IntStream.range(0, point.length).mapToLong(p -> 2 * centre[p] - point[p]).toArray();
  }

  int size() {
    return centres.size();
  }

  /** The scenarios that one policy must serve together on a day. */
  List<long[]> corners(int day) {
    long[] centre = centres.get(day);
    return IntStream.range(0, margin ? 1 << centre.length : 1)
        .mapToObj(
            corner ->
                IntStream.range(0, centre.length)
                    .mapToLong(p -> centre[p] + ((corner >> p & 1) * 2L - 1) * radius(p))
                    .toArray())
        .toList();
  }

  private long radius(int parameter) {
    LongSummaryStatistics range = centres.stream().mapToLong(z -> z[parameter]).summaryStatistics();
    return margin ? (range.getMax() - range.getMin()) / PARTS : 0;
  }

  /** The risk measure of a cost for each day. */
  double measure(double[] costs) {
    return TinyTable.measure(costs, weights.stream().mapToDouble(w -> w).toArray(), risk);
  }

  /** The restated problem over these days. */
  Problem state(Restated restated) {
    List<String> names = restated.original().parameters().stream().map(Parameter::name).toList();
    ScenarioTable.Builder table = ScenarioTable.builder(names);
    for (int day = 0; day < size(); day++) {
      Map<String, Double> scenario = restated.scenario(centres.get(day));
      table.row(
          "",
          weights.get(day),
          names.stream().mapToDouble(name -> scenario.getOrDefault(name, 0.0)).toArray());
    }
    return restated.problem().over(new TableSet(table.build(), risk, margin ? 1.0 / PARTS : 0));
  }

  @Override
  public String toString() {
    return centres.stream().map(Arrays::toString).toList()
        + " with weights %s, %s%s".formatted(weights, risk, margin ? ", and a margin" : "");
  }
}
