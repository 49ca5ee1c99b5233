package io.kadapt.internal.jobs;

import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.config.Purpose;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.report.Failure;
import io.kadapt.internal.report.Study;
import io.kadapt.internal.store.DatasetManifest;
import io.kadapt.internal.store.StageFolder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The three stages and the report, in one output folder. */
public final class Pipeline {
  private final Settings settings;
  private final DatasetPlan dataset;
  private final EvaluatePlan evaluation;

  /** Reads and checks the inputs of every stage. */
  public Pipeline(Settings settings) {
    this.settings = settings;
    Inputs inputs = new Inputs(Inputs.Use.TRAIN_AND_TEST);
    dataset = DatasetPlan.of(settings, inputs);
    TrainPlan.features(settings.train(), settings.dataset().features(), "the dataset");
    evaluation = new EvaluatePlan(settings.evaluate(), inputs.unseen(settings, Purpose.TEST));
  }

  public Study run(Session session) {
    Layout layout = new Layout(session.out());
    requireUsable(layout);
    session.say(
        "Training on %s instances of %s, K = %s; testing on %s of %s"
            .formatted(
                dataset.solved().size(),
                dataset.instances().title(),
                dataset.settings().k(),
                evaluation.instances().size(),
                evaluation.instances().title()));
    DatasetManifest rows = DatasetJob.run(session, dataset, layout.dataset());
    List<Failure> failures = DatasetJob.failures(rows);
    if (rows.rows() == 0 && rows.solvedInstances().isEmpty() && !failures.isEmpty()) {
      return report(
          session,
          settings,
          evaluation,
          Map.of(),
          new EvaluateJob.Results(List.of(), failures),
          dataset.notes(rows));
    }
    TrainPlan training = TrainPlan.of(settings, List.of(layout.dataset()));
    Map<String, TrainedModel> models = Map.of("", TrainJob.run(session, training, layout.model()));
    EvaluateJob.Results tested = EvaluateJob.run(session, evaluation, models, layout.evaluation());
    List<Failure> all = new ArrayList<>(failures);
    all.addAll(tested.failures());
    return report(
        session,
        settings,
        evaluation,
        models,
        new EvaluateJob.Results(tested.runs(), all),
        dataset.notes(rows));
  }

  /** Writes the report of an evaluation into the session's folder. */
  public static Study report(
      Session session,
      Settings settings,
      EvaluatePlan plan,
      Map<String, TrainedModel> models,
      EvaluateJob.Results results,
      List<String> notes) {
    Study study =
        new Study(
            plan.instances().title(),
            plan.budget(),
            results.runs(),
            results.failures(),
            Stream.concat(notes.stream(), plan.instances().skipped().stream()).distinct().toList(),
            Reports.trainings(models),
            List.of(),
            settings.toHocon(),
            session.environment());
    Reports.publish(session, study);
    return study;
  }

  /** A later stage must not be refused after the earlier ones have run for hours. */
  private void requireUsable(Layout layout) {
    Map<String, String> model =
        TrainPlan.identity(
            settings.train(),
            settings.evaluate().level(),
            dataset.labels(),
            List.of(dataset.identity()));
    layout.requireNoSweep();
    DatasetJob.discardIfEmpty(layout.dataset());
    new StageFolder(layout.dataset()).requireUsableFor(dataset.identity());
    new StageFolder(layout.model()).requireUsableFor(model);
    new StageFolder(layout.evaluation())
        .requireUsableFor(evaluation.identity(Map.of("", TrainedModel.identity(model))));
  }
}
