package io.kadapt.internal.jobs;

import io.kadapt.Backend;
import io.kadapt.Improvement;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.Status;
import io.kadapt.Strategy;
import io.kadapt.internal.cluster.Attempt;
import io.kadapt.internal.cluster.Task;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.StoredJson;
import io.kadapt.model.Problem;
import io.kadapt.model.Sense;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One strategy on one test instance. */
record RunTask(
    SeededInstance instance,
    int k,
    SearchSettings search,
    Strategy strategy,
    TaskSolver solver,
    Location file)
    implements Task<RunTask.Stored> {
  private static final Duration WARM_UP = Duration.ofSeconds(1);

  /** The strategies that this JVM has run. The first would otherwise pay for the JIT compiler. */
  private static final Set<Strategy> WARM = ConcurrentHashMap.newKeySet();

  /** The content of a run's file. One from an earlier release names no libraries. */
  record Stored(
      String instance,
      Sense sense,
      Status status,
      @Nullable Double objective,
      @Nullable Double bound,
      long nodes,
      double seconds,
      List<Improvement> trajectory,
      @Nullable List<String> libraries)
      implements Serializable {}

  @Override
  public Stored run(Attempt attempt) {
    attempt.once(
        file,
        search.timeLimit().plus(WARM_UP),
        stop -> StoredJson.compact(measure(attempt.cores(), stop)));
    return StoredJson.read(file, Stored.class);
  }

  @Override
  public boolean needsGurobi() {
    return search.backend() == Backend.GUROBI;
  }

  private Stored measure(int cores, Stop stop) {
    Problem problem = instance.problem();
    Options options = search.options(k, instance.seed(), cores).withStrategy(strategy);
    if (!WARM.contains(strategy)) {
      solver.solve(problem, options.withTimeLimit(WARM_UP), stop);
      WARM.add(strategy);
    }
    Result result = solver.solve(problem, options, stop);
    return new Stored(
        instance.name(),
        problem.sense(),
        result.status(),
        boxed(result.objective()),
        boxed(result.bound()),
        result.nodes(),
        result.seconds(),
        List.copyOf(result.trajectory()),
        result.libraries());
  }

  private static @Nullable Double boxed(OptionalDouble value) {
    return value.isPresent() ? value.getAsDouble() : null;
  }
}
