package io.kadapt.internal.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The combinations of {@code sweep.grid}. */
public final class Grid {
  private static final int MOST_POINTS = 10_000;

  /** These hold for a whole Spark application. */
  private static final String FIXED = "(?i)(spark|sweep|taskTimeout)(\\..*)?";

  /**
   * One combination.
   *
   * @param coordinates the value of each swept setting, as users would write it
   */
  public record Point(Map<String, String> coordinates, Settings settings) {}

  private Grid() {}

  /**
   * Every combination, or those of {@code sweep.sample}, each checked like any settings. The last
   * key by name varies fastest.
   */
  public static List<Point> of(Settings base) {
    SortedMap<String, ConfigList> axes = axes(base);
    double size = axes.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b);
    if (size > MOST_POINTS) {
      throw new InvalidInputException(
          "sweep.grid has " + (long) size + " combinations; the limit is " + MOST_POINTS);
    }
    List<List<Integer>> all = List.of(List.of());
    for (ConfigList values : axes.values()) {
      all = all.stream().flatMap(places -> extended(places, values.size())).toList();
    }
    Optional<Integer> sample = base.sweep().sample();
    return (sample.isPresent() ? GridSample.of(all, sample.get(), base.train().seed()) : all)
        .stream().map(places -> point(base, axes, places)).toList();
  }

  private static Stream<List<Integer>> extended(List<Integer> places, int values) {
    return IntStream.range(0, values)
        .mapToObj(place -> Stream.concat(places.stream(), Stream.of(place)).toList());
  }

  private static Point point(
      Settings base, SortedMap<String, ConfigList> axes, List<Integer> places) {
    Map<String, String> coordinates = new LinkedHashMap<>();
    Config overrides = ConfigFactory.empty();
    for (Map.Entry<String, ConfigList> axis : axes.entrySet()) {
      ConfigValue value = axis.getValue().get(places.get(coordinates.size()));
      coordinates.put(axis.getKey(), spell(value));
      overrides =
          Hocon.translating("sweep.grid", () -> value.atPath(axis.getKey()))
              .withFallback(overrides);
    }
    return new Point(coordinates, base.with(overrides));
  }

  private static SortedMap<String, ConfigList> axes(Settings base) {
    SortedMap<String, ConfigList> axes = new TreeMap<>();
    for (Map.Entry<String, ConfigValue> axis : base.grid().entrySet()) {
      String key = String.join(".", ConfigUtil.splitPath(axis.getKey()));
      String place = Hocon.place(axis.getValue().origin());
      if (key.matches(FIXED)) {
        throw new InvalidInputException(place + ": " + key + " cannot vary within one sweep");
      }
      if (!(axis.getValue() instanceof ConfigList values)
          || values.isEmpty()
          || values.stream().map(Grid::spell).distinct().count() < values.size()) {
        throw new InvalidInputException(
            "%s: sweep.grid.%s must be a list of different values, but is %s"
                .formatted(place, key, spell(axis.getValue())));
      }
      axes.put(key, values);
    }
    if (axes.isEmpty()) {
      throw new InvalidInputException(
          "sweep.grid is empty: list values for some settings, as in"
              + " --set 'sweep.grid.train.depth=[8, 12]'");
    }
    return axes;
  }

  private static String spell(ConfigValue value) {
    return Secrets.hide(
        value.render(ConfigRenderOptions.concise().setJson(false)).replace("\"", ""));
  }
}
