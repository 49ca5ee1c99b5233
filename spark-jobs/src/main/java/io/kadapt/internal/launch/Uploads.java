package io.kadapt.internal.launch;

import io.kadapt.internal.store.Digest;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;

/**
 * Copies of this machine's files under {@code --out}, for a driver on the cluster. The name of a
 * copy follows from its content, so that a run in progress keeps what it reads.
 */
public record Uploads(Location out) {
  public Location folder() {
    return out.child("_submit");
  }

  /** The file or folder as the cluster can reach it: a copy, if it is local. */
  public String shared(String uri) {
    Location original = Location.ofInput(uri);
    if (!original.exists()) {
      throw new InvalidInputException(original + ": no such file or folder");
    }
    return (original.isLocal() ? copy(original) : original).path().toString();
  }

  Location copy(Location original) {
    if (folder().path().toUri().toString().startsWith(original.path().toUri() + "/")) {
      throw new InvalidInputException("--out must not lie inside " + original);
    }
    Location copy = folder().child(digest(original)).child(original.name());
    fill(copy, original);
    return copy;
  }

  private static void fill(Location copy, Location original) {
    if (original.isFolder()) {
      original.list().forEach(entry -> fill(copy.child(entry.name()), entry));
    } else if (!copy.exists()) {
      copy.commitCopy(original);
    }
  }

  private static String digest(Location file) {
    if (file.isFolder()) {
      return Digest.of(file.list().stream().map(f -> f.name() + digest(f)).toList().toString());
    }
    try (InputStream content = file.open()) {
      return Digest.of(content);
    } catch (IOException e) {
      throw new InvalidInputException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }
}
