package io.kadapt.internal.cli;

import io.kadapt.internal.format.Text;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;

/** A file that an option names. It is read once, and its text goes with it to the executors. */
public final class InputFile implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Reads nothing yet, so that a fault in the file is reported as any other bad input is. */
  public static final class Converter implements ITypeConverter<InputFile> {
    @Override
    public InputFile convert(String name) {
      return new InputFile(name);
    }
  }

  private final String name;
  private @Nullable String content;

  private InputFile(String name) {
    this.name = name;
  }

  public synchronized Text text() {
    if (content == null) {
      content = read().content();
    }
    return new Text(name, content);
  }

  /** The file's path, unless its text has been read already or it is on another file system. */
  synchronized Optional<Path> unread() {
    return content == null && local() ? Optional.of(Path.of(name)) : Optional.empty();
  }

  private boolean local() {
    return !name.matches("(?s)[a-zA-Z][\\w+.-]+:/.*") || Files.exists(Path.of(name));
  }

  /** A driver on the cluster is given a URI. */
  private Text read() {
    if (local()) {
      return Text.read(Path.of(name));
    }
    return SparkSupport.withHadoop(
        spark -> spark.read(name), name + ": this command reads only local files");
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    text();
    out.defaultWriteObject();
  }
}
