package io.kadapt.internal.jobs;

import io.kadapt.Kadapt;
import io.kadapt.Options;
import io.kadapt.Result;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.learn.Forest;
import io.kadapt.internal.learn.Guided;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.solve.Advice;
import io.kadapt.internal.solve.Setup;
import io.kadapt.internal.solve.Solve;
import io.kadapt.model.Problem;
import java.io.Serializable;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * How {@code evaluate} and {@code batch} run a solve on an executor.
 *
 * @param guide a trained model; without one, the options choose the strategy
 * @param level L-test, which replaces the one that is saved in the model
 */
public record TaskSolver(@Nullable Broadcast<TaskSolver.Guide> guide, int level)
    implements Serializable {
  public static final TaskSolver PLAIN = new TaskSolver(null, 0);

  /** A model on its way to the executors. */
  public record Guide(Forest forest, @Nullable Experience experience) implements Serializable {}

  /** Sends the model to each executor once. */
  public static TaskSolver guidedBy(Session session, TrainedModel model) {
    Guide guide = new Guide(model.forest(), model.experience().orElse(null));
    return new TaskSolver(session.context().broadcast(guide), model.forest().testLevel());
  }

  TaskSolver atLevel(int other) {
    return new TaskSolver(guide, other);
  }

  public Result solve(Problem problem, Options options, Stop stop) {
    Options stoppable = options.withCancellation(stop::reached);
    if (guide == null) {
      return Kadapt.solve(problem, stoppable);
    }
    Guided order = new Guided(guide.value().forest().withTestLevel(level));
    return Solve.run(problem, stoppable, Setup.of(new Advice(order, guide.value().experience())));
  }

  /** Frees the executors' copies of the model. */
  public void release() {
    if (guide != null) {
      guide.unpersist();
    }
  }
}
