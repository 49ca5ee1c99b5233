package io.kadapt.internal.benchmark;

import io.kadapt.internal.format.MpsWriter;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.jobs.TrainedModel;
import io.kadapt.internal.store.Location;
import io.kadapt.model.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * A run of days on which one model is solved, and what {@code learn} makes of the first of them.
 *
 * @param drifts whether the days differ by a drift in their numbers; if not, each is drawn afresh
 */
record DaySeries(String name, int k, boolean drifts, LongFunction<Problem> day) {
  private static final int PAST_DAYS = 40;

  /** No model has seen this day or a later one. */
  private static final int FIRST_UNSEEN_DAY = 101;

  static final List<DaySeries> ALL =
      List.of(
          drifting(Textbook.Kind.ASSIGNMENT, 50, 4),
          drifting(Textbook.Kind.SUPPLY_CHAIN, 80, 4),
          drifting(Textbook.Kind.SCHEDULING, 100, 3),
          drifting(Textbook.Kind.SOURCING, 30, 3),
          drifting(Textbook.Kind.FACILITY, 45, 4),
          new DaySeries("fresh-budgeting-40", 4, false, Bench.budgeting(40)::problem),
          new DaySeries(
              "fresh-assignment-50", 4, false, day -> Textbook.Kind.ASSIGNMENT.problem(50, day)));

  private static DaySeries drifting(Textbook.Kind kind, int size, int k) {
    return new DaySeries(
        SolutionJson.label(kind) + "-" + size, k, true, day -> kind.onDay(size, 1, day));
  }

  List<Problem> unseen(int count) {
    return LongStream.range(FIRST_UNSEEN_DAY, FIRST_UNSEEN_DAY + count).mapToObj(day).toList();
  }

  /** The model in {@code work}, which is learned now unless it is there. */
  TrainedModel model(Path work, Consumer<List<String>> kadapt) {
    Path days = work.resolve(name).resolve("days");
    Path out = work.resolve(name).resolve("learned");
    if (!Files.exists(out.resolve("report.html"))) {
      try {
        for (int past = 1; past <= PAST_DAYS; past++) {
          Path folder = Files.createDirectories(days.resolve("day-%02d".formatted(past)));
          for (Map.Entry<String, String> file : MpsWriter.write(day.apply(past)).entrySet()) {
            Files.writeString(folder.resolve(file.getKey()), file.getValue());
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      kadapt.accept(
          List.of(
              "learn",
              days.toString(),
              "-k",
              "" + k,
              "--time-limit",
              "4m",
              "--out",
              out.toString()));
    }
    return TrainedModel.read(Location.ofInput(out.resolve("model").toString()));
  }
}
