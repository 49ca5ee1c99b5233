package io.kadapt.internal.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.kadapt.Options;
import io.kadapt.model.Problem;
import io.kadapt.model.Variable;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RealDayTest {
  @ParameterizedTest
  @EnumSource(RealDay.Kind.class)
  void membersComeAndGoUnderTheirOwnNamesAndEachDayHasAPlan(RealDay.Kind kind) {
    List<List<String>> names =
        LongStream.range(0, 10)
            .mapToObj(
                day -> kind.onDay(20, 1, day).variables().stream().map(Variable::name).toList())
            .toList();
    assertThat(names).doesNotHaveDuplicates();
    assertThat(names.get(0)).containsAnyElementsOf(names.get(1));
    Problem day = kind.onDay(10, 1, 3);
    assertThat(kind.onDay(10, 1, 3).rows()).isEqualTo(day.rows());
    assertThat(Bench.solve(day, Options.policies(2).withNodeLimit(3)).plan()).isPresent();
  }
}
