package io.kadapt.internal.milp;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;

/**
 * Native libraries, unpacked once into a folder that only this user can change.
 *
 * <p>The permissions keep other users out. The checksums only tell versions apart and find damage,
 * so those that the jar already lists will do.
 */
final class NativeCache {
  private static final int WRITABLE_BY_OTHERS = 0b000_010_010;
  private static final int STICKY = 1 << 9;

  private record Packed(URL url, String name, long size, long checksum) {}

  private final Path root;

  NativeCache(Path root) {
    this.root = root;
  }

  /** The launchers find the same folder. Empty if the user has none, or has turned it off. */
  static Optional<NativeCache> of(Map<String, String> environment) {
    String chosen = environment.getOrDefault("KADAPT_CACHE", "");
    if (!chosen.isEmpty()) {
      return chosen.equals("off")
          ? Optional.empty()
          : Optional.of(new NativeCache(Path.of(chosen)));
    }
    for (String variable : List.of("XDG_CACHE_HOME", "LOCALAPPDATA", "HOME")) {
      Path base = Path.of(environment.getOrDefault(variable, ""));
      if (base.isAbsolute()) {
        Path caches = variable.equals("HOME") ? base.resolve(".cache") : base;
        return Optional.of(new NativeCache(caches.resolve("kadapt")));
      }
    }
    return Optional.empty();
  }

  /** Returns a folder that holds these entries of a jar, whole and under their own file names. */
  Path unpack(List<URL> entries) throws IOException {
    List<Packed> files = new ArrayList<>();
    for (URL entry : entries) {
      files.add(describe(entry));
    }
    String content =
        files.stream()
            .map(file -> Long.toHexString(file.size() << 32 | file.checksum()))
            .collect(Collectors.joining("-"));
    Path folder = privateFolder(root.resolve("native").resolve(content));
    for (Packed file : files) {
      Path target = folder.resolve(file.name());
      if (!isWhole(target, file)) {
        write(file, target);
      }
    }
    return folder;
  }

  private static Packed describe(URL url) throws IOException {
    if (!(url.openConnection() instanceof JarURLConnection jar)) {
      throw new IOException(url + " is not in a jar");
    }
    ZipEntry entry = jar.getJarEntry();
    String name = entry.getName().substring(entry.getName().lastIndexOf('/') + 1);
    return new Packed(url, name, entry.getSize(), entry.getCrc());
  }

  private static boolean isWhole(Path target, Packed file) throws IOException {
    if (!Files.isRegularFile(target) || Files.size(target) != file.size()) {
      return false;
    }
    CRC32 checksum = new CRC32();
    byte[] buffer = new byte[1 << 16];
    try (InputStream in = Files.newInputStream(target)) {
      for (int read; (read = in.read(buffer)) > 0; ) {
        checksum.update(buffer, 0, read);
      }
    }
    return checksum.getValue() == file.checksum();
  }

  /** By a rename, so that another process never loads half a file, nor loses one that it runs. */
  private static void write(Packed file, Path target) throws IOException {
    Path partial = Files.createTempFile(target.getParent(), ".", ".partial");
    try {
      try (InputStream in = file.url().openStream();
          OutputStream out = Files.newOutputStream(partial)) {
        in.transferTo(out);
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Whoever can write to a folder above this one could put another in its place. */
  private static Path privateFolder(Path wanted) throws IOException {
    if (!wanted.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      return Files.createDirectories(wanted).toRealPath();
    }
    if (!Files.isDirectory(wanted)) {
      Files.createDirectories(
          wanted,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
    Path folder = wanted.toRealPath();
    for (Path step = folder; step != null; step = step.getParent()) {
      int mode = (Integer) Files.getAttribute(step, "unix:mode");
      // In a sticky folder such as /tmp, others may add entries but not replace ours.
      boolean closed =
          (mode & WRITABLE_BY_OTHERS) == 0 || ((mode & STICKY) != 0 && !step.equals(folder));
      boolean trusted =
          Files.getAttribute(step, "unix:uid").equals(0)
              || Files.getOwner(step).getName().equals(System.getProperty("user.name"));
      if (!closed || !trusted) {
        throw new IOException("another user can write to " + step);
      }
    }
    return folder;
  }
}
