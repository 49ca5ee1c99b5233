package io.kadapt.internal.jobs;

import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.StageFolder;
import io.kadapt.internal.store.StoredJson;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The sets of a user's instances that a sweep has seen. A set that has only gained instances at its
 * end keeps its first name, so the work on the earlier ones is found again.
 */
public final class FolderSeries {
  /** By the name of each set, the keys of all the instances that it has had. */
  record Stored(int version, Map<String, List<String>> sets) {}

  private final Map<String, List<String>> sets = new TreeMap<>();

  /** For a sweep that has no folder yet. */
  public FolderSeries() {}

  public static FolderSeries read(Location out) {
    FolderSeries series = new FolderSeries();
    Location file = file(out);
    if (file.exists()) {
      Stored stored = StoredJson.read(file, Stored.class);
      StageFolder.requireReadable(file, stored.version());
      series.sets.putAll(stored.sets());
    }
    return series;
  }

  InstanceSet named(InstanceSet set) {
    List<String> keys = set.all().stream().map(InstanceSet::key).toList();
    String name =
        sets.entrySet().stream()
            .filter(known -> agree(known.getValue(), keys))
            .map(Map.Entry::getKey)
            .findFirst()
            .orElse(set.content());
    sets.merge(name, keys, (known, now) -> now.size() > known.size() ? now : known);
    return new InstanceSet(set.title(), name, set.size(), set.members(), set.skipped());
  }

  private static boolean agree(List<String> some, List<String> others) {
    int shared = Math.min(some.size(), others.size());
    return some.subList(0, shared).equals(others.subList(0, shared));
  }

  /** To be called before any work on the sets. */
  void write(Location out) {
    if (!sets.isEmpty()) {
      file(out).replace(StoredJson.indented(new Stored(StageFolder.FORMAT_VERSION, sets)));
    }
  }

  private static Location file(Location out) {
    return new Layout(out).sweep().child("_instances.json");
  }
}
