package io.kadapt.internal.cli;

import io.kadapt.internal.family.Family;
import io.kadapt.internal.family.Recipe;
import io.kadapt.internal.format.FamilyJson;
import io.kadapt.model.InvalidInputException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(description = "Print a random instance of a family, as JSON.")
final class GenerateCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(
      paramLabel = "FAMILY",
      description = "capital-budgeting, shortest-path-sphere, shortest-path-plane or knapsack.")
  private String label = "";

  @Option(
      names = "--size",
      paramLabel = "N",
      required = true,
      description = "The number of projects, nodes or items.")
  private int size;

  @Option(names = "--seed", paramLabel = "S", description = "The same seed repeats. Default: 0.")
  private long seed;

  @Option(names = "--no-loans", description = "Capital budgeting: no money can be borrowed.")
  private boolean noLoans;

  @Option(
      names = "--gamma",
      paramLabel = "G",
      description = "Shortest path: how many arcs may grow by half. Default: 7.")
  private @Nullable Double gamma;

  @Option(
      names = "--capacity-fraction",
      paramLabel = "F",
      description = "Knapsack: the capacity over the total weight. Default: 0.35.")
  private @Nullable Double capacityFraction;

  @Option(
      names = "--gamma-fraction",
      paramLabel = "F",
      description = "Knapsack: the share of items that may lose half their profit. Default: 0.15.")
  private @Nullable Double gammaFraction;

  @Override
  public Integer call() {
    Family family = Family.named(label);
    boolean path = family == Family.SHORTEST_PATH_SPHERE || family == Family.SHORTEST_PATH_PLANE;
    allow("--no-loans", family == Family.CAPITAL_BUDGETING);
    allow("--gamma", path);
    allow("--capacity-fraction", family == Family.KNAPSACK);
    allow("--gamma-fraction", family == Family.KNAPSACK);
    Recipe usual = Recipe.of(family, size);
    Recipe recipe =
        new Recipe(
            family,
            size,
            !noLoans,
            Objects.requireNonNullElse(gamma, usual.gamma()),
            Objects.requireNonNullElse(capacityFraction, usual.capacityFraction()),
            Objects.requireNonNullElse(gammaFraction, usual.gammaFraction()));
    spec.commandLine().getOut().print(FamilyJson.write(recipe.instance(seed)));
    return Exit.DONE;
  }

  private void allow(String option, boolean applies) {
    if (!applies && spec.commandLine().getParseResult().hasMatchedOption(option)) {
      throw new InvalidInputException(
          option + " does not apply to " + label + ": see 'kadapt generate --help'");
    }
  }
}
