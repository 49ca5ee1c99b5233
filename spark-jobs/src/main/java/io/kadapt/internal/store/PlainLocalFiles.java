package io.kadapt.internal.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** The local disk without checksum files, which a rename would move in a second, separate step. */
final class PlainLocalFiles extends RawLocalFileSystem {
  private PlainLocalFiles() {}

  static PlainLocalFiles open(Configuration configuration) {
    PlainLocalFiles files = new PlainLocalFiles();
    try {
      files.initialize(files.getUri(), configuration);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }

  /** Where a rename fails, Hadoop would copy the file over the old one, bit by bit. */
  @Override
  public boolean rename(Path from, Path to) throws IOException {
    Files.move(pathToFile(from).toPath(), pathToFile(to).toPath(), StandardCopyOption.ATOMIC_MOVE);
    return true;
  }

  /**
   * New files keep the permissions that the user's umask gives them. Without its native library,
   * Hadoop would start a chmod process for each file and folder.
   */
  @Override
  public void setPermission(Path path, FsPermission permission) {}
}
