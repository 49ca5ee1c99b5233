package io.kadapt.internal.milp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(OS.WINDOWS)
class NativeCacheTest {
  @TempDir private Path folder;

  private List<URL> packed(String content) throws IOException {
    Path jar = Files.createTempFile(folder, "library", ".jar");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
      zip.putNextEntry(new ZipEntry("platform/library.so"));
      zip.write(content.getBytes(UTF_8));
    }
    return List.of(URI.create("jar:" + jar.toUri() + "!/platform/library.so").toURL());
  }

  private Path unpack(List<URL> entries) throws IOException {
    return new NativeCache(folder.resolve("cache")).unpack(entries).resolve("library.so");
  }

  @Test
  void theSameContentIsWrittenOnceAndOtherContentGoesElsewhere() throws IOException {
    Path file = unpack(packed("one"));
    Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    assertThat(unpack(packed("one"))).isEqualTo(file);
    assertThat(unpack(packed("two"))).hasContent("two");
    assertThat(file).hasContent("one");
    assertThat(Files.getLastModifiedTime(file).toMillis()).isZero();
    assertThat(Files.getPosixFilePermissions(folder.resolve("cache")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "on", "owe"})
  void aDamagedFileIsWrittenAgain(String damaged) throws IOException {
    Files.writeString(unpack(packed("one")), damaged);
    assertThat(unpack(packed("one"))).hasContent("one");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rwxrwx---", "rwx---rwx"})
  void aFolderThatOthersCanWriteToIsNotUsed(String permissions) throws IOException {
    List<URL> entries = packed("one");
    unpack(entries);
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString(permissions));
    assertThatIOException().isThrownBy(() -> unpack(entries)).withMessageContaining("another user");
  }

  @Test
  void manyAtOnceAllGetAWholeFile() throws Exception {
    List<URL> entries = packed("x".repeat(1 << 21));
    Callable<Long> size = () -> Files.size(unpack(entries));
    ExecutorService threads = Executors.newFixedThreadPool(6);
    for (Future<Long> found : threads.invokeAll(Collections.nCopies(6, size))) {
      assertThat(found.get()).isEqualTo(1 << 21);
    }
    threads.shutdown();
    assertThat(unpack(entries).getParent()).isDirectoryNotContaining("glob:**.partial");
  }

  @Test
  void theEnvironmentChoosesTheFolderOrTurnsItOff() throws IOException {
    String home = folder.toRealPath().toString();
    assertThat(NativeCache.of(Map.of("HOME", home)).orElseThrow().unpack(packed("one")))
        .startsWith(folder.resolve(".cache/kadapt"));
    assertThat(NativeCache.of(Map.of("HOME", home, "KADAPT_CACHE", "off"))).isEmpty();
    assertThat(NativeCache.of(Map.of())).isEmpty();
  }
}
