package io.kadapt.internal.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.spark.TaskContext;

/**
 * The local disk under the scheme {@code slow}, as a straggler sees it. What a first attempt asks
 * to rename or delete happens much later, even if the attempt is killed meanwhile. A result that a
 * task replaces or deletes leaves a folder NAME.destroyed.
 */
public final class SlowStore extends RawLocalFileSystem {
  private static final URI NAME = URI.create("slow:///");
  private static final Duration DELAY = Duration.ofSeconds(2);

  @Override
  public URI getUri() {
    return NAME;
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
    beforeChanging(to);
    return super.rename(from, to);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    beforeChanging(path);
    return super.delete(path, recursive);
  }

  private void beforeChanging(Path path) throws IOException {
    TaskContext task = TaskContext.get();
    if (task == null || !path.getName().matches(".*\\.(json|parquet)")) {
      return;
    }
    if (task.attemptNumber() == 0) {
      Uninterruptibles.sleepUninterruptibly(DELAY);
    }
    if (pathToFile(path).exists()) {
      Files.createDirectories(new File(pathToFile(path) + ".destroyed").toPath());
    }
  }
}
