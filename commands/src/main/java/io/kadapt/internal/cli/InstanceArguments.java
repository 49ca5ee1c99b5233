package io.kadapt.internal.cli;

import io.kadapt.internal.format.ForeignFiles;
import io.kadapt.internal.format.InstanceFiles;
import io.kadapt.internal.format.MpsProblem;
import io.kadapt.internal.format.OneFile;
import io.kadapt.internal.format.Reading;
import io.kadapt.internal.format.Text;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Problem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name an instance, shared by the commands that read one. */
final class InstanceArguments {
  @Parameters(
      index = "0",
      paramLabel = "INSTANCE",
      description =
          "An LP or MPS file, with --uncertain or with --unc and --par; a family's JSON file; or a folder that holds"
              + " model.mps, set.mps, uncertainty.par and stages.aux.")
  private Path instance = Path.of("");

  @Mixin private ProblemArguments problem = new ProblemArguments();

  @Option(names = "--unc", paramLabel = "FILE", description = "MPS: the uncertainty set.")
  private @Nullable Path set;

  @Option(names = "--par", paramLabel = "FILE", description = "MPS: where the parameters enter.")
  private @Nullable Path par;

  @Option(
      names = "--aux",
      paramLabel = "FILE",
      description = "MPS: the second stage. Without it every variable is first-stage.")
  private @Nullable Path aux;

  Problem read() {
    return reading().problem();
  }

  Reading reading() {
    return problem.read((uncertain, secondStage) -> readFiles(uncertain, secondStage, false));
  }

  /** With the table, if one is given, in place of the instance's own set. */
  Reading reading(TableArguments table, Consumer<String> told) {
    return table.apply(
        problem.read((uncertain, late) -> readFiles(uncertain, late, table.given())), told);
  }

  /** For use with a table of scenarios, which needs no bounds on the parameters. */
  Problem readWithAnySet() {
    return problem.read((uncertain, late) -> readFiles(uncertain, late, true)).problem();
  }

  private Reading readFiles(List<String> uncertain, List<String> secondStage, boolean anySet) {
    boolean anyOption = set != null || par != null || aux != null;
    boolean roles = !uncertain.isEmpty() || !secondStage.isEmpty();
    if (roles && (anyOption || Files.isDirectory(instance) || hasExtension("json"))) {
      throw new InvalidInputException(
          instance + ": --uncertain and --second-stage go with one LP or MPS file, and no other");
    }
    if (roles || (!anyOption && hasExtension("lp") && !Files.isDirectory(instance))) {
      return anySet
          ? OneFile.readWithAnySet(Text.read(instance), uncertain, secondStage)
          : OneFile.read(Text.read(instance), uncertain, secondStage);
    }
    if (anyOption && (Files.isDirectory(instance) || hasExtension("json"))) {
      throw new InvalidInputException(
          instance + ": --unc, --par and --aux go with an MPS file, not with JSON or a folder");
    }
    if (Files.isDirectory(instance) || (!anyOption && !hasExtension("mps"))) {
      return InstanceFiles.reading(instance);
    }
    if (set == null || par == null) {
      // The core of an SMPS problem is often called .mps.
      ForeignFiles.refuseSmps(
          instance.toString(),
          Stream.of(".sto", ".stoch")
              .map(ending -> name().replaceFirst("(?i)\\.mps(\\.gz)?$", "") + ending)
              .filter(other -> Files.exists(instance.resolveSibling(other)))
              .toList());
      throw new InvalidInputException(
          instance
              + ": an MPS model needs both --unc SET.mps and --par UNCERTAINTY.par, or --uncertain NAMES");
    }
    return MpsProblem.reading(
        Text.read(instance),
        Text.read(set),
        Text.read(par),
        Optional.ofNullable(aux).map(Text::read));
  }

  /** The solver knows no files, so its refusal of an uncertainty set gets the file's name here. */
  <T> T naming(Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException e) {
      String message = String.valueOf(e.getMessage());
      if (message.startsWith("affine recourse")) {
        throw new InvalidInputException(instance + ": " + message, e);
      }
      if (!message.contains("uncertainty set")) {
        throw e;
      }
      throw new InvalidInputException((set == null ? instance : set) + ": " + e.getMessage(), e);
    }
  }

  private boolean hasExtension(String extension) {
    return instance.toString().matches("(?is).*\\." + extension + "(\\.gz)?");
  }

  String name() {
    return String.valueOf(instance.getFileName());
  }
}
