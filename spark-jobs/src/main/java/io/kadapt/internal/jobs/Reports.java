package io.kadapt.internal.jobs;

import io.kadapt.internal.cluster.Session;
import io.kadapt.internal.report.HtmlReport;
import io.kadapt.internal.report.ResultsCsv;
import io.kadapt.internal.report.Study;
import io.kadapt.internal.report.Training;
import io.kadapt.internal.report.Trial;
import io.kadapt.internal.report.TrialsCsv;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.ModelManifest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Puts a study into the output folder. */
final class Reports {
  private Reports() {}

  static void publish(Session session, Study study) {
    session.requireLock();
    Location out = session.out();
    out.child("settings.conf").replace(study.configuration());
    out.child("results.csv").replace(ResultsCsv.render(study));
    publishPage(session, study);
    out.deleteDrafts();
    session.say("Report: " + out.child("report.html"));
  }

  static void publishPage(Session session, Study study) {
    session.requireLock();
    session.out().child("report.html").replace(HtmlReport.render(study));
  }

  static void publishTrials(Session session, List<Trial> trials) {
    session.requireLock();
    session.out().child("trials.csv").replace(TrialsCsv.render(trials));
  }

  static List<Training> trainings(Map<String, TrainedModel> models) {
    List<Training> trainings = new ArrayList<>();
    models.forEach(
        (label, model) -> model.manifest().ifPresent(m -> trainings.add(training(label, m))));
    return trainings;
  }

  private static Training training(String label, ModelManifest manifest) {
    return new Training(
        label,
        byName(manifest.scores()),
        byName(manifest.importances()),
        manifest.labels().stream().map(b -> new Training.Bin(b.from(), b.to(), b.rows())).toList());
  }

  private static Map<String, Double> byName(List<ModelManifest.Score> scores) {
    Map<String, Double> named = new LinkedHashMap<>();
    scores.forEach(score -> named.put(score.name(), score.value()));
    return named;
  }
}
