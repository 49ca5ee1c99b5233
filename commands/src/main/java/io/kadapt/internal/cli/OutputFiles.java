package io.kadapt.internal.cli;

import io.kadapt.internal.format.WholeFiles;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks the files that options will write, before the work whose time would otherwise be lost. */
final class OutputFiles {
  private OutputFiles() {}

  static void requireWritable(String option, @Nullable Path file, List<Path> inputs)
      throws IOException {
    if (file == null) {
      return;
    }
    if (!WholeFiles.writable(file)) {
      throw new InvalidInputException(
          file + ": " + option + " must be a file in a folder that can be written");
    }
    for (Path input : inputs) {
      if (Files.exists(file) && Files.exists(input) && Files.isSameFile(file, input)) {
        throw new InvalidInputException(file + ": " + option + " would overwrite this input");
      }
    }
  }
}
