package io.kadapt.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kadapt.internal.format.MpsWriter;
import io.kadapt.internal.format.WholeFiles;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(description = "Write an instance as model.mps, set.mps, uncertainty.par and stages.aux.")
final class ExportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private InstanceArguments instance = new InstanceArguments();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "The folder for the four files. It is created if need be.")
  private Path folder = Path.of("");

  @Option(names = "--force", description = "Replace files that hold something else.")
  private boolean force;

  @Override
  public Integer call() throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new InvalidInputException(folder + ": --out must be a folder, but this is a file");
    }
    Map<String, String> files = MpsWriter.write(instance.read());
    for (Map.Entry<String, String> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      if (!force
          && Files.exists(path)
          && !Arrays.equals(Files.readAllBytes(path), file.getValue().getBytes(UTF_8))) {
        throw new InvalidInputException(
            path + ": the file holds something else; choose another --out, or add --force");
      }
    }
    WholeFiles.write(folder, files);
    files.keySet().forEach(name -> spec.commandLine().getOut().println(folder.resolve(name)));
    return Exit.DONE;
  }
}
