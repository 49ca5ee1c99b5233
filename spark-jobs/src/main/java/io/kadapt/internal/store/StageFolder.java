package io.kadapt.internal.store;

import io.kadapt.model.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The folder of one stage. It records its settings before any work, so that all it ever holds comes
 * from the same ones, and gets its manifest last, so that a folder with one is finished.
 */
public record StageFolder(Location location) {
  /** The version of the settings file, the manifests and the files that they describe. */
  public static final int FORMAT_VERSION = 1;

  // Parquet readers pass over names that start with an underscore.
  private static final String SETTINGS = "_settings.json";
  private static final String MANIFEST = "_manifest.json";

  /** What every version of a manifest starts with. */
  record Header(String format, int version) {}

  record Claim(int version, Map<String, String> settings) {}

  /** Refuses if the folder holds work from other settings, or files from elsewhere. */
  public void requireUsableFor(Map<String, String> settings) {
    if (location.exists() && !location.isFolder()) {
      throw new InvalidInputException(location + " is a file, where a folder is needed");
    }
    if (!holdsWork()) {
      return;
    }
    Location file = location.child(SETTINGS);
    if (!file.exists()) {
      throw new InvalidInputException(
          location + " holds files that this command did not write. Choose another --out");
    }
    Claim claim = StoredJson.read(file, Claim.class);
    requireReadable(file, claim.version());
    // A setting that only one side has was added by a later release, or goes with one that differs.
    List<String> differences =
        new TreeMap<>(settings)
            .entrySet().stream()
                .filter(
                    now ->
                        !now.getValue()
                            .equals(claim.settings().getOrDefault(now.getKey(), now.getValue())))
                .map(
                    now ->
                        "%s was %s and is now %s"
                            .formatted(
                                now.getKey(), claim.settings().get(now.getKey()), now.getValue()))
                .toList();
    if (!differences.isEmpty()) {
      throw new InvalidInputException(
          "%s was made with other settings: %s. Choose another --out, or delete that folder"
              .formatted(location, String.join("; ", differences)));
    }
  }

  /** Binds the folder to the settings. The caller holds the {@link FolderLock} above it. */
  public void claim(Map<String, String> settings) {
    requireUsableFor(settings);
    if (!holdsWork()) {
      location.child(SETTINGS).replace(StoredJson.indented(new Claim(FORMAT_VERSION, settings)));
    }
  }

  /** The settings that the folder is bound to. They are empty if it holds no work. */
  public Map<String, String> claimed() {
    Location file = location.child(SETTINGS);
    if (!file.exists() || !holdsWork()) {
      return Map.of();
    }
    Claim claim = StoredJson.read(file, Claim.class);
    requireReadable(file, claim.version());
    return claim.settings();
  }

  /** Makes the stage unfinished, and binds it to settings under which its files still hold. */
  public void reclaim(Map<String, String> settings) {
    location.child(MANIFEST).delete();
    location.child(SETTINGS).replace(StoredJson.indented(new Claim(FORMAT_VERSION, settings)));
  }

  public void finish(Object manifest) {
    location.child(MANIFEST).replace(StoredJson.indented(manifest));
    location.deleteDrafts();
  }

  /** Empty until the stage has finished. */
  <T> Optional<T> manifest(String format, Class<T> type) {
    Location file = location.child(MANIFEST);
    if (!file.exists()) {
      return Optional.empty();
    }
    Header header = StoredJson.read(file, Header.class);
    if (!Objects.equals(format, header.format())) {
      throw new InvalidInputException(
          "%s holds a %s, where a %s is needed".formatted(location, header.format(), format));
    }
    requireReadable(file, header.version());
    return Optional.of(StoredJson.read(file, type));
  }

  private boolean holdsWork() {
    return location.list().stream().anyMatch(f -> !f.name().equals(SETTINGS) && !f.isDraft());
  }

  public static void requireReadable(Location file, int version) {
    if (version < 1 || version > FORMAT_VERSION) {
      throw new InvalidInputException(
          "%s has format version %s, and this release reads up to %s: upgrade kadapt"
              .formatted(file, version, FORMAT_VERSION));
    }
  }
}
