package io.kadapt.internal.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class GridSampleTest {
  private static List<Map<String, String>> sample(int size) {
    List<String> grid =
        List.of(
            "sweep.grid.train={trees = [1, 2, 3, 4], depth = [1, 2, 3, 4], bins = [2, 3, 4]}",
            "sweep.sample=" + size);
    return Grid.of(Settings.load(Optional.empty(), grid)).stream()
        .map(Grid.Point::coordinates)
        .toList();
  }

  @Test
  void aSampleUsesEveryValueEquallyOften() {
    List<Map<String, String>> twelve = sample(12);
    assertThat(twelve).hasSize(12).doesNotHaveDuplicates();
    Map.of("train.trees", 3L, "train.depth", 3L, "train.bins", 4L)
        .forEach(
            (key, times) ->
                assertThat(
                        twelve.stream()
                            .collect(
                                Collectors.groupingBy(
                                    own -> Objects.requireNonNull(own.get(key)),
                                    Collectors.counting()))
                            .values())
                    .containsOnly(times));
  }

  @Test
  void aLargerSampleHoldsTheSmallerAndEndsWithTheGrid() {
    assertThat(sample(20)).containsAll(sample(7));
    assertThat(sample(1000)).hasSize(48);
  }
}
