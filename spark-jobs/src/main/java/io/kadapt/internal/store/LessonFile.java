package io.kadapt.internal.store;

import io.kadapt.Status;
import io.kadapt.internal.experience.InstanceFeatures;
import io.kadapt.internal.experience.Lesson;
import io.kadapt.internal.experience.Outline;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Plan;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * What solving one training instance gave, as gzipped JSON; see docs/stored-formats.md.
 *
 * @param libraries those that solved its programs
 * @param lesson null if the solve found no plan
 */
public record LessonFile(
    int version, String instance, Status status, List<String> libraries, @Nullable Stored lesson) {
  public static final int VERSION = 1;

  /** The format's names for the parts. */
  public record Stored(Outline outline, InstanceFeatures portrait, double[] use, Plan plan) {}

  public static LessonFile of(
      String instance, Status status, List<String> libraries, @Nullable Lesson solved) {
    return new LessonFile(
        VERSION,
        instance,
        status,
        libraries,
        solved == null
            ? null
            : new Stored(solved.outline(), solved.instance(), solved.use(), solved.plan()));
  }

  /** Null if the solve found no plan. */
  public @Nullable Lesson solved() {
    return lesson == null
        ? null
        : new Lesson(lesson.outline(), lesson.portrait(), lesson.use(), lesson.plan());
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

  public static LessonFile read(Location file) {
    byte[] zipped = file.read();
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(zipped))) {
      LessonFile stored = StoredJson.parse(in.readAllBytes(), file, LessonFile.class);
      StageFolder.requireReadable(file, stored.version());
      return stored;
    } catch (IOException e) {
      throw new InvalidInputException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  /** The lesson of a file that is known to hold one. */
  public static Lesson lessonIn(Location file) {
    return Objects.requireNonNull(read(file).solved());
  }
}
