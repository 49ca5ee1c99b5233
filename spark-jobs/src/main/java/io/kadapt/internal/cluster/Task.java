package io.kadapt.internal.cluster;

import java.io.Serializable;

/**
 * One Spark task. It may be attempted several times, even at once, so it stores its work through
 * {@link Attempt#once}, and changes other files only after {@link Attempt#becomeWriter}.
 *
 * @param <R> what the driver learns; small
 */
public interface Task<R extends Serializable> extends Serializable {
  R run(Attempt attempt);

  /** Whether its work must have a Gurobi seat. */
  default boolean needsGurobi() {
    return false;
  }
}
