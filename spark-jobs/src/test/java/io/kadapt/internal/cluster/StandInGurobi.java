package io.kadapt.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * Runs a JVM in which the classes in src/test/resources/gurobi-stand-in hide Gurobi's own, with a
 * token server whose one token is out until {@link #freeToken}.
 */
final class StandInGurobi implements AutoCloseable {
  /** A name that the stand-in asks for, and never contacts. */
  static final Map<String, String> LICENCE = Map.of("GRB_TOKENSERVER", "localhost");

  private static final Duration HANG = Duration.ofMinutes(10);

  private final Path folder;
  private final String classpath;
  private final List<Process> processes = new ArrayList<>();

  StandInGurobi(Path folder) throws IOException {
    this.folder = folder;
    Path classes = Files.createDirectory(folder.resolve("classes"));
    String others = System.getProperty("java.class.path");
    classpath = classes + File.pathSeparator + others;
    try (Stream<Path> sources = Files.list(Path.of("src/test/resources/gurobi-stand-in"))) {
      String[] words =
          Stream.concat(
                  Stream.of("-proc:none", "-cp", others, "-d", "" + classes),
                  sources.map(Path::toString))
              .toArray(String[]::new);
      assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, words)).isZero();
    }
  }

  Path token() {
    return folder.resolve("token");
  }

  void freeToken() throws IOException {
    Files.createFile(token());
  }

  /** What the server did with each request: "granted" or "refused". */
  List<String> log() throws IOException {
    return Files.readAllLines(folder.resolve("log"));
  }

  Run start(Map<String, String> variables, Class<?> main, List<String> arguments)
      throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@../submit/spark.jvm-options",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classpath,
                main.getName()));
    command.addAll(arguments);
    Path output = folder.resolve("output-" + processes.size());
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
    builder.environment().keySet().removeIf(name -> name.matches("(GRB|SPARK|HADOOP)_.*"));
    builder.environment().put("STAND_IN_SERVER", "" + folder);
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().putAll(variables);
    Process process = builder.start();
    processes.add(process);
    return new Run(process, output);
  }

  record Run(Process process, Path output) {
    void awaitText(String text) throws IOException, InterruptedException {
      long end = System.nanoTime() + HANG.toNanos();
      boolean ended = false;
      while (!ended && !Files.readString(output).contains(text) && System.nanoTime() - end < 0) {
        ended = process.waitFor(50, TimeUnit.MILLISECONDS);
      }
      assertThat(Files.readString(output)).contains(text);
    }

    /** All that it printed. */
    String endWith(int code) throws IOException, InterruptedException {
      boolean ended = process.waitFor(HANG.toSeconds(), TimeUnit.SECONDS);
      String printed = Files.readString(output);
      assertThat(ended).as(printed).isTrue();
      assertThat(process.exitValue()).as(printed).isEqualTo(code);
      return printed;
    }
  }

  @Override
  public void close() {
    for (Process process : processes) {
      List<ProcessHandle> executors = process.descendants().toList();
      process.destroyForcibly().onExit().join();
      executors.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
