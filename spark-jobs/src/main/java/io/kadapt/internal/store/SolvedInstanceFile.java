package io.kadapt.internal.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.kadapt.Status;
import io.kadapt.internal.experience.InstanceFeatures;
import io.kadapt.internal.experience.Outline;
import io.kadapt.internal.experience.SolvedInstance;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Plan;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * What solving one training instance gave, as gzipped JSON; see docs/stored-formats.md.
 *
 * @param libraries those that solved its programs
 * @param stored null if the solve found no plan
 */
public record SolvedInstanceFile(
    int version,
    String instance,
    Status status,
    List<String> libraries,
    @JsonProperty("lesson") @Nullable Stored stored) {
  public static final int VERSION = 1;

  /** The format's names for the parts. Files of earlier releases have no {@code methods}. */
  public record Stored(
      Outline outline,
      InstanceFeatures portrait,
      double[] use,
      Plan plan,
      @Nullable Map<String, Double> methods) {}

  public static SolvedInstanceFile of(
      String instance, Status status, List<String> libraries, @Nullable SolvedInstance solved) {
    return new SolvedInstanceFile(
        VERSION,
        instance,
        status,
        libraries,
        solved == null
            ? null
            : new Stored(
                solved.outline(),
                solved.instance(),
                solved.use(),
                solved.plan(),
                solved.progress()));
  }

  /** Null if the solve found no plan. */
  public @Nullable SolvedInstance solved() {
    return stored == null
        ? null
        : new SolvedInstance(
            stored.outline(),
            stored.portrait(),
            stored.use(),
            stored.plan(),
            Objects.requireNonNullElse(stored.methods(), Map.of()));
  }

  public byte[] toBytes() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(StoredJson.compact(this));
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
    return bytes.toByteArray();
  }

  public static SolvedInstanceFile read(Location file) {
    byte[] zipped = file.read();
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(zipped))) {
      SolvedInstanceFile parsed =
          StoredJson.parse(in.readAllBytes(), file, SolvedInstanceFile.class);
      StageFolder.requireReadable(file, parsed.version());
      return parsed;
    } catch (IOException e) {
      throw new InvalidInputException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  /** For a file that is known to hold a plan. */
  public static SolvedInstance solvedIn(Location file) {
    return Objects.requireNonNull(read(file).solved());
  }
}
