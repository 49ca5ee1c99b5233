package io.kadapt.internal.store;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a finished dataset holds; see docs/stored-formats.md.
 *
 * @param label the label's column: "p" or "advantage"
 * @param solvedInstances each with its number of variables; 0 if it got no plan
 */
public record DatasetManifest(
    String format,
    int version,
    String code,
    Map<String, String> settings,
    String problem,
    int k,
    String label,
    List<String> features,
    String scaling,
    int initialDives,
    List<Part> instances,
    List<Missing> failures,
    @JsonProperty("lessons") List<Part> solvedInstances) {
  public static final String FORMAT = "kadapt-dataset";

  public DatasetManifest {
    // A dataset from before instances were solved lacks the field.
    solvedInstances = solvedInstances == null ? List.of() : solvedInstances;
  }

  /**
   * The rows of one instance.
   *
   * @param index the instance's place in the order drawn, from 0
   * @param dives null unless the paper's labels were made by a release that records them
   */
  public record Part(
      int index,
      String name,
      long seed,
      String file,
      long rows,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Dives dives) {}

  /** The paper's L, and R as the mean number of dives from a node of that level. */
  public record Dives(int level, double perNode) implements Serializable {}

  /** An instance that crashed or hung. */
  public record Missing(int index, String name, long seed, String cause) {}

  public static Optional<DatasetManifest> read(Location folder) {
    return new StageFolder(folder).manifest(FORMAT, DatasetManifest.class);
  }

  /** Whether there is nothing to train on: no plan or, if none was sought, no row. */
  public boolean gaveNothing() {
    return (solvedInstances.isEmpty() ? instances : solvedInstances)
        .stream().allMatch(part -> part.rows() == 0);
  }

  public long rows() {
    return instances.stream().mapToLong(Part::rows).sum();
  }
}
