package io.kadapt.internal.jobs;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.internal.config.EvaluateSettings;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.report.Axis;
import io.kadapt.internal.report.Budget;
import java.io.Serializable;
import java.time.Duration;
import java.time.temporal.ChronoUnit;

/**
 * What the strategies of one comparison have in common.
 *
 * @param nodeLimit 0 for none
 * @param timeLimit zero for none
 */
record SearchSettings(Backend backend, int nodeLimit, Duration timeLimit, boolean localSearch)
    implements Serializable {

  static SearchSettings of(EvaluateSettings settings) {
    return new SearchSettings(
        settings.backend(),
        settings.nodeLimit().orElse(0),
        settings.timeLimit().orElse(Duration.ZERO),
        settings.localSearch());
  }

  /** Under a node limit a search keeps to one thread, since only then does it repeat. */
  Options options(int k, long seed, int cores) {
    Options options =
        Options.policies(k)
            .withSeed(seed)
            .withBackend(backend)
            .withLocalSearch(localSearch)
            .withTimeLimit(timeLimit.isZero() ? ChronoUnit.CENTURIES.getDuration() : timeLimit);
    return nodeLimit > 0 ? options.withNodeLimit(nodeLimit) : options.withThreads(cores);
  }

  Budget budget() {
    return nodeLimit > 0
        ? Budget.of(Axis.NODES, nodeLimit)
        : Budget.of(Axis.SECONDS, timeLimit.toMillis() / 1000.0);
  }

  /** Differs whenever two searches do. */
  String description() {
    return (nodeLimit > 0 ? nodeLimit + " nodes, " : "")
        + (timeLimit.isZero() ? "" : timeLimit.toMillis() / 1000.0 + " s, ")
        + (localSearch ? "local search, " : "plain tree, ")
        + Settings.word(backend);
  }
}
