package io.kadapt.internal.benchmark;

import static io.kadapt.internal.benchmark.Bench.fixed;

import io.kadapt.Options;
import io.kadapt.Status;
import io.kadapt.internal.family.Family;
import io.kadapt.internal.family.Recipe;
import io.kadapt.model.Problem;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** Compares mean objectives on our own instances with published means on others drawn alike. */
public final class MeansTable {
  private static final Duration LIMIT = Duration.ofSeconds(2);
  private static final int INSTANCES = 30;

  private MeansTable() {}

  public static void print(Bench bench, Path file) {
    List<Reference> rows = Reference.read(file, bench.match());
    bench.table(
        "Means, " + Bench.seconds(bench.timeLimit().orElse(LIMIT)) + " an instance",
        "family",
        "N",
        "K",
        "published",
        "ours",
        "our mean bound",
        "instances",
        "proved",
        "lead, in standard errors");
    for (Reference row : rows) {
      int size = (int) row.number("size");
      double published = row.number("mean_objective");
      double publishedError = row.number("standard_error");
      Options options = bench.options((int) row.number("k"), LIMIT);
      List<Problem> problems =
          bench.draw(Recipe.of(Family.named(row.text("family")), size), INSTANCES);
      SummaryStatistics ours = new SummaryStatistics();
      SummaryStatistics bounds = new SummaryStatistics();
      List<Status> statuses = new ArrayList<>();
      bench.solveAll(
          problems,
          problem -> Bench.solve(problem, options),
          (problem, result) -> {
            ours.addValue(result.objective().orElse(Double.NaN));
            bounds.addValue(result.bound().orElse(Double.NaN));
            statuses.add(result.status());
          });
      double error = Math.sqrt(ours.getVariance() / ours.getN());
      double lead = Bench.lead(problems.get(0), ours.getMean(), published);
      bench.row(
          row.text("family"),
          size,
          options.k(),
          fixed(published, 3) + " ± " + fixed(publishedError, 3),
          fixed(ours.getMean(), 3) + " ± " + fixed(error, 3),
          fixed(bounds.getMean(), 3),
          ours.getN(),
          statuses.stream().filter(Status.OPTIMAL::equals).count(),
          fixed(lead / Math.hypot(error, publishedError), 1));
    }
  }
}
