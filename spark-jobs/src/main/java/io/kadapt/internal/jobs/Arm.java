package io.kadapt.internal.jobs;

import io.kadapt.Strategy;
import io.kadapt.internal.config.EvaluateSettings;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.report.Contender;
import io.kadapt.internal.store.Digest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One strategy with one K, to be run on each instance of a set. */
record Arm(
    InstanceSet instances, int k, SearchSettings search, Strategy strategy, Optional<Guide> guide) {
  /**
   * The model of a guided arm.
   *
   * @param label tells it from the other models in a report
   * @param level L-test
   */
  record Guide(String label, TrainedModel model, int level) {}

  /** For each K, every rule once, and guided once for each model. */
  static List<Arm> of(
      EvaluateSettings settings, InstanceSet instances, Map<String, TrainedModel> models) {
    SearchSettings search = SearchSettings.of(settings);
    List<Arm> arms = new ArrayList<>();
    for (int k : settings.ks()) {
      for (Strategy strategy : settings.strategies()) {
        if (strategy != Strategy.GUIDED) {
          arms.add(new Arm(instances, k, search, strategy, Optional.empty()));
          continue;
        }
        models.forEach(
            (label, model) -> {
              int level = settings.level().orElse(model.forest().testLevel());
              Guide guide = new Guide(label, model, level);
              arms.add(new Arm(instances, k, search, strategy, Optional.of(guide)));
            });
      }
    }
    return arms;
  }

  /** The folder of the runs. It is the same for two arms if a seed means the same run in both. */
  String key() {
    String guidance = guide.map(g -> g.model().digest() + "|" + g.level()).orElse("");
    String rest = String.join("|", instances.content(), search.description(), guidance);
    return Settings.word(strategy) + "-k" + k + "-" + Digest.of(rest);
  }

  Contender method() {
    return guide
        .map(g -> Contender.guided(g.label(), g.model().trainK()))
        .orElse(Contender.rule(Settings.word(strategy)));
  }
}
