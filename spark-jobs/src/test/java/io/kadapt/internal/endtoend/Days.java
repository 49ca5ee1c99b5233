package io.kadapt.internal.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kadapt.internal.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A folder of small instances for {@code batch}. */
record Days(Path folder, int count) {
  /** Limits under which a plan is the same wherever it is made. */
  static final List<String> LIMITS = List.of("-k2", "--node-limit=12", "--time-limit=5m");

  static Days generate(String name, int count) throws IOException {
    Days days = new Days(Files.createDirectories(Installation.WORK.resolve(name)), count);
    for (int day = 0; day < count; day++) {
      Files.writeString(
          days.folder.resolve(file(day)),
          run("generate", "capital-budgeting", "--size=6", "--seed=" + day));
    }
    return days;
  }

  /** Each day's plan in a batch's folder, once {@code check} has confirmed its objective. */
  Map<String, List<JsonNode>> checkedPlans(Path out) throws IOException {
    ObjectMapper json = new ObjectMapper();
    Map<String, List<JsonNode>> plans = new TreeMap<>();
    for (int day = 0; day < count; day++) {
      Path plan = out.resolve("plans").resolve(file(day));
      JsonNode solution = json.readTree(plan.toFile());
      JsonNode worst =
          json.readTree(run("check", "" + folder.resolve(file(day)), "" + plan, "--json"));
      double objective = solution.required("objective").doubleValue();
      assertThat(worst.required("objective").doubleValue())
          .isBetween(objective - 1e-4, objective + 1e-4);
      plans.put(file(day), List.of(solution.required("firstStage"), solution.required("policies")));
    }
    assertThat(out.resolve("plans").toFile().list()).hasSize(count);
    return plans;
  }

  private static String file(int day) {
    return "day-%03d.json".formatted(day);
  }

  private static String run(String... line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    assertThat(Main.run(line, new PrintWriter(out), new PrintWriter(err)))
        .as(err::toString)
        .isZero();
    return out.toString();
  }
}
