package io.kadapt.internal.endtoend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.internal.store.Location;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.ZipInputStream;

/** Looks for a made-up secret on the command lines of the tests' own processes, and in files. */
final class SecretWatch implements AutoCloseable {
  /** Put together at run time, so that no class file holds it. */
  static final String SECRET = String.join("-", "made", "up", "7f3a9c");

  private final Set<String> commandLines = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  /** Watches all that this JVM and the {@code daemons} start. */
  SecretWatch(ProcessHandle... daemons) {
    Runnable look =
        () ->
            Stream.concat(Stream.of(ProcessHandle.current()), Stream.of(daemons))
                .flatMap(ProcessHandle::descendants)
                .forEach(process -> commandLines.add(commandLine(process)));
    var unused = timer.scheduleWithFixedDelay(look, 0, 100, TimeUnit.MILLISECONDS);
  }

  /** The processes that are named must have been seen, or the watch has shown nothing. */
  void assertNoneOnCommandLines(String... seen) {
    for (String name : seen) {
      assertThat(commandLines).as(name).anyMatch(line -> line.contains(name));
    }
    assertThat(commandLines).noneMatch(line -> line.contains(SECRET));
  }

  /** At any depth, and inside zip files. Some file there must hold {@code seen}. */
  static void assertNoneIn(Object folder, String seen) throws IOException {
    Location root = Location.of(folder.toString());
    assertThat(holding(root, seen)).as("files with " + seen).isNotEmpty();
    assertThat(holding(root, SECRET)).as("files with the secret").isEmpty();
  }

  private static List<Location> holding(Location folder, String text) throws IOException {
    List<Location> found = new ArrayList<>();
    for (Location inner : folder.subfolders()) {
      found.addAll(holding(inner, text));
    }
    for (Location file : folder.files()) {
      if (!file.name().endsWith(".jar") && content(file).contains(text)) {
        found.add(file);
      }
    }
    return found;
  }

  private static String content(Location file) throws IOException {
    if (!file.name().endsWith(".zip")) {
      return new String(file.read(), ISO_8859_1);
    }
    StringBuilder all = new StringBuilder();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(file.read()))) {
      while (zip.getNextEntry() != null) {
        all.append(new String(zip.readAllBytes(), ISO_8859_1));
      }
    }
    return all.toString();
  }

  /** Java's own answer is cut off after one page, so Linux is asked where it can be. */
  private static String commandLine(ProcessHandle process) {
    try {
      return Files.readString(Path.of("/proc", "" + process.pid(), "cmdline"), ISO_8859_1);
    } catch (IOException endedOrNotLinux) {
      return process.info().commandLine().orElse("");
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
