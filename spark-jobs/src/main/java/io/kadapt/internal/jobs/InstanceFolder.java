package io.kadapt.internal.jobs;

import io.kadapt.internal.format.InstanceFiles;
import io.kadapt.internal.format.OneFile;
import io.kadapt.internal.format.Reading;
import io.kadapt.internal.format.Text;
import io.kadapt.internal.store.Digest;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** A folder of the user's instances, on any Hadoop file system. */
public record InstanceFolder(Location location) implements Serializable {
  /**
   * What the folder holds, by name.
   *
   * @param incomplete by subfolder, what it lacks to be an instance
   */
  public record Listing(List<InstanceFiles> instances, SortedMap<String, String> incomplete) {}

  /** With {@code oneFile}, each LP or MPS file in the folder itself is an instance too. */
  public Listing list(boolean oneFile) {
    if (!location.isFolder()) {
      throw new InvalidInputException(location + ": no such folder of instances");
    }
    List<String> subfolders = location.subfolders().stream().map(Location::name).toList();
    List<String> paths = new ArrayList<>(location.files().stream().map(Location::name).toList());
    for (String name : subfolders) {
      location.child(name).list().forEach(file -> paths.add(name + "/" + file.name()));
    }
    List<String> faults = new ArrayList<>();
    List<InstanceFiles> instances =
        InstanceFiles.among(
            location.toString(), paths, oneFile, e -> faults.add(String.valueOf(e.getMessage())));
    SortedMap<String, String> incomplete = new TreeMap<>();
    for (String fault : faults) {
      // A fault begins with the path of its subfolder.
      String name =
          subfolders.stream()
              .filter(sub -> fault.startsWith(location + "/" + sub + ": "))
              .reduce((shorter, longer) -> longer)
              .orElse(fault);
      incomplete.put(name, fault);
    }
    return new Listing(instances, incomplete);
  }

  /** The instance's file or subfolder. */
  public Location of(InstanceFiles files) {
    return location.child(files.name());
  }

  /**
   * The two lists of names apply to an instance that is one LP or MPS file. With {@code anySet},
   * its parameters need no bounds.
   */
  public Reading read(
      InstanceFiles files, List<String> uncertain, List<String> secondStage, boolean anySet) {
    Location file = of(files);
    if (!files.oneFile()) {
      return new Reading(
          files.read(location.toString(), path -> location.child(path).open()), false, false);
    }
    Text text = Text.read(file.toString(), file::open);
    return anySet
        ? OneFile.readWithAnySet(text, uncertain, secondStage)
        : OneFile.read(text, uncertain, secondStage);
  }

  /** Of the names and the bytes of the instance's files. */
  public String digest(InstanceFiles files) {
    StringBuilder digests = new StringBuilder();
    for (String path : files.paths()) {
      Location file = location.child(path);
      if (!file.exists()) {
        throw new InvalidInputException(
            file + ": the executor finds no such file. Every machine must see the instances");
      }
      try (InputStream content = file.open()) {
        digests.append(path).append(Digest.of(content));
      } catch (IOException e) {
        throw new InvalidInputException(file + ": cannot be read: " + e.getMessage(), e);
      }
    }
    return Digest.of(digests.toString());
  }
}
