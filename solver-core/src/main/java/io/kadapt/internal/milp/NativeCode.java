package io.kadapt.internal.milp;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Loads the native solvers that OR-Tools ships, each by itself. */
public final class NativeCode {
  /** If true, the native solvers may print their errors. */
  public static final String VERBOSE_PROPERTY = "kadapt.verbose";

  /** Where the native libraries of this platform lie on the class path. */
  static final String RESOURCES = "/ortools-" + Platform.RESOURCE_PREFIX + "/";

  private static boolean ownsProcess;
  private static boolean diverted;

  private NativeCode() {}

  /** The native solvers cannot run here. The message gives the remedy. */
  public static final class Unavailable extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    private Unavailable(Throwable cause) {
      super(
          ("cannot load the native solvers of OR-Tools on %s %s (%s). They are unpacked into"
                  + " the user's cache or else into %s, which must be writable and allow programs"
                  + " to run: choose another folder with KADAPT_CACHE=DIR or"
                  + " JAVA_OPTS=-Djava.io.tmpdir=DIR. On Linux they need glibc, which Alpine lacks.")
              .formatted(
                  System.getProperty("os.name"),
                  System.getProperty("os.arch"),
                  String.valueOf(cause.getMessage()).lines().findFirst().orElse(""),
                  System.getProperty("java.io.tmpdir")),
          cause);
    }
  }

  /**
   * Allows C's standard output and error to be redirected once a native solver loads. That affects
   * the whole process, so only the command line may ask for it.
   */
  public static synchronized void allowRedirection() {
    ownsProcess = true;
  }

  /** Unpacks the files into one folder, where the first finds the others, and loads the first. */
  static <T extends Library> T open(Class<T> api, List<String> files) {
    try {
      List<URL> packed = new ArrayList<>();
      for (String file : files) {
        URL url = api.getResource(RESOURCES + file);
        if (url == null) {
          throw new FileNotFoundException(RESOURCES + file + " is not on the class path");
        }
        packed.add(url);
      }
      try {
        Optional<NativeCache> cache = NativeCache.of(System.getenv());
        if (cache.isPresent()) {
          return load(api, cache.get().unpack(packed).resolve(files.get(0)));
        }
      } catch (IOException | InvalidPathException | LinkageError e) {
        // The cache is read-only, open to others, or on a disk that lets no program run.
      }
      return load(api, unpackForThisRun(packed, files).resolve(files.get(0)));
    } catch (IOException | LinkageError e) {
      throw new Unavailable(e);
    }
  }

  private static Path unpackForThisRun(List<URL> packed, List<String> names) throws IOException {
    Path folder = Files.createTempDirectory("kadapt-native");
    folder.toFile().deleteOnExit();
    for (int i = 0; i < packed.size(); i++) {
      Path file = folder.resolve(names.get(i));
      file.toFile().deleteOnExit();
      try (InputStream in = packed.get(i).openStream()) {
        Files.copy(in, file);
      }
    }
    return folder;
  }

  private static <T extends Library> T load(Class<T> api, Path file) {
    T library = Native.load(file.toAbsolutePath().toString(), api);
    redirectIfAllowed();
    return library;
  }

  /**
   * HiGHS prints a stray line on standard output now and then, whatever its settings. It uses C's
   * streams, which glibc and macOS let a program replace. Java's streams do not go through those.
   */
  static synchronized void redirectIfAllowed() {
    if (!ownsProcess || diverted || !(Platform.isLinux() || Platform.isMac())) {
      return;
    }
    diverted = true;
    try {
      NativeLibrary c = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);
      if (Platform.isLinux()) {
        c.getFunction("gnu_get_libc_version");
      }
      Pointer out = c.getGlobalVariableAddress(Platform.isMac() ? "__stdoutp" : "stdout");
      Pointer err = c.getGlobalVariableAddress(Platform.isMac() ? "__stderrp" : "stderr");
      Pointer target =
          Boolean.getBoolean(VERBOSE_PROPERTY)
              ? err.getPointer(0)
              : c.getFunction("fopen").invokePointer(new Object[] {"/dev/null", "w"});
      if (target != null) {
        out.setPointer(0, target);
        err.setPointer(0, target);
      }
    } catch (LinkageError e) {
      // The solvers work all the same, and may print a line now and then.
    }
  }
}
