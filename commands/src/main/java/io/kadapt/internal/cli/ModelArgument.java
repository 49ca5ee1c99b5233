package io.kadapt.internal.cli;

import io.kadapt.Options;
import io.kadapt.internal.solve.Advice;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The value of {@code solve --model}. Only a URI of another file system needs Hadoop. */
final class ModelArgument {
  private ModelArgument() {}

  static Advice read(String model, Options options) {
    if (!model.matches("(?s)[a-zA-Z][\\w+.-]+:/.*") || Files.exists(Path.of(model))) {
      return Advice.of(options.withModel(Path.of(model)));
    }
    if (model.startsWith("file:")) {
      return Advice.of(options.withModel(local(model)));
    }
    return SparkSupport.withHadoop(
        spark -> spark.model(model),
        "--model on another file system needs Hadoop's libraries. Install the full archive, or copy the model's folder here");
  }

  /** Hadoop writes such URIs without escapes, and most other tools with them. */
  private static Path local(String uri) {
    String path = uri.replaceFirst("^file:(//(localhost)?)?", "");
    try {
      return Files.exists(Path.of(path)) ? Path.of(path) : Path.of(new URI("file:" + path));
    } catch (URISyntaxException | IllegalArgumentException e) {
      return Path.of(path);
    }
  }
}
