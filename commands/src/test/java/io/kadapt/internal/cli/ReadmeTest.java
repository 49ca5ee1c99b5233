package io.kadapt.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ReadmeTest extends CommandLineTestBase {
  @Test
  void theFirstCommandPrintsWhatIsShown() throws IOException {
    Matcher example =
        Pattern.compile("\\$ \\./kadapt (.*?)\n(.*?)…", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../README.md")));
    assertThat(example.find()).isTrue();
    Run run = kadapt(example.group(1).replace("'", "").replace("data/", "../data/"));
    assertThat(run.out().lines().map(String::strip).toList())
        .containsSequence(example.group(2).lines().map(String::strip).toList());
  }
}
