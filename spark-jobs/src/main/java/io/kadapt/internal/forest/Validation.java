package io.kadapt.internal.forest;

import static java.util.stream.Collectors.groupingBy;

import io.kadapt.internal.learn.Example;
import io.kadapt.internal.learn.Forest;
import io.kadapt.internal.store.ModelManifest.Score;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.mllib.evaluation.BinaryClassificationMetrics;
import scala.Tuple2;

/** Measures the saved forest on instances that it was not fitted to. */
public final class Validation {
  /** The name of a score in a stored model. */
  public static final String ACCURACY = "accuracy";

  /** Counts over rows, and over the nodes whose children do not all have the same label. */
  private record Tally(long right, long good, long nodes, long bestChosen) implements Serializable {
    Tally plus(Tally other) {
      return new Tally(
          right + other.right,
          good + other.good,
          nodes + other.nodes,
          bestChosen + other.bestChosen);
    }
  }

  private Validation() {}

  /** A child is good if p reaches the threshold, and is predicted so by a score above a half. */
  public static List<Score> ofClassifier(
      JavaSparkContext context, Forest forest, Rows rows, double threshold) {
    return scores(context, forest, rows, threshold, 0.5);
  }

  /** A child is good, or predicted so, if its advantage is above zero. */
  public static List<Score> ofRegressor(JavaSparkContext context, Forest forest, Rows rows) {
    return scores(context, forest, rows, Double.MIN_VALUE, 0);
  }

  private static List<Score> scores(
      JavaSparkContext context, Forest forest, Rows rows, double goodFrom, double predictedAbove) {
    Broadcast<Forest> shared = context.broadcast(forest);
    JavaRDD<List<Example>> instances = rows.byInstance(context);
    Tally tally =
        instances
            .map(examples -> tally(examples, shared.value(), goodFrom, predictedAbove))
            .reduce(Tally::plus);
    List<Score> scores = new ArrayList<>();
    scores.add(new Score("good rows", (double) tally.good() / rows.count()));
    scores.add(new Score(ACCURACY, (double) tally.right() / rows.count()));
    if (tally.good() > 0 && tally.good() < rows.count()) {
      JavaRDD<Tuple2<Object, Object>> scored =
          instances
              .flatMap(List::iterator)
              .map(
                  row ->
                      new Tuple2<>(
                          shared.value().predict(row.features()),
                          row.label() >= goodFrom ? 1.0 : 0.0));
      BinaryClassificationMetrics metrics = new BinaryClassificationMetrics(scored.rdd(), 0);
      scores.add(new Score("AUC", metrics.areaUnderROC()));
      metrics.unpersist();
    }
    if (tally.nodes() > 0) {
      scores.add(new Score("best child chosen", (double) tally.bestChosen() / tally.nodes()));
    }
    shared.unpersist();
    return scores;
  }

  private static Tally tally(
      List<Example> examples, Forest forest, double goodFrom, double predictedAbove) {
    Tally total = new Tally(0, 0, 0, 0);
    for (List<Example> siblings : examples.stream().collect(groupingBy(Example::group)).values()) {
      for (Example row : siblings) {
        boolean good = row.label() >= goodFrom;
        boolean predicted = forest.predict(row.features()) > predictedAbove;
        total = total.plus(new Tally(good == predicted ? 1 : 0, good ? 1 : 0, 0, 0));
      }
      DoubleSummaryStatistics labels =
          siblings.stream().mapToDouble(Example::label).summaryStatistics();
      if (labels.getMin() < labels.getMax()) {
        Example chosen =
            siblings.stream()
                .max(Comparator.comparingDouble(row -> forest.predict(row.features())))
                .orElseThrow();
        total = total.plus(new Tally(0, 0, 1, chosen.label() == labels.getMax() ? 1 : 0));
      }
    }
    return total;
  }
}
