package io.kadapt.internal.batch;

import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.StageFolder;
import io.kadapt.model.InvalidInputException;
import java.io.Serializable;
import java.util.Map;

/** Where a batch keeps things; see docs/stored-formats.md. */
public record BatchFolder(Location out) implements Serializable {
  public Location plans() {
    return out.child("plans");
  }

  Location plan(String name) {
    return plans().child(name + ".json");
  }

  public Location table() {
    return out.child("results.csv");
  }

  /** Holds the instance's last solve, under a digest of all that went into it. */
  Location solves(String name) {
    return state().child("solves").child(name);
  }

  /** Local instances on their way to the executors of a cluster. */
  Location uploads() {
    return state().child("instances");
  }

  /** Refuses a folder in which a batch would overwrite the files of something else. */
  void claim() {
    if (!state().exists() && (table().exists() || !plans().list().isEmpty())) {
      throw new InvalidInputException(
          out + " holds plans or results that no batch wrote. Choose another --out");
    }
    new StageFolder(state()).claim(Map.of());
  }

  private Location state() {
    return out.child("_batch");
  }
}
