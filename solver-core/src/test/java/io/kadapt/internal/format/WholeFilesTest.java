package io.kadapt.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class WholeFilesTest {
  @TempDir Path folder;

  @Test
  void aFailedWriteLeavesWhatWasThere() throws IOException {
    Path page = Files.writeString(folder.resolve("page.html"), "old");
    WholeFiles.Content failing =
        out -> {
          out.write("new".repeat(100_000));
          throw new IOException("No space left on device");
        };
    assertThatThrownBy(() -> WholeFiles.write(page, failing))
        .hasMessageContainingAll("page.html", "No space left");
    assertThatThrownBy(() -> WholeFiles.write(folder.resolve("other.html"), failing))
        .isInstanceOf(IOException.class);
    assertThat(page).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("page.html");
  }

  @Test
  void ofFilesThatBelongTogetherNoneIsReplacedIfOneFails() throws IOException {
    Path first = Files.writeString(folder.resolve("a"), "old");
    Files.createDirectory(folder.resolve("b"));
    assertThatThrownBy(() -> WholeFiles.write(folder, new TreeMap<>(Map.of("a", "1", "b", "2"))))
        .isInstanceOf(IOException.class);
    assertThat(first).hasContent("old");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a", "b");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void aLinkAndThePermissionsAreKept() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("latest"), Path.of("page.html"));
    WholeFiles.write(link, "first");
    Files.setPosixFilePermissions(link, PosixFilePermissions.fromString("rw-r-----"));
    WholeFiles.write(link, "second");
    assertThat(link).isSymbolicLink();
    assertThat(folder.resolve("page.html")).hasContent("second");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(link)))
        .isEqualTo("rw-r-----");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void aPipeIsWrittenDirectly() throws Exception {
    Path pipe = folder.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    FutureTask<String> reader = new FutureTask<>(() -> Files.readString(pipe));
    Thread thread = new Thread(reader);
    thread.setDaemon(true);
    thread.start();
    WholeFiles.write(pipe, "rows");
    assertThat(Files.isRegularFile(pipe)).isFalse();
    assertThat(reader.get()).isEqualTo("rows");
  }
}
