package io.kadapt.internal.jobs;

import io.kadapt.internal.config.DatasetSettings;
import io.kadapt.internal.config.EvaluateSettings;
import io.kadapt.internal.config.InstanceSource;
import io.kadapt.internal.config.Purpose;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.format.InstanceFiles;
import io.kadapt.internal.format.TableReader;
import io.kadapt.internal.format.Text;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import io.kadapt.model.Problem;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Reads and checks the user's instances and models on the driver, each folder once. */
final class Inputs {
  /** Of a folder that serves both stages, every fourth instance is kept from training. */
  private static final int TEST_STRIDE = 4;

  /** Which stages a command runs, which decides how it divides a folder. */
  enum Use {
    ONE_STAGE,
    TRAIN_AND_TEST,
    TRAIN_VALIDATE_AND_TEST
  }

  /** A folder's instances, and what is wrong with each of the others. */
  private record Contents(List<Map.Entry<String, Problem>> problems, List<String> faults) {
    List<String> skipped() {
      return faults.stream().map(fault -> "Skipped " + fault).toList();
    }
  }

  /** One stage's share of a folder. */
  private record Share(InstanceSource source, boolean shared, Purpose purpose, int seed) {}

  private final Use use;
  private final UnaryOperator<InstanceSet> naming;
  private final Map<Share, InstanceSet> sets = new HashMap<>();
  private final Map<InstanceSource, Contents> folders = new HashMap<>();
  private final Map<String, TrainedModel> models = new HashMap<>();

  Inputs(Use use) {
    this(use, set -> set);
  }

  /** {@code naming} may give a set from a folder the content of an earlier one. */
  Inputs(Use use, UnaryOperator<InstanceSet> naming) {
    this.use = use;
    this.naming = naming;
  }

  TrainedModel model(String uri) {
    return models.computeIfAbsent(uri, key -> TrainedModel.read(Location.ofInput(key)));
  }

  InstanceSet training(Settings settings) {
    DatasetSettings dataset = settings.dataset();
    if (dataset.instances() instanceof InstanceSource.Generator generator) {
      return InstanceSet.drawn(
          generator.recipe(), Purpose.TRAINING, dataset.seed(), dataset.count());
    }

    boolean shared = sharesFolder(settings);
    Contents contents = read(dataset.instances());
    InstanceSet all =
        set(
            new Share(dataset.instances(), shared, Purpose.TRAINING, dataset.seed()),
            pick(contents.problems(), i -> !shared || !isForTesting(i)));
    return dataset.totalTime().isPresent() ? all.first(dataset.count()) : all;
  }

  /** The validation or the test instances. */
  InstanceSet unseen(Settings settings, Purpose purpose) {
    EvaluateSettings evaluate = settings.evaluate();
    boolean validation = purpose == Purpose.VALIDATION;
    if (evaluate.instances() instanceof InstanceSource.Generator generator) {
      int count = validation ? settings.sweep().validationCount() : evaluate.count();
      return InstanceSet.drawn(generator.recipe(), purpose, evaluate.seed(), count);
    }
    Location folder = folder(evaluate.instances());
    boolean shared = sharesFolder(settings);
    boolean halved = use == Use.TRAIN_VALIDATE_AND_TEST;
    Contents contents = read(evaluate.instances());
    List<Map.Entry<String, Problem>> unseen =
        pick(
            pick(contents.problems(), i -> !shared || isForTesting(i)),
            i -> !halved || (i % 2 == 0) == validation);
    if (unseen.isEmpty()) {
      throw new InvalidInputException(
          "%s holds too few instances to keep some for %s: it needs %s, or set %s"
              .formatted(
                  folder,
                  halved ? "validation and testing" : "testing",
                  (shared ? TEST_STRIDE : 1) * (halved ? 2 : 1),
                  shared ? "evaluate.instances.folder to another" : "sweep.validationCount to 0"));
    }
    return set(new Share(evaluate.instances(), shared, purpose, evaluate.seed()), unseen);
  }

  /** A set's digest reads all its instances, and a sweep asks for it in every combination. */
  private InstanceSet set(Share share, List<Map.Entry<String, Problem>> problems) {
    return sets.computeIfAbsent(
        share,
        key ->
            naming.apply(
                InstanceSet.given(
                    folder(key.source()).name(),
                    problems,
                    read(key.source()).skipped(),
                    key.purpose(),
                    key.seed())));
  }

  private static boolean isForTesting(int index) {
    return index % TEST_STRIDE == TEST_STRIDE - 1;
  }

  private boolean sharesFolder(Settings settings) {
    InstanceSource training = settings.dataset().instances();
    InstanceSource testing = settings.evaluate().instances();
    return use != Use.ONE_STAGE
        && training instanceof InstanceSource.Folder
        && testing instanceof InstanceSource.Folder
        && folder(training).equals(folder(testing));
  }

  private static Location folder(InstanceSource source) {
    return Location.ofInput(((InstanceSource.Folder) source).uri());
  }

  private static <T> List<T> pick(List<T> all, IntPredicate wanted) {
    return IntStream.range(0, all.size()).filter(wanted).mapToObj(all::get).toList();
  }

  private Contents read(InstanceSource source) {
    try {
      Contents contents =
          folders.computeIfAbsent(source, key -> contents((InstanceSource.Folder) key));
      if (contents.problems().isEmpty()
          || !(contents.faults().isEmpty() || ((InstanceSource.Folder) source).skipBroken())) {
        throw new InvalidInputException(
            String.join("\n", contents.faults())
                + (contents.problems().isEmpty()
                    ? ""
                    : "\nMend these, or leave them out with --set instances.skipBroken=true"));
      }
      return contents;
    } catch (UncheckedIOException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()), e);
    }
  }

  private static Contents contents(InstanceSource.Folder source) {
    InstanceFolder folder = new InstanceFolder(folder(source));
    InstanceFolder.Listing listing = folder.list(!source.uncertain().isEmpty());
    List<Map.Entry<String, Problem>> problems = new ArrayList<>();
    List<String> faults = new ArrayList<>(listing.incomplete().values());
    Optional<Text> table =
        source
            .table()
            .map(own -> Location.ofInput(own.uri()))
            .map(file -> Text.read(file.toString(), file::open));
    for (InstanceFiles files : listing.instances()) {
      try {
        problems.add(Map.entry(files.name(), problem(source, folder, files, table)));
      } catch (InvalidInputException e) {
        faults.add(String.valueOf(e.getMessage()));
      }
    }
    return new Contents(problems, faults);
  }

  private static Problem problem(
      InstanceSource.Folder source,
      InstanceFolder folder,
      InstanceFiles files,
      Optional<Text> table) {
    Problem problem =
        folder.read(files, source.uncertain(), source.secondStage(), table.isPresent()).problem();
    try {
      if (table.isPresent()) {
        InstanceSource.Table given = source.table().orElseThrow();
        return problem.over(
            given
                .margin()
                .around(
                    TableReader.read(table.get(), problem).table(),
                    given.risk(),
                    given.clipMargin()));
      }
      // Compiling is what finds an empty or unbounded uncertainty set.
      Model.of(problem);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(folder.of(files) + ": " + e.getMessage(), e);
    }
    return problem;
  }
}
