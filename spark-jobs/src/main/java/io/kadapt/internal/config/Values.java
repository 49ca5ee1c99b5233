package io.kadapt.internal.config;

import static java.util.stream.Collectors.joining;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Reads resolved settings as checked values, and keeps each in one spelling, so that "60s" and "1m"
 * are not taken for different settings.
 */
final class Values {
  private static final Duration LONGEST = Duration.ofDays(3650);

  private final Config config;
  private final SortedMap<String, String> spelt = new TreeMap<>();

  Values(Config config) {
    this.config = config;
  }

  /** Every setting read so far, with its value in HOCON. */
  SortedMap<String, String> spelt() {
    return Collections.unmodifiableSortedMap(new TreeMap<>(spelt));
  }

  /** The settings read so far that are one of {@code keys} or lie under one. */
  SortedMap<String, String> spelt(String... keys) {
    SortedMap<String, String> chosen = new TreeMap<>(spelt);
    chosen
        .keySet()
        .removeIf(k -> Arrays.stream(keys).noneMatch(p -> k.equals(p) || k.startsWith(p + ".")));
    return chosen;
  }

  /** Empty if the setting is null. */
  <T> Optional<T> optional(String key, Function<String, T> read) {
    return config.hasPath(key) ? Optional.of(read.apply(key)) : unset(key);
  }

  /** Records the setting as null, whatever it holds. */
  <T> Optional<T> unset(String key) {
    spelt.put(key, "null");
    return Optional.empty();
  }

  boolean isDefault(String key) {
    return Settings.REFERENCE.equals(value(key).origin().resource());
  }

  int integer(String key, int least, int most) {
    return keep(key, integer(key, value(key), least, most), String::valueOf);
  }

  /** One whole number or a list of different ones. */
  List<Integer> integers(String key, int least, int most) {
    List<Integer> numbers = items(key).stream().map(v -> integer(key, v, least, most)).toList();
    return keep(key, numbers.stream().distinct().toList(), String::valueOf);
  }

  double number(String key, DoublePredicate allowed, String rule) {
    double number = decimal(key, value(key), rule).doubleValue();
    if (!Double.isFinite(number) || !allowed.test(number)) {
      throw refusal(key, rule);
    }
    return keep(key, number, n -> BigDecimal.valueOf(n).stripTrailingZeros().toPlainString());
  }

  double fraction(String key) {
    return number(key, x -> x >= 0 && x <= 1, "a number from 0 to 1");
  }

  boolean flag(String key) {
    String rule = "true or false";
    return switch (text(key, value(key), rule).toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> keep(key, true, String::valueOf);
      case "false", "no", "off" -> keep(key, false, String::valueOf);
      default -> throw refusal(key, rule);
    };
  }

  /** HOCON would read a bare number as milliseconds, which is rarely what was meant. */
  Duration duration(String key) {
    String rule = "a time from 1ms to 10 years, with its unit, such as 30s, 5m or 2h";
    String text = text(key, value(key), rule).toLowerCase(Locale.ROOT);
    try {
      Duration time = ConfigFactory.parseMap(Map.of("time", text)).getDuration("time");
      if (text.matches(".*[a-z]") && time.toMillis() >= 1 && time.compareTo(LONGEST) <= 0) {
        return keep(key, Duration.ofMillis(time.toMillis()), Values::spell);
      }
    } catch (ConfigException e) {
      // Refused below, with the other wrong times.
    }
    throw refusal(key, rule);
  }

  String path(String key) {
    return keep(
        key, text(key, value(key), "a path or URI"), p -> ConfigUtil.quoteString(Secrets.hide(p)));
  }

  /** A text, interpreted by {@code parse}. */
  <T> T parsed(String key, Function<String, T> parse) {
    String text = keep(key, text(key, value(key), "a text"), ConfigUtil::quoteString);
    return checked(key, () -> parse.apply(text));
  }

  <E extends Enum<E>> E choice(String key, Class<E> type) {
    return keep(key, choice(key, value(key), type), Settings::word);
  }

