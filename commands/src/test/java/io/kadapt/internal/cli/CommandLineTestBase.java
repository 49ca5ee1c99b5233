package io.kadapt.internal.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.io.TempDir;

/** In command lines here, RELIEF is the worked example's folder and TMP a scratch one. */
abstract class CommandLineTestBase {
  @TempDir Path folder;

  record Run(int code, String out, String err) {
    JsonNode json() throws IOException {
      return new ObjectMapper().readTree(out);
    }
  }

  Run kadapt(String line) {
    String[] args =
        Arrays.stream(line.split(" ", -1))
            .map(arg -> arg.replace("RELIEF", "../data/relief-stock"))
            .map(arg -> arg.replace("TMP", folder.toString()))
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Main.run(args, new PrintWriter(out), new PrintWriter(err));
    return new Run(code, out.toString(), err.toString());
  }

  void save(String name, String content) throws IOException {
    Files.writeString(folder.resolve(name), content);
  }
}
