package io.kadapt.internal.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kadapt.internal.store.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * The archive, unpacked once into a path with a space and run from another. What its commands
 * printed stays in target/end-to-end/logs.
 */
final class Installation {
  /** Only a hang takes this long, however loaded the machine. */
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  /** These JVMs live for seconds, in which the optimising compiler only takes the cores away. */
  static final String QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  private static final Path BASE = Path.of("target/end-to-end").toAbsolutePath();
  private static final AtomicInteger COMMANDS = new AtomicInteger();

  static final Path HOME = BASE.resolve("my tools");
  static final Path WORK = BASE.resolve("my work");
  static final Path LOGS = BASE.resolve("logs");
  static final String SMOKE = HOME.resolve("conf/smoke.conf").toString();

  static {
    Location.of(BASE.toString()).delete();
    List.of(HOME, WORK, LOGS).forEach(folder -> folder.toFile().mkdirs());
    unpack(System.getProperty("kadapt.archive"), HOME);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroy)));
  }

  private Installation() {}

  static void unpack(String archive, Path into) {
    launch(List.of("tar", "-xzf", archive, "--strip-components=1", "-C", into.toString()), Map.of())
        .succeed();
  }

  /** Starts a script of the archive. An argument that is a list gives all its words. */
  static Command start(String script, Object... arguments) {
    return start(Map.of(), script, arguments);
  }

  /** The same, with more variables in its environment. */
  static Command start(Map<String, String> variables, String script, Object... arguments) {
    List<String> words = new ArrayList<>(List.of(HOME.resolve(script).toString()));
    Arrays.stream(arguments)
        .flatMap(a -> (a instanceof List<?> list ? list : List.of(a)).stream())
        .forEach(word -> words.add(word.toString()));
    return launch(words, variables);
  }

  /** The environment that adds {@link CopyingFileSystem}, with its files under {@code store}. */
  static Map<String, String> connectors(Path store) throws IOException {
    Path folder = Files.createTempDirectory(WORK, "my connectors");
    String entry = CopyingFileSystem.class.getName().replace('.', '/') + ".class";
    try (ZipOutputStream jar =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("copying.jar")))) {
      jar.putNextEntry(new ZipEntry(entry));
      Files.copy(Path.of("target/test-classes", entry), jar);
    }
    Files.writeString(
        folder.resolve("hadoop.properties"),
        "# Saved on Windows\r\nfs.copying.impl = %s\r\n%s=%s\r\n%s=%s"
            .formatted(
                CopyingFileSystem.class.getName(),
                CopyingFileSystem.ROOT,
                store,
                CopyingFileSystem.KEY,
                SecretWatch.SECRET));
    return Map.of("KADAPT_CONNECTORS", folder.toString());
  }

  static void waitFor(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(10)).atMost(PATIENCE).until(condition);
  }

  static Command launch(List<String> words, Map<String, String> variables) {
    String name = "logs/" + COMMANDS.incrementAndGet();
    Path out = BASE.resolve(name + ".out");
    Path err = BASE.resolve(name + ".err");
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .directory(WORK.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    Map<String, String> environment = builder.environment();
    environment
        .keySet()
        .removeIf(key -> key.matches("(SPARK|HADOOP|YARN|AWS|GUROBI|KADAPT)_.*|KUBE.*"));
    environment.put("JAVA_OPTS", QUICK_START);
    environment.putAll(variables);
    try {
      return new Command(words, builder.start(), out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A command that was started. The launcher execs Java, so the process is the driver itself. */
  record Command(List<String> words, Process process, Path outFile, Path errFile) {
    int exitCode() {
      try {
        waitFor(() -> !process.isAlive());
        return process.exitValue();
      } finally {
        process.destroyForcibly();
      }
    }

    Command succeed() {
      assertThat(exitCode()).as(() -> words + " printed:\n" + err()).isZero();
      return this;
    }

    /** Waits until the condition holds while the command is still running. */
    void runUntil(Callable<Boolean> condition) {
      waitFor(() -> !process.isAlive() || condition.call());
      assertThat(process.isAlive()).as(() -> words + " ended early:\n" + err()).isTrue();
    }

    String out() {
      return read(outFile);
    }

    String err() {
      return read(errFile);
    }

    private static String read(Path file) {
      try {
        return Files.readString(file);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
