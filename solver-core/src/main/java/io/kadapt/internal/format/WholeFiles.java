package io.kadapt.internal.format;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * Writes local files so that each appears whole or not at all. A file is written beside its place
 * and then renamed. A link stays a link, and a device or a pipe is written directly.
 */
public final class WholeFiles {
  /** As many as Linux follows. */
  private static final int MOST_LINKS = 40;

  @FunctionalInterface
  public interface Content {
    void writeTo(Writer out) throws IOException;
  }

  private WholeFiles() {}

  public static void write(Path file, String text) throws IOException {
    write(file, out -> out.write(text));
  }

  public static void write(Path file, Content content) throws IOException {
    writeAll(Map.of(file, content));
  }

  /** Files that belong together, by name. None is replaced until all are written. */
  public static void write(Path folder, Map<String, String> texts) throws IOException {
    Files.createDirectories(folder);
    Map<Path, Content> files = new LinkedHashMap<>();
    texts.forEach((name, text) -> files.put(folder.resolve(name), out -> out.write(text)));
    writeAll(files);
  }

  /** Whether {@link #write} may be expected to succeed. */
  public static boolean writable(Path file) {
    try {
      Optional<Path> folder = place(file).map(Path::getParent);
      return !Files.isDirectory(file)
          && (Files.isWritable(file) || !Files.exists(file))
          && folder.map(Files::isWritable).orElseGet(() -> Files.exists(file));
    } catch (IOException e) {
      return false;
    }
  }

  private static void writeAll(Map<Path, Content> files) throws IOException {
    Map<Path, Path> placeOf = new LinkedHashMap<>();
    try {
      for (Map.Entry<Path, Content> file : files.entrySet()) {
        Optional<Path> place = place(file.getKey());
        if (place.isEmpty()) {
          // Standard output may be a file that already holds the command's summary.
          try (Writer out = Files.newBufferedWriter(file.getKey(), APPEND)) {
            file.getValue().writeTo(out);
          }
        } else {
          Path draft = place.get().resolveSibling(".kadapt-" + UUID.randomUUID() + ".partial");
          placeOf.put(draft, place.get());
          draft(draft, place.get(), file.getValue());
        }
      }
      for (Map.Entry<Path, Path> draft : placeOf.entrySet()) {
        Files.move(draft.getKey(), draft.getValue(), StandardCopyOption.ATOMIC_MOVE);
      }
    } finally {
      for (Path draft : placeOf.keySet()) {
        Files.deleteIfExists(draft);
      }
    }
  }

  private static void draft(Path draft, Path place, Content content) throws IOException {
    boolean replaces = Files.exists(place);
    if (replaces && !Files.isWritable(place)) {
      throw new AccessDeniedException(place.toString());
    }
    try (Writer out = Files.newBufferedWriter(draft, CREATE_NEW, WRITE)) {
      PosixFileAttributeView view = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
      if (replaces && view != null) {
        view.setPermissions(Files.getPosixFilePermissions(place));
      }
      content.writeTo(out);
    } catch (IOException e) {
      throw new IOException(place + " could not be written, and is as it was: " + e, e);
    }
  }

  /**
   * Where links lead. It is empty for what cannot be replaced: a device, a pipe or an open file.
   */
  private static Optional<Path> place(Path file) throws IOException {
    Path at = file.toAbsolutePath();
    for (int links = 0; links <= MOST_LINKS; links++) {
      Path parent = at.getParent();
      if (parent == null || (Files.exists(at) && !Files.isRegularFile(at))) {
        return Optional.empty();
      }
      Path folder = parent.toRealPath();
      if (folder.startsWith("/proc") || folder.startsWith("/dev/fd")) {
        return Optional.empty();
      }
      if (!Files.isSymbolicLink(at)) {
        return Optional.of(at);
      }
      at = folder.resolve(Files.readSymbolicLink(at));
    }
    throw new FileSystemException(file.toString(), null, "its links form a loop");
  }
}
