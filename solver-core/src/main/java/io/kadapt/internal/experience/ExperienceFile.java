package io.kadapt.internal.experience;

import io.kadapt.internal.learn.FlatTrees;
import io.kadapt.internal.learn.ModelFile;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Plan;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The saved form of an {@link Experience}, laid out in docs/stored-formats.md. */
public final class ExperienceFile {
  /** The file's name inside a model folder. */
  public static final String NAME = "experience.bin";

  private static final ModelFile FORMAT = new ModelFile("kadapt-experience", 1);

  private ExperienceFile() {}

  public static byte[] toBytes(Experience experience) {
    return FORMAT.toBytes(out -> write(experience, out));
  }

  public static Experience fromBytes(byte[] bytes, String source) {
    return FORMAT.fromBytes(bytes, source, ExperienceFile::experience);
  }

  /** Empty if the model in this folder has none. */
  public static Optional<Experience> read(Path folder) {
    return Optional.of(folder.resolve(NAME))
        .filter(Files::exists)
        .map(file -> fromBytes(ModelFile.bytesOf(file), file.toString()));
  }

  private static void write(Experience experience, DataOutputStream out) throws IOException {
    out.writeInt(VariableFeature.keys().size());
    for (String key : VariableFeature.keys()) {
      writeText(key, out);
    }
    ModelFile.writeTrees(experience.trees(), out);
    out.writeInt(experience.outlines().size());
    for (Outline outline : experience.outlines()) {
      for (double share : outline.shares()) {
        out.writeDouble(share);
      }
    }
    out.writeInt(experience.past().tallies.size());
    for (Map.Entry<String, PastUse.Tally> entry : experience.past().tallies.entrySet()) {
      PastUse.Tally tally = entry.getValue();
      writeText(entry.getKey(), out);
      out.writeInt(tally.instances());
      out.writeInt(tally.users());
      out.writeDouble(tally.use());
      out.writeDouble(tally.cost());
      out.writeDouble(tally.deviation());
    }
    writeValues(experience.progress(), out);
    out.writeInt(experience.plans().size());
    for (Plan plan : experience.plans()) {
      writeValues(plan.firstStage(), out);
      out.writeInt(plan.policies().size());
      for (Map<String, Double> policy : plan.policies()) {
        writeValues(policy, out);
      }
    }
  }

  private static Experience experience(DataInputStream in) throws IOException {
    List<String> features = ModelFile.readList(in, ExperienceFile::text);
    if (!features.equals(VariableFeature.keys())) {
      throw new InvalidInputException(
          "it has other features than this release; upgrade kadapt, or train again");
    }
    FlatTrees trees = new FlatTrees(ModelFile.readTrees(in), features.size());
    List<Outline> outlines = ModelFile.readList(in, ExperienceFile::outline);
    PastUse past = new PastUse();
    for (int left = in.readInt(); left > 0; left--) {
      past.tallies.put(
          text(in),
          new PastUse.Tally(
              in.readInt(), in.readInt(), in.readDouble(), in.readDouble(), in.readDouble()));
    }
    Map<String, Double> progress = values(in);
    List<Plan> plans =
        ModelFile.readList(
            in, unused -> new Plan(values(in), ModelFile.readList(in, ExperienceFile::values)));
    return new Experience(trees, past, plans, outlines, progress);
  }

  private static Outline outline(DataInputStream in) throws IOException {
    double[] shares = new double[Outline.SHARES];
    for (int i = 0; i < shares.length; i++) {
      shares[i] = in.readDouble();
    }
    return new Outline(shares);
  }

  private static void writeValues(Map<String, Double> values, DataOutputStream out)
      throws IOException {
    out.writeInt(values.size());
    for (Map.Entry<String, Double> value : values.entrySet()) {
      writeText(value.getKey(), out);
      out.writeDouble(value.getValue());
    }
  }

  private static Map<String, Double> values(DataInputStream in) throws IOException {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      values.put(text(in), in.readDouble());
    }
    return values;
  }

  /** A name may be longer than {@link DataOutputStream#writeUTF} allows. */
  private static void writeText(String text, DataOutputStream out) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static String text(DataInputStream in) throws IOException {
    return new String(in.readNBytes(Math.max(0, in.readInt())), StandardCharsets.UTF_8);
  }
}
