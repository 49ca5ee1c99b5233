package io.kadapt.internal.benchmark;

import static io.kadapt.internal.benchmark.Bench.fixed;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.Progress;
import io.kadapt.Result;
import io.kadapt.internal.family.Recipe;
import io.kadapt.internal.format.MpsProblem;
import io.kadapt.internal.format.MpsWriter;
import io.kadapt.internal.format.Text;
import io.kadapt.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Node rates of the plain tree, each as a ratio within one run. */
public final class SpeedTables {
  private static final Duration LIMIT = Duration.ofSeconds(5);
  private static final Duration LONG_RUN = Duration.ofMinutes(10);
  private static final int INSTANCES = 3;

  /**
   * Two threads search another tree than one, and a node's cost differs severalfold between trees.
   */
  private static final int THREAD_INSTANCES = 12;

  private static final int INTERVALS = 10;

  private record Subject(String name, Recipe recipe, int k) {}

  private static final Subject LOANS =
      new Subject("budgeting with loans, N = 10, K = 6", Bench.budgeting(10), 6);
  private static final Subject SPHERE = new Subject("sphere, N = 20, K = 4", Bench.sphere(20), 4);

  private SpeedTables() {}

  public static void backends(Bench bench) {
    bench.table("Nodes per second, by back end", "instances", "scip", "auto", "ratio");
    for (Subject subject : List.of(LOANS, SPHERE)) {
      compare(
          bench, subject, INSTANCES, o -> o.withBackend(Backend.SCIP), o -> o, problem -> problem);
    }
  }

  public static void threads(Bench bench) {
    bench.table("Nodes per second, by threads", "instances", "one", "two", "ratio");
    for (Subject subject : List.of(LOANS, SPHERE)) {
      compare(bench, subject, THREAD_INSTANCES, o -> o, o -> o.withThreads(2), problem -> problem);
    }
  }

  public static void formats(Bench bench) {
    bench.table("Nodes per second, by input format", "instances", "family", "MPS", "ratio");
    compare(bench, LOANS, INSTANCES, o -> o, o -> o, SpeedTables::throughMps);
  }

  private static Problem throughMps(Problem problem) {
    Map<String, String> files = MpsWriter.write(problem);
    Function<String, Text> file = name -> new Text(name, files.getOrDefault(name, ""));
    return MpsProblem.read(
        file.apply("model.mps"),
        file.apply("set.mps"),
        file.apply("uncertainty.par"),
        Optional.of(file.apply("stages.aux")));
  }

  /** The two alternate on each instance, so that a drift in the machine's speed hits both. */
  private static void compare(
      Bench bench,
      Subject subject,
      int instances,
      UnaryOperator<Options> first,
      UnaryOperator<Options> second,
      UnaryOperator<Problem> forSecond) {
    Options options = Bench.plain(bench.options(subject.k(), LIMIT));
    bench.warmUp(subject.recipe(), first.apply(options));
    bench.warmUp(subject.recipe(), second.apply(options));
    Rate before = new Rate(0, 0);
    Rate after = new Rate(0, 0);
    for (Problem problem : bench.draw(subject.recipe(), instances)) {
      before = before.plus(Bench.solve(problem, first.apply(options)));
      after = after.plus(Bench.solve(forSecond.apply(problem), second.apply(options)));
    }
    bench.row(
        subject.name(),
        fixed(before.value(), 1),
        fixed(after.value(), 1),
        fixed(after.value() / before.value(), 2));
  }

  private record Rate(long nodes, double seconds) {
    Rate plus(Result result) {
      return new Rate(nodes + result.nodes(), seconds + result.seconds());
    }

    double value() {
      return nodes / seconds;
    }
  }

  public static void memory(Bench bench) {
    Options options = Bench.plain(bench.options(SPHERE.k(), LONG_RUN));
    long heap = Runtime.getRuntime().maxMemory() >> 20;
    bench.table(
        "One long run: " + SPHERE.name() + ", in a heap of " + heap + " MB",
        "until s",
        "nodes per second");
    double interval = options.timeLimit().toNanos() / 1e9 / INTERVALS;
    List<Progress> marks = new ArrayList<>();
    marks.add(new Progress(0, 0, OptionalDouble.empty(), OptionalDouble.empty()));
    Consumer<Progress> listener =
        now -> {
          if (now.seconds() >= marks.size() * interval && marks.size() < INTERVALS) {
            interval(bench, marks.get(marks.size() - 1), now.seconds(), now.nodes());
            marks.add(now);
          }
        };
    Result result =
        Bench.solve(bench.draw(SPHERE.recipe(), 1).get(0), options.withListener(listener));
    interval(bench, marks.get(marks.size() - 1), result.seconds(), result.nodes());
  }

  private static void interval(Bench bench, Progress from, double seconds, long nodes) {
    bench.row(fixed(seconds, 0), fixed((nodes - from.nodes()) / (seconds - from.seconds()), 0));
  }
}
