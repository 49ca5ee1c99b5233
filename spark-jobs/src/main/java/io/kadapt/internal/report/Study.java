package io.kadapt.internal.report;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Everything that a report shows. Any list may be empty.
 *
 * @param runs on the test instances; for a sweep, those that confirm the winner
 * @param sweep empty unless the combinations are ranked
 * @param notes what a reader should know about the inputs
 * @param configuration the settings as text, already free of secrets
 * @param environment such as versions and cores, shown in the map's order
 */
public record Study(
    String title,
    Budget budget,
    List<Run> runs,
    List<Failure> failures,
    List<String> notes,
    List<Training> trainings,
    List<Trial> sweep,
    String configuration,
    Map<String, String> environment) {
  /** The notes, and a warning if a sweep's winner did not hold up. */
  List<String> remarks() {
    boolean won = sweep.stream().anyMatch(Trial::winner);
    return won && TestSet.of(runs).stream().noneMatch(TestSet::someModelGains)
        ? Stream.concat(
                Stream.of("The winner shows no gain on the test instances."), notes.stream())
            .toList()
        : notes;
  }
}