  <E extends Enum<E>> List<E> choices(String key, Class<E> type) {
    List<E> chosen = items(key).stream().map(v -> choice(key, v, type)).distinct().toList();
    return keep(key, chosen, all -> all.stream().map(Settings::word).toList().toString());
  }

  /** A word or a list of words in lower case, interpreted by {@code parse}. */
  <T> List<T> words(String key, Function<List<String>, List<T>> parse, Function<T, String> spell) {
    List<String> words =
        items(key).stream().map(v -> text(key, v, "a name").toLowerCase(Locale.ROOT)).toList();
    List<T> parsed = checked(key, () -> parse.apply(words));
    return keep(key, parsed, all -> all.stream().map(spell).toList().toString());
  }

  /** A text or a list of any number of them, as written. */
  List<String> texts(String key) {
    List<ConfigValue> items = value(key) instanceof ConfigList list ? list : List.of(value(key));
    return keep(
        key,
        items.stream().map(v -> text(key, v, "a name")).toList(),
        all -> all.stream().map(ConfigUtil::quoteString).toList().toString());
  }

  /** Adds the place and the name of the setting to a refusal by {@code build}. */
  <T> T checked(String key, Supplier<T> build) {
    try {
      return build.get();
    } catch (InvalidInputException e) {
      throw error(key, key + ": " + e.getMessage());
    }
  }

  InvalidInputException refusal(String key, String rule) {
    String given = value(key).render(ConfigRenderOptions.concise());
    return error(key, key + " must be " + rule + ", but is " + given);
  }

  InvalidInputException error(String key, String cause) {
    String place = isDefault(key) ? "" : Hocon.place(value(key).origin()) + ": ";
    return new InvalidInputException(Secrets.hide(place + cause));
  }

  static String spell(Duration time) {
    long millis = time.toMillis();
    if (millis % 1000 != 0) {
      return millis + "ms";
    }
    if (millis % 60_000 != 0) {
      return time.toSeconds() + "s";
    }
    return millis % 3_600_000 != 0 ? time.toMinutes() + "m" : time.toHours() + "h";
  }

  private <T> T keep(String key, T value, Function<T, String> spell) {
    spelt.put(key, spell.apply(value));
    return value;
  }

  /** Unlike {@link Config#getValue}, this returns a null setting, which knows its place. */
  private ConfigValue value(String key) {
    ConfigValue value = config.root();
    for (String name : ConfigUtil.splitPath(key)) {
      value = Objects.requireNonNull(((ConfigObject) value).get(name));
    }
    return value;
  }

  private List<ConfigValue> items(String key) {
    List<ConfigValue> items = value(key) instanceof ConfigList list ? list : List.of(value(key));
    if (items.isEmpty()) {
      throw refusal(key, "one value or a list of some");
    }
    return items;
  }

  private String text(String key, ConfigValue value, String rule) {
    Object plain = value.unwrapped();
    if (plain == null || value instanceof ConfigObject || value instanceof ConfigList) {
      throw refusal(key, rule);
    }
    return plain.toString().strip();
  }

  private BigDecimal decimal(String key, ConfigValue value, String rule) {
    try {
      return new BigDecimal(text(key, value, rule));
    } catch (NumberFormatException e) {
      throw refusal(key, rule);
    }
  }

  private int integer(String key, ConfigValue value, int least, int most) {
    String rule = "a whole number from " + least + " to " + most;
    double number = decimal(key, value, rule).doubleValue();
    if (number < least || number > most || number != Math.rint(number)) {
      throw refusal(key, rule);
    }
    return (int) number;
  }

  private <E extends Enum<E>> E choice(String key, ConfigValue value, Class<E> type) {
    List<E> all = List.of(type.getEnumConstants());
    String rule = "one of " + all.stream().map(Settings::word).collect(joining(", "));
    String given = text(key, value, rule);
    return all.stream()
        .filter(option -> Settings.word(option).equalsIgnoreCase(given))
        .findFirst()
        .orElseThrow(() -> refusal(key, rule));
  }
}
