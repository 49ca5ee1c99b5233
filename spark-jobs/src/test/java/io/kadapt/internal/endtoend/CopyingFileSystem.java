package io.kadapt.internal.endtoend;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Objects;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/**
 * A stand-in for an object store, under the scheme {@code copying}, over a local folder that a
 * setting names. As there, a rename is a copy and then a delete, and never replaces anything. It
 * asks for the made-up secret, which it knows only by its hash.
 */
public final class CopyingFileSystem extends RawLocalFileSystem {
  static final String ROOT = "fs.copying.root";
  static final String KEY = "fs.copying.secret.key";

  private static final int KEY_HASH = 560964257;
  private static final URI NAME = URI.create("copying:///");

  @Override
  public URI getUri() {
    return NAME;
  }

  @Override
  public String getScheme() {
    return NAME.getScheme();
  }

  @Override
  public File pathToFile(Path path) {
    if (getConf().get(KEY, "").hashCode() != KEY_HASH) {
      throw new IllegalStateException("the store was given no key, or a wrong one");
    }
    return new File(Objects.requireNonNull(getConf().get(ROOT), ROOT), path.toUri().getPath());
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    File file = pathToFile(path);
    if (!file.exists()) {
      throw new FileNotFoundException(path.toString());
    }
    return new FileStatus(
        file.length(), file.isDirectory(), 1, 1, file.lastModified(), makeQualified(path));
  }

  @Override
  public void setPermission(Path path, FsPermission permission) {}

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    if (exists(to) || getFileStatus(from).isDirectory()) {
      return false;
    }
    Files.copy(pathToFile(from).toPath(), pathToFile(to).toPath());
    return delete(from, false);
  }
}
