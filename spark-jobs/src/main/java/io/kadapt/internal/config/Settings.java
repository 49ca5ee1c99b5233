package io.kadapt.internal.config;

import static java.util.stream.Collectors.joining;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import io.kadapt.Backend;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** All the settings of a run, checked. Immutable. */
public final class Settings {
  static final String REFERENCE = "reference.conf";
  static final int MOST_POLICIES = 1000;

  private static final Config DEFAULTS =
      ConfigFactory.parseResources(Settings.class.getClassLoader(), REFERENCE);
  private static final ConfigObject KNOWN = DEFAULTS.resolve().root();

  /** The launcher's variable that names the Spark settings of the command line, between spaces. */
  private static final String TYPED = "KADAPT_TYPED_SETTINGS";

  private static final List<String> STAGES = List.of("dataset", "train", "evaluate");

  /** Groups whose keys are not ours to list. */
  private static final Set<String> OPEN_GROUPS = Set.of("spark", "sweep.grid");

  /** Unresolved, so that a further override reaches the settings that refer to it. */
  private final Config given;

  private final Config resolved;
  private final Backend backend;
  private final Duration taskTimeout;
  private final DatasetSettings dataset;
  private final TrainSettings train;
  private final EvaluateSettings evaluate;
  private final SweepSettings sweep;
  private final Optional<Duration> learningTime;
  private final double confidence;
  private final SortedMap<String, String> values;
  private final Map<String, String> spark = new TreeMap<>();

  private Settings(Config given) {
    this.given = given;
    resolved = Hocon.translating("settings", () -> given.withFallback(DEFAULTS).resolve());
    // What the stages inherit comes first, so that a mistake is reported under the name it has.
    requireKnown("", resolved.root().withoutKey("dataset").withoutKey("evaluate"), KNOWN);
    requireKnown("", resolved.root(), KNOWN);
    resolved.getConfig("spark").entrySet().forEach(this::addSparkSetting);
    Values shared = new Values(resolved);
    shared.integer("k", 1, MOST_POLICIES);
    shared.integer("seed", 0, Purpose.LARGEST_SEED);
    InstanceSource.read(shared, "instances");

    Values read = new Values(resolved);
    backend = read.choice("backend", Backend.class);
    taskTimeout = read.duration("taskTimeout");
    dataset = DatasetSettings.read(read, backend);
    train = TrainSettings.read(read);
    evaluate = EvaluateSettings.read(read, backend);
    sweep = SweepSettings.read(read);
    learningTime = read.optional("learn.timeLimit", read::duration);
    confidence =
        read.number("nightly.confidence", x -> x >= 0.5 && x < 1, "a number from 0.5 to below 1");
    values = read.spelt();
  }

  /**
   * The defaults, under the file if there is one, under the {@code key=value} overrides. An
   * override of a setting that the stages inherit also replaces each stage's own value in the file.
   */
  public static Settings load(Optional<String> file, List<String> overrides) {
    Config typed = ConfigFactory.empty();
    for (String override : overrides) {
      typed = respelt(Hocon.override(override)).withFallback(typed);
    }
    if (file.isEmpty()) {
      return new Settings(typed);
    }
    Config written = respelt(Hocon.file(Location.ofInput(file.get())));
    return new Settings(typed.withFallback(inheritance(typed, written)).withFallback(written));
  }

  /**
   * Makes each stage refer to the shared settings that were typed, where the file says otherwise.
   */
  private static Config inheritance(Config typed, Config written) {
    List<String> references = new ArrayList<>();
    for (String stage : STAGES) {
      for (Map.Entry<String, ConfigValue> own : KNOWN.toConfig().getObject(stage).entrySet()) {
        if (KNOWN.containsKey(own.getKey())) {
          Hocon.leaves(own.getKey(), own.getValue())
              .filter(key -> Hocon.mayHave(typed, key) && Hocon.mayHave(written, stage + "." + key))
              .forEach(key -> references.add("%s.%s = ${%s}".formatted(stage, key, key)));
        }
      }
    }
    return ConfigFactory.parseString(String.join("\n", references));
  }

