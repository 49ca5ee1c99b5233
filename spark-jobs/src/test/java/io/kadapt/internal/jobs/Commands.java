package io.kadapt.internal.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.internal.cli.Main;
import io.kadapt.internal.cluster.LocalSpark;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs commands as a user would, over conf/smoke.conf and on the shared Spark. */
final class Commands {
  record Ran(int code, String out, String err) {
    Ran succeeded() {
      assertThat(code).as(err).isZero();
      return this;
    }

    void wasRefused(String... causes) {
      wasRefusedAfterWork(causes);
      assertThat(err).doesNotContain("[....");
    }

    void wasRefusedAfterWork(String... causes) {
      assertThat(code).as(err).isEqualTo(2);
      assertThat(err).contains(causes).doesNotContain("\tat ");
    }
  }

  private Commands() {}

  /** An argument of the form key=value becomes a --set. */
  static Ran run(String command, Path out, String... arguments) {
    List<String> line =
        new ArrayList<>(
            List.of(command, "--out", out.toString(), "--config", "../conf/smoke.conf"));
    for (String argument : arguments) {
      line.add(argument.startsWith("--") ? argument : "--set=" + argument);
    }
    return line(line);
  }

  static Ran line(List<String> line) {
    LocalSpark.get();
    StringWriter results = new StringWriter();
    StringWriter log = new StringWriter();
    int code =
        Main.run(line.toArray(String[]::new), new PrintWriter(results), new PrintWriter(log));
    return new Ran(code, results.toString(), log.toString());
  }

  /** The rows of a dataset, as a plain Parquet reader sees them. */
  static List<String> rows(Path dataset) {
    return LocalSpark.get().read().parquet(dataset.toString()).collectAsList().stream()
        .map(Object::toString)
        .sorted()
        .toList();
  }

  /** results.csv up to the column of seconds. */
  static List<String> results(Path out) throws IOException {
    return Files.readAllLines(out.resolve("results.csv")).stream()
        .skip(1)
        .map(line -> String.join(",", List.of(line.split(",", -1)).subList(0, 6)))
        .toList();
  }

  static List<Path> files(Path folder, String suffix) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }
}
