package io.kadapt.internal.cli;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.Strategy;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.model.InvalidInputException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * How to solve: the options that {@code solve} and {@code batch} share.
 *
 * <p>This object travels to the executors, which call {@link #options}. So a field holds a string,
 * a number, a flag or an {@link InputFile}, and never a path. An option that changes the problem
 * belongs in {@link ProblemArguments}.
 */
public final class SolverArguments implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Options DEFAULTS = Options.policies(1);
  private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

  @Option(
      names = "-k",
      paramLabel = "K",
      required = true,
      description =
          "The number of policies, any for no limit, or several to compare: 1..6 or 1,2,any.")
  private String policies = "";

  @Option(
      names = "--recourse",
      paramLabel = "NAME",
      description =
          "constant, or affine: continuous second-stage variables follow the parameters." + DEFAULT)
  private String recourse = SolutionJson.label(DEFAULTS.recourse());

  @Option(
      names = "--start",
      converter = InputFile.Converter.class,
      paramLabel = "SOLUTION",
      description = "Begin from a saved solution.")
  private @Nullable InputFile start;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "Such as 500ms, 10s, 2m or 1h." + DEFAULT)
  private String timeLimit = DEFAULTS.timeLimit().toSeconds() + "s";

  @Option(names = "--node-limit", paramLabel = "N", description = "The most master problems.")
  private @Nullable Long nodeLimit;

  @Option(
      names = "--gap",
      paramLabel = "GAP",
      description = "Stop once the bound is this close: 0.01 or 1%%." + DEFAULT)
  private String gap = Double.toString(DEFAULTS.gap());

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "With a node limit and one thread, a seed repeats a run exactly." + DEFAULT)
  private long seed = DEFAULTS.seed();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Search threads. Default: the cores, up to 8; with a node limit, 1.")
  private @Nullable Integer threads;

  @Option(
      names = "--strategy",
      paramLabel = "NAME",
      description = "random, least-violated or guided. Default: guided.")
  private @Nullable String strategy;

  @Option(
      names = "--model",
      paramLabel = "URI",
      description =
          "A trained model's folder, on any Hadoop file system, in place of the built-in one. Implies --strategy guided.")
  private @Nullable String model;

  @Option(names = "--no-local-search", description = "Run the plain tree search.")
  private boolean noLocalSearch;

  @Option(names = "--backend", paramLabel = "NAME", description = "auto, gurobi or scip." + DEFAULT)
  private String backend = SolutionJson.label(DEFAULTS.backend());

  /** The values of K, rising. */
  List<Integer> policies() {
    return OptionValues.policies(policies);
  }

  /** Whether -k is a list or a range, even one with a single member. */
  boolean comparesSeveral() {
    return !policies.strip().matches("[-+]?\\d+|(?i)any");
  }

  public Optional<String> model() {
    return Optional.ofNullable(model);
  }

  /**
   * The options for the first K. They do not name the model, which may be on another file system.
   *
   * @param cores the threads of a search that has neither --threads nor a node limit
   */
  public Options options(int cores) {
    Options options =
        Options.policies(policies().get(0))
            .withTimeLimit(OptionValues.duration("--time-limit", timeLimit))
            .withGap(OptionValues.fraction("--gap", gap))
            .withRecourse(OptionValues.constant("--recourse", recourse, Recourse.values()))
            .withSeed(seed)
            .withThreads(threads != null ? threads : nodeLimit != null ? 1 : cores)
            .withStrategy(strategy())
            .withBackend(OptionValues.constant("--backend", backend, Backend.values()));
    if (start != null) {
      options = options.withStart(SolutionJson.readStart(start.text()));
    }
    if (noLocalSearch) {
      options = options.withLocalSearch(false);
    }
    return nodeLimit == null ? options : options.withNodeLimit(nodeLimit);
  }

  private Strategy strategy() {
    Strategy chosen =
        strategy == null
            ? Strategy.GUIDED
            : OptionValues.constant("--strategy", strategy, Strategy.values());
    if (model != null && chosen != Strategy.GUIDED) {
      throw new InvalidInputException("--model goes with --strategy guided, not " + strategy);
    }
    return chosen;
  }
}
