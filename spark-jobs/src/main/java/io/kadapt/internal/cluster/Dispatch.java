package io.kadapt.internal.cluster;

import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.store.FolderLock;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjIntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.FutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Function1;
import scala.collection.Iterator;
import scala.jdk.javaapi.CollectionConverters;
import scala.runtime.BoxedUnit;

/**
 * Runs some tasks to their end. Spark gives up a whole job once one task has failed too often; that
 * task then becomes a failure, and the others go on in a new job. The counting is Spark's own,
 * which leaves out attempts that were preempted, or killed as speculative copies.
 */
final class Dispatch<R extends Serializable> {
  /** How Spark's TaskSetManager words it. */
  private static final Pattern GIVEN_UP =
      Pattern.compile("Task (\\d+) in stage \\S+ failed (\\d+) times");

  /** So many jobs in a row without a finished task show that the fault is not the tasks'. */
  private static final int MOST_BARREN_JOBS = 5;

  private record Arrival<R extends Serializable>(int index, TaskOutcome<R> outcome) {}

  private record Call<R extends Serializable>(Attempt.Rules rules)
      implements Function1<Iterator<Task<R>>, TaskOutcome<R>>, Serializable {
    @Override
    public TaskOutcome<R> apply(Iterator<Task<R>> partition) {
      return Attempt.run(partition.next(), rules);
    }
  }

  private final JavaSparkContext context;
  private final FolderLock lock;
  private final Attempt.Rules rules;
  private final SeatWatch seats;
  private final List<? extends Task<R>> tasks;
  private final ProgressBar bar;
  private final ObjIntConsumer<TaskOutcome<R>> listener;
  private final Set<Integer> ended = new HashSet<>();
  private final BlockingQueue<Arrival<R>> arrivals = new LinkedBlockingQueue<>();
  private int barrenJobs;

  Dispatch(
      JavaSparkContext context,
      FolderLock lock,
      Duration timeout,
      List<? extends Task<R>> tasks,
      ProgressBar bar,
      ObjIntConsumer<TaskOutcome<R>> listener) {
    this.listener = listener;
    this.context = context;
    this.lock = lock;
    this.tasks = tasks;
    this.bar = bar;
    rules = new Attempt.Rules(lock.claim(), timeout, context.sc().longAccumulator());
    seats = new SeatWatch(rules, context.getConf());
  }

  /** The tasks that are still open at {@code end} are cancelled. */
  void run(Stop end) {
    context.sc().addSparkListener(seats);
    try {
      while (ended.size() < tasks.size() && !end.reached()) {
        runJob(
            end, IntStream.range(0, tasks.size()).filter(i -> !ended.contains(i)).boxed().toList());
      }

    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    } finally {
      context.sc().removeSparkListener(seats);
    }
  }

  private void runJob(Stop end, List<Integer> open) throws InterruptedException {
    List<Task<R>> waiting = new ArrayList<>(open.stream().map(tasks::get).toList());
    List<Object> partitions = IntStream.range(0, open.size()).<Object>mapToObj(i -> i).toList();
    FutureAction<Boolean> job =
        context
            .sc()
            .submitJob(
                context.parallelize(waiting, waiting.size()).rdd(),
                new Call<R>(rules),
                CollectionConverters.asScala(partitions).toIndexedSeq(),
                (index, outcome) -> {
                  arrivals.add(new Arrival<>(open.get((Integer) index), outcome));
                  return BoxedUnit.UNIT;
                },
                () -> true);
    try {
      while (ended.size() < tasks.size() && !(end.reached() && arrivals.isEmpty())) {
        Arrival<R> arrival = arrivals.poll(200, TimeUnit.MILLISECONDS);
        if (arrival != null) {
          barrenJobs = 0;
          seats.noteWork();
          note(arrival.index(), arrival.outcome());
        } else if (job.isCompleted() && job.value().get().isFailure()) {
          blame(job.value().get().failed().get(), open);
          return;
        } else if (seats.starved()) {
          open.forEach(index -> note(index, new TaskOutcome.Failed<>(seats.cause())));
        } else {
          bar.waiting(seats.waiting());
          bar.tick();
        }
      }
    } finally {
      if (!job.isCompleted()) {
        job.cancel();
      }
    }
  }

  private void note(int index, TaskOutcome<R> outcome) {
    if (outcome instanceof TaskOutcome.Unfit<R> unfit) {
      lock.requireHeld();
      throw new InvalidInputException(unfit.cause());
    }
    if (ended.add(index)) {
      bar.count(outcome);
      listener.accept(outcome, index);
    }
  }

  private void blame(Throwable failure, List<Integer> open) {
    String cause =
        Secrets.hide(String.valueOf(failure.getMessage()).lines().findFirst().orElse(""));
    Matcher task = GIVEN_UP.matcher(cause);
    if (!task.find() || ++barrenJobs > MOST_BARREN_JOBS) {
      throw new IllegalStateException("Spark gave up; the same command resumes the work. " + cause);
    }
    note(
        open.get(Integer.parseInt(task.group(1))),
        new TaskOutcome.Failed<>(
            task.group(2)
                + " attempts were lost with their executor or their storage"
                + cause.substring(task.end())));
  }
}
