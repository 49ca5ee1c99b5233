package io.kadapt.internal.learn;

import io.kadapt.model.InvalidInputException;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The saved form of a {@link Forest}, laid out in docs/stored-formats.md. */
public final class ForestFile {
  /** The file's name inside a model folder. */
  public static final String NAME = "forest.bin";

  public static final int VERSION = 1;

  private static final ModelFile FORMAT = new ModelFile("kadapt-forest", VERSION);

  private static @Nullable Forest shipped;

  private ForestFile() {}

  public static byte[] toBytes(Forest forest) {
    return FORMAT.toBytes(out -> write(forest, out));
  }

  private static void write(Forest forest, DataOutputStream out) throws IOException {
    FeatureSpec spec = forest.spec();
    out.writeShort(spec.features().size());
    for (Feature feature : spec.features()) {
      out.writeUTF(feature.key());
    }
    out.writeUTF(spec.scaling().key());
    out.writeInt(spec.initialDives());
    out.writeInt(forest.testLevel());
    Optional<MinMax> ranges = forest.minMax();
    out.writeBoolean(ranges.isPresent());
    for (int f = 0; ranges.isPresent() && f < spec.features().size(); f++) {
      out.writeDouble(ranges.get().min()[f]);
      out.writeDouble(ranges.get().max()[f]);
    }
    ModelFile.writeTrees(forest.flat(), out);
  }

  /** Reads a forest; {@code source} says in error messages where the bytes came from. */
  public static Forest fromBytes(byte[] bytes, String source) {
    return FORMAT.fromBytes(bytes, source, ForestFile::forest);
  }

  /** Reads the forest in a model folder. */
  public static Forest read(Path folder) {
    Path file = folder.resolve(NAME);
    if (!Files.isRegularFile(file)) {
      throw new InvalidInputException(
          "%s: no model here (%s is missing); give the model folder that train wrote"
              .formatted(folder, NAME));
    }
    return fromBytes(ModelFile.bytesOf(file), file.toString());
  }

  /** The model that comes with the solver, read once. */
  public static synchronized Forest shipped() {
    if (shipped == null) {
      try (InputStream in = Objects.requireNonNull(ForestFile.class.getResourceAsStream(NAME))) {
        shipped = fromBytes(in.readAllBytes(), "the built-in model");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return shipped;
  }

  private static Forest forest(DataInputStream in) throws IOException {
    List<Feature> features = new ArrayList<>();
    for (int f = in.readUnsignedShort(); f > 0; f--) {
      features.add(Feature.named(in.readUTF()));
    }
    FeatureSpec spec = new FeatureSpec(features, Scaling.named(in.readUTF()), in.readInt());
    int testLevel = in.readInt();
    boolean scaled = in.readBoolean();
    MinMax ranges = new MinMax(new double[features.size()], new double[features.size()]);
    for (int f = 0; scaled && f < features.size(); f++) {
      ranges.min()[f] = in.readDouble();
      ranges.max()[f] = in.readDouble();
    }
    Forest forest = Forest.of(spec, ModelFile.readTrees(in)).withTestLevel(testLevel);
    return scaled ? forest.withMinMax(ranges) : forest;
  }
}