  /** These settings under further {@code key=value} overrides. */
  public Settings with(String... overrides) {
    Config all = ConfigFactory.empty();
    for (String override : overrides) {
      all = Hocon.override(override).withFallback(all);
    }
    return with(all);
  }

  Settings with(Config overrides) {
    return new Settings(respelt(overrides).withFallback(given));
  }

  public Backend backend() {
    return backend;
  }

  public Duration taskTimeout() {
    return taskTimeout;
  }

  public DatasetSettings dataset() {
    return dataset;
  }

  public TrainSettings train() {
    return train;
  }

  public EvaluateSettings evaluate() {
    return evaluate;
  }

  public SweepSettings sweep() {
    return sweep;
  }

  /** The wall time for learn, or for a night that learns as it does. */
  public Optional<Duration> learningTime() {
    return learningTime;
  }

  /** One-sided, with which a night's model must beat the current one. */
  public double confidence() {
    return confidence;
  }

  /** Settings for Spark, under their full names. They may hold credentials: never save them. */
  public Map<String, String> spark() {
    return sparkExcept(System.getenv().getOrDefault(TYPED, ""));
  }

  /** The launcher has given Spark the typed settings already. Only lists of jars add up. */
  Map<String, String> sparkExcept(String typed) {
    Map<String, String> rest = new TreeMap<>(spark);
    Arrays.stream(typed.split(" ")).filter(key -> !key.equals("spark.jars")).forEach(rest::remove);
    return Map.copyOf(rest);
  }

  /** Each stage's settings with their values in HOCON. Free of secrets. */
  public SortedMap<String, String> values() {
    return values;
  }

  /** A file that {@code --config} reads back as these settings, without the grid. */
  public String toHocon() {
    return values.entrySet().stream()
        .map(setting -> setting.getKey() + " = " + setting.getValue() + "\n")
        .collect(joining());
  }

  /**
   * What the user gave, as one file without includes or Spark settings, and with this environment's
   * values in place of its variables. Unlike {@link #toHocon}, it leaves the defaults unsaid, so
   * that dataset.k, say, still follows a swept k. It may hold secrets.
   */
  public String portable() {
    ConfigRenderOptions plain = ConfigRenderOptions.concise().setFormatted(true).setJson(false);
    return Hocon.withEnvironment(
        given.root().withoutKey("spark").render(plain), resolved, System.getenv());
  }

  /** How users spell a constant. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  Config grid() {
    return resolved.getConfig("sweep.grid");
  }

  private void addSparkSetting(Map.Entry<String, ConfigValue> setting) {
    String key = "spark." + String.join(".", ConfigUtil.splitPath(setting.getKey()));
    String value = String.valueOf(setting.getValue().unwrapped());
    Secrets.note(key, value);
    spark.put(key, value);
  }

  private static Config respelt(Config config) {
    return Hocon.translating("settings", () -> Hocon.respelt(config.root(), KNOWN).toConfig());
  }

  private static void requireKnown(String prefix, ConfigObject group, ConfigObject known) {
    for (String name : new TreeSet<>(group.keySet())) {
      String key = prefix + name;
      ConfigValue value = Objects.requireNonNull(group.get(name));
      String place = Hocon.place(value.origin());
      if (!known.containsKey(name)) {
        throw new InvalidInputException(
            "%s: unknown setting '%s'; %s".formatted(place, key, advice(name, prefix, known)));
      }
      if (known.get(name) instanceof ConfigObject members) {
        if (!(value instanceof ConfigObject inner)) {
          throw new InvalidInputException(
              "%s: %s is a group of settings and takes no value of its own; it holds %s"
                  .formatted(place, key, new TreeSet<>(members.keySet())));
        }
        if (!OPEN_GROUPS.contains(key)) {
          requireKnown(key + ".", inner, members);
        }
      }
    }
  }

  private static String advice(String name, String prefix, ConfigObject siblings) {
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    Set<String> names = new TreeSet<>(siblings.keySet());
    return names.stream()
        .filter(known -> distance.apply(known, name) <= Math.min(2, known.length() / 2))
        .min(Comparator.comparing(known -> distance.apply(known, name)))
        .map(known -> "did you mean '" + prefix + known + "'?")
        .orElse("the settings here are " + String.join(", ", names));
  }
}
