package io.kadapt.internal.benchmark;

import io.kadapt.internal.format.MpsWriter;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.format.WholeFiles;
import io.kadapt.internal.jobs.TrainedModel;
import io.kadapt.internal.store.Location;
import io.kadapt.model.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * A run of days on which one model is solved, and what {@code learn} makes of the first of them.
 */
record DaySeries(String name, int k, Change change, LongFunction<Problem> day) {
  /** How one day differs from the next. */
  enum Change {
    /** Members come and go, and their sizes vary. */
    MEMBERS,
    COSTS,
    /** Each day is drawn afresh. */
    ALL
  }

  private static final int PAST_DAYS = 40;

  /** No model has seen this day or a later one. */
  private static final int FIRST_UNSEEN_DAY = 101;

  static final List<DaySeries> ALL =
      List.of(
          real(RealDay.Kind.CREWS, 45, 3),
          real(RealDay.Kind.COURIERS, 60, 4),
          real(RealDay.Kind.DEPOTS, 220, 3),
          drifting(Textbook.Kind.ASSIGNMENT, 50, 4),
          drifting(Textbook.Kind.SUPPLY_CHAIN, 80, 4),
          drifting(Textbook.Kind.SCHEDULING, 100, 3),
          drifting(Textbook.Kind.SOURCING, 30, 3),
          drifting(Textbook.Kind.FACILITY, 45, 4),
          new DaySeries("fresh-budgeting-40", 4, Change.ALL, Bench.budgeting(40)::problem),
          new DaySeries(
              "fresh-assignment-50",
              4,
              Change.ALL,
              day -> Textbook.Kind.ASSIGNMENT.problem(50, day)));

  private static DaySeries drifting(Textbook.Kind kind, int size, int k) {
    return new DaySeries(
        SolutionJson.label(kind) + "-" + size, k, Change.COSTS, day -> kind.onDay(size, 1, day));
  }

  private static DaySeries real(RealDay.Kind kind, int size, int k) {
    return new DaySeries(
        SolutionJson.label(kind) + "-" + size, k, Change.MEMBERS, day -> kind.onDay(size, 1, day));
  }

  Problem beforeUnseen() {
    return day.apply(FIRST_UNSEEN_DAY - 1);
  }

  List<Problem> unseen(int count) {
    return LongStream.range(FIRST_UNSEEN_DAY, FIRST_UNSEEN_DAY + count).mapToObj(day).toList();
  }

  /** The model in {@code work}, which is learned now unless it is there. */
  TrainedModel model(Path work, Duration limit, Consumer<List<String>> kadapt) {
    Path days = work.resolve(name).resolve("days");
    Path out = work.resolve(name).resolve("learned");
    if (!Files.exists(out.resolve("report.html"))) {
      try {
        for (int past = 1; past <= PAST_DAYS; past++) {
          WholeFiles.write(
              days.resolve("day-%02d".formatted(past)), MpsWriter.write(day.apply(past)));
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
              limit.toMillis() + "ms",
              "--out",
              out.toString()));
    }
    return TrainedModel.read(Location.ofInput(out.resolve("model").toString()));
  }
}
