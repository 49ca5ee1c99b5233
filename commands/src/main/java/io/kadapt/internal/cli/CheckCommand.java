package io.kadapt.internal.cli;

import io.kadapt.Kadapt;
import io.kadapt.ProblemFiles;
import io.kadapt.WorstCase;
import io.kadapt.internal.check.CrossedBounds;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = {
      "Compute the exact worst case of a saved solution, and the scenario that attains it.",
      "Exits with 3 if the solution is not robust."
    })
final class CheckCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private InstanceArguments instance = new InstanceArguments();

  @Mixin private TableArguments table = new TableArguments();

  @Parameters(index = "1", paramLabel = "SOLUTION", description = "As solve --json prints it.")
  private Path solution = Path.of("");

  @Option(
      names = "--replan",
      description = "Keep the first stage, and choose the second freely in each scenario.")
  private boolean replan;

  @Option(names = "--json", description = "Print the worst case as JSON.")
  private boolean json;

  @Override
  public Integer call() {
    Problem problem = instance.reading(table, spec.commandLine().getErr()::println).problem();
    CrossedBounds.warning(problem)
        .ifPresent(warning -> spec.commandLine().getErr().println("kadapt: " + warning));
    Plan plan = ProblemFiles.readPlan(solution, problem);
    WorstCase worst =
        instance.naming(
            () -> replan ? Kadapt.checkReplanned(problem, plan) : Kadapt.check(problem, plan));
    spec.commandLine().getOut().print(json ? SolutionJson.write(worst) : Summary.of(worst));
    return worst.robust() ? Exit.DONE : Exit.NOT_ROBUST;
  }
}
