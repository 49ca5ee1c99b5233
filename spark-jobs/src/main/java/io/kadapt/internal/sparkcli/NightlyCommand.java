package io.kadapt.internal.sparkcli;

import io.kadapt.internal.batch.BatchFolder;
import io.kadapt.internal.batch.BatchJob;
import io.kadapt.internal.cli.Exit;
import io.kadapt.internal.cli.OptionValues;
import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.config.InstanceSource;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.format.RiskText;
import io.kadapt.internal.jobs.TrainedModel;
import io.kadapt.internal.launch.LearnArguments;
import io.kadapt.internal.nightly.Decision;
import io.kadapt.internal.nightly.History;
import io.kadapt.internal.nightly.Night;
import io.kadapt.internal.nightly.NightlyFolder;
import io.kadapt.internal.store.FolderLock;
import io.kadapt.internal.store.Location;
import io.kadapt.model.InvalidInputException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Add tonight's data, train on recent nights, and promote a better model.")
final class NightlyCommand extends SparkCommand {
  @Option(
      names = "--date",
      paramLabel = "YYYY-MM-DD",
      description = "The night, which also fixes its seeds. Default: today in UTC.")
  private LocalDate date = LocalDate.now(ZoneOffset.UTC);

  @Option(
      names = "--window",
      paramLabel = "N",
      description = "Train on the newest N partitions. Default: ${DEFAULT-VALUE}.")
  private int window = 7;

  @Option(
      names = "--keep",
      paramLabel = "N",
      description = "Older partitions than the newest N expire. Default: ${DEFAULT-VALUE}.")
  private int keep = 30;

  @Mixin private LearnArguments learning = new LearnArguments();

  @Option(
      names = "--plans",
      paramLabel = "FOLDER",
      description =
          "End by solving the new instances of this folder with the current model, into OUT/batch.")
  private @Nullable String plans;

  @Option(
      names = "--plan-time-limit",
      paramLabel = "TIME",
      description = "With --plans, the time for each instance. Default: 60s.")
  private @Nullable String planTime;

  @Option(names = "--current", description = "Only print the folder of the current model.")
  private boolean showCurrent;

  @Option(names = "--rollback", description = "Only return to the model before the current one.")
  private boolean rollBack;

  @Override
  List<String> ownOverrides() {
    return learning.overrides();
  }

  @Override
  int run(Settings settings) {
    NightlyFolder nights = new NightlyFolder(outFolder());
    if (showCurrent && rollBack) {
      throw new InvalidInputException("--current and --rollback cannot be used together");
    }
    if (showCurrent) {
      out().println(nights.model(current(nights).model()));
      return Exit.DONE;
    }
    return rollBack ? rollBack(nights) : night(settings, nights);
  }

  private int night(Settings settings, NightlyFolder nights) {
    Optional<BatchJob> batch = batch(settings);
    Night night = new Night(settings, date, window, keep, started());
    try (Session session = open(settings)) {
      Night.Ending ending = night.run(session);
      out().println(ending.text());
      ending.fault().ifPresent(fault -> err().println("kadapt: " + fault));
      int code = batch.map(job -> plan(job, session, nights)).orElse(Exit.DONE);
      return ending.fault().isPresent() ? Exit.FAILED : code;
    }
  }

  private int plan(BatchJob job, Session session, NightlyFolder nights) {
    Optional<TrainedModel> model =
        History.read(nights).current().map(now -> TrainedModel.read(nights.model(now.model())));
    return finish(job.runOnNewInstances(session, new BatchFolder(nights.batch()), model));
  }

  /**
   * It solves with the K, the back end, the table and the names of variables that the night learns
   * with.
   */
  private Optional<BatchJob> batch(Settings settings) {
    if (plans == null) {
      if (planTime != null) {
        throw new InvalidInputException("--plan-time-limit goes with --plans");
      }
      return Optional.empty();
    }
    List<String> words = new ArrayList<>();
    words.add("-k=" + settings.dataset().k());
    words.add("--backend=" + Settings.word(settings.backend()));
    if (planTime != null) {
      OptionValues.duration("--plan-time-limit", planTime);
      words.add("--time-limit=" + planTime);
    }
    if (settings.dataset().instances() instanceof InstanceSource.Folder folder) {
      folder.uncertain().forEach(names -> words.add("--uncertain=" + names));
      folder.secondStage().forEach(names -> words.add("--second-stage=" + names));
      folder
          .table()
          .ifPresent(
              table ->
                  words.addAll(
                      List.of(
                          "--scenarios=" + table.uri(),
                          "--risk=" + RiskText.write(table.risk()),
                          "--margin=" + table.margin().write())));
      if (folder.table().filter(InstanceSource.Table::clipMargin).isPresent()) {
        words.add("--clip-margin");
      }
    }
    return Optional.of(new BatchJob(Location.ofInput(plans), BatchRequest.of(words)));
  }

  private int rollBack(NightlyFolder nights) {
    // Before the lock, which would create a mistyped folder.
    current(nights);
    try (FolderLock unused = FolderLock.acquire(nights.out())) {
      out().println(History.read(nights).rollBack().describe());
      return Exit.DONE;
    }
  }

  private static Decision current(NightlyFolder nights) {
    return History.read(nights)
        .current()
        .orElseThrow(() -> new InvalidInputException(nights.out() + " has no promoted model"));
  }
}
