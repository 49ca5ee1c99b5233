package io.kadapt.internal.cluster;

import java.io.Serializable;

/** How a {@link Task} ended. */
public sealed interface TaskOutcome<R extends Serializable> extends Serializable {
  /** The task's answer; {@code reused} if all its work was already stored. */
  record Done<R extends Serializable>(R value, boolean reused) implements TaskOutcome<R> {}

  /** It crashed or hung. Nothing was stored, so the next run tries again. */
  record Failed<R extends Serializable>(String cause) implements TaskOutcome<R> {}

  /** The time for the tasks ended before this one did. */
  record Late<R extends Serializable>() implements TaskOutcome<R> {}

  /** The executor cannot run any task, which ends the job. Callers never see this. */
  record Unfit<R extends Serializable>(String cause) implements TaskOutcome<R> {}
}
