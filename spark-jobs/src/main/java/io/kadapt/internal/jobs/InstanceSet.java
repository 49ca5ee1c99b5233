package io.kadapt.internal.jobs;

import io.kadapt.internal.config.Purpose;
import io.kadapt.internal.family.Recipe;
import io.kadapt.internal.store.Digest;
import io.kadapt.internal.store.StoredJson;
import io.kadapt.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The instances of one stage, in order.
 *
 * @param title such as "capital-budgeting N=10 with loans"
 * @param content equal for two sets if a seed means the same problem in both
 * @param skipped a line for each broken instance that was left out
 */
record InstanceSet(
    String title,
    String content,
    int size,
    IntFunction<SeededInstance> members,
    List<String> skipped) {
  static InstanceSet drawn(Recipe recipe, Purpose purpose, int seed, int count) {
    String title =
        recipe.family().label()
            + " N="
            + recipe.size()
            + switch (recipe.family()) {
              case CAPITAL_BUDGETING -> recipe.loans() ? " with loans" : " without loans";
              case SHORTEST_PATH_SPHERE, SHORTEST_PATH_PLANE -> " gamma=" + recipe.gamma();
              case KNAPSACK ->
                  " capacity=" + recipe.capacityFraction() + " gamma=" + recipe.gammaFraction();
            };
    return new InstanceSet(
        title,
        title,
        count,
        i -> new SeededInstance.Drawn(recipe, purpose.instanceSeed(seed, i)),
        List.of());
  }

  static InstanceSet given(
      String title,
      List<Map.Entry<String, Problem>> problems,
      List<String> skipped,
      Purpose purpose,
      int seed) {
    List<String> digests = problems.stream().map(p -> p.getKey() + digest(p.getValue())).toList();
    return new InstanceSet(
        title,
        problems.size() + " instances with digest " + Digest.of(digests.toString()),
        problems.size(),
        i ->
            new SeededInstance.Given(
                problems.get(i).getKey(),
                purpose.instanceSeed(seed, i),
                problems.get(i).getValue()),
        skipped);
  }

  SeededInstance get(int index) {
    return members.apply(index);
  }

  List<SeededInstance> all() {
    return IntStream.range(0, size).mapToObj(members).toList();
  }

  /** Differs between two instances of a folder if their names or their numbers do. */
  static String key(SeededInstance instance) {
    return instance instanceof SeededInstance.Given given
        ? given.name() + " " + digest(given.problem())
        : instance.name();
  }

  /** The members at these places. They keep their seeds. */
  InstanceSet pick(List<Integer> places) {
    String digest =
        Digest.of(places.stream().map(i -> key(get(i)) + get(i).seed()).toList().toString());
    return new InstanceSet(
        title,
        places.size() + " instances with digest " + digest,
        places.size(),
        i -> get(places.get(i)),
        skipped);
  }

  InstanceSet first(int count) {
    return new InstanceSet(title, content, Math.min(size, count), members, skipped);
  }

  private static String digest(Problem p) {
    List<Object> parts =
        new ArrayList<>(
            List.of(
                p.sense(), p.variables(), p.parameters(), p.objective(), p.rows(), p.setRows()));
    if (!p.quadraticRows().isEmpty()) {
      parts.add(p.quadraticRows());
    }
    p.table()
        .ifPresent(
            set -> {
              parts.add(List.of(set.risk().level(), set.margin()));
              // Only if they are used, so that the digests of stored runs stay the same.
              if (!set.margins().isEmpty()) {
                parts.add(set.margins());
              }
              if (set.clipMargin()) {
                parts.add(p.statedBounds());
              }
              for (int i = 0; i < set.table().size(); i++) {
                parts.add(List.of(set.table().weight(i), set.table().values(i)));
              }
            });
    return Digest.of(StoredJson.compact(parts));
  }
}
