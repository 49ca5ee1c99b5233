package io.kadapt;

import io.kadapt.internal.format.InstanceFiles;
import io.kadapt.internal.format.MpsProblem;
import io.kadapt.internal.format.MpsWriter;
import io.kadapt.internal.format.OneFile;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.internal.format.TableReader;
import io.kadapt.internal.format.Text;
import io.kadapt.internal.format.WholeFiles;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.TableSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Reads and writes the files of the command line. A file that is missing or malformed gets an
 * {@link InvalidInputException} that names it, the line and the cause.
 */
public final class ProblemFiles {
  private ProblemFiles() {}

  /**
   * Reads a family's JSON file, or a folder that holds model.mps, set.mps, uncertainty.par and, for
   * two stages, stages.aux.
   */
  public static Problem read(Path instance) {
    return InstanceFiles.reading(instance).problem();
  }

  /**
   * Reads a problem from one LP or MPS file, whose columns are the decisions and the parameters. A
   * name may hold {@code *} for any text. Columns that neither list names are first-stage.
   */
  public static Problem read(Path model, List<String> uncertain, List<String> secondStage) {
    return OneFile.read(Text.read(model), uncertain, secondStage).problem();
  }

  /** The same, over the worst row of a CSV file. The parameters then need no bounds. */
  public static Problem read(
      Path model, List<String> uncertain, List<String> secondStage, Path scenarios) {
    Problem problem = OneFile.readWithAnySet(Text.read(model), uncertain, secondStage).problem();
    return problem.over(new TableSet(readScenarios(scenarios, problem)));
  }

  /** Reads a problem in which every variable is first-stage. */
  public static Problem readMps(Path model, Path set, Path par) {
    return MpsProblem.read(Text.read(model), Text.read(set), Text.read(par), Optional.empty());
  }

  /** Reads a problem whose second stage is listed in {@code aux}. */
  public static Problem readMps(Path model, Path set, Path par, Path aux) {
    return MpsProblem.read(
        Text.read(model), Text.read(set), Text.read(par), Optional.of(Text.read(aux)));
  }

  /** Reads the plan from a solution of {@code problem}, as {@code solve --json} prints it. */
  public static Plan readPlan(Path solution, Problem problem) {
    return SolutionJson.readPlan(Text.read(solution), problem);
  }

  /** Reads a CSV file with a row for each scenario, and a column for each of the parameters. */
  public static ScenarioTable readScenarios(Path table, Problem problem) {
    return TableReader.read(table, problem).table();
  }

  /** Writes the four files that {@link #read} takes from a folder, replacing any that are there. */
  public static void write(Problem problem, Path folder) throws IOException {
    WholeFiles.write(folder, MpsWriter.write(problem));
  }
}
