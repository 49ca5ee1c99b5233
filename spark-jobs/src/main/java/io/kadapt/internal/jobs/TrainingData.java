package io.kadapt.internal.jobs;

import io.kadapt.internal.config.Labels;
import io.kadapt.internal.learn.Feature;
import io.kadapt.internal.learn.FeatureSpec;
import io.kadapt.internal.learn.Scaling;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.DatasetManifest.Part;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A finished dataset, or its first instances, as the input of training.
 *
 * @param settings those that would make exactly these parts
 */
record TrainingData(
    Location folder,
    DatasetManifest manifest,
    List<Part> parts,
    List<Part> solvedInstances,
    Map<String, String> settings) {

  static TrainingData read(Location folder) {
    try {
      DatasetManifest manifest =
          DatasetManifest.read(folder)
              .orElseThrow(
                  () ->
                      new InvalidInputException(
                          folder + ": no finished dataset here; run 'kadapt dataset' first"));
      return new TrainingData(
          folder, manifest, manifest.instances(), manifest.solvedInstances(), manifest.settings());
    } catch (UncheckedIOException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()), e);
    }
  }

  /** The part of a dataset that {@code plan} would have made. */
  static TrainingData prefix(Location folder, DatasetManifest manifest, DatasetPlan plan) {
    Predicate<Part> early = part -> part.index() < plan.solved().size();
    return new TrainingData(
        folder,
        manifest,
        manifest.instances().stream().filter(early).toList(),
        manifest.solvedInstances().stream().filter(early).toList(),
        plan.identity());
  }

  Labels labels() {
    return Arrays.stream(Labels.values())
        .filter(labels -> labels.column().equals(manifest.label()))
        .findFirst()
        .orElseThrow(
            () -> new InvalidInputException(folder + " has unknown labels: " + manifest.label()));
  }

  FeatureSpec features() {
    try {
      return new FeatureSpec(
          manifest.features().stream().map(Feature::named).toList(),
          Scaling.named(manifest.scaling()),
          manifest.initialDives());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(folder + ": " + e.getMessage(), e);
    }
  }
}
