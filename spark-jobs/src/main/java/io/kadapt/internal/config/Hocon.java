package io.kadapt.internal.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import io.kadapt.internal.format.Text;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.io.File;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** Reads the user's HOCON: files on any Hadoop file system, their includes, and overrides. */
final class Hocon {
  private static final int MOST_CHARACTERS = 1 << 20;
  private static final int MOST_INCLUDES = 20;
  private static final Pattern DECIMAL_COMMA = Pattern.compile("[=:]\\s*-?\\d+,\\d");

  /** A substitution, or a quoted text, in which there are none. */
  private static final Pattern SUBSTITUTION =
      Pattern.compile("\"(?:\\\\.|[^\"\\\\])*+\"|\\$\\{\\??([^}]+)}");

  private Hocon() {}

  static Config file(Location file) {
    return file(file, 0);
  }

  /** One {@code key=value}. Plain values need no quotes, so that paths and URIs can be typed. */
  static Config override(String assignment) {
    int equals = assignment.indexOf('=');
    if (equals <= 0) {
      throw new InvalidInputException(Secrets.hide("--set " + assignment + ": expected key=value"));
    }
    String key = assignment.substring(0, equals).strip();
    String value = assignment.substring(equals + 1).strip();
    Secrets.note(key, value);
    boolean hocon =
        !key.startsWith("spark.") && (value.equals("null") || value.matches("(?s)[\\[{\"$].*"));
    String text = key + " = " + (hocon ? value : ConfigUtil.quoteString(value));
    return translating(
        "--set " + key,
        () ->
            ConfigFactory.parseString(
                text,
                ConfigParseOptions.defaults()
                    .setOriginDescription("--set " + key)
                    .setIncluder(new Includer(Location.ofInput("."), 0))));
  }

  /** The paths of the single settings at or under {@code path}. */
  static Stream<String> leaves(String path, ConfigValue value) {
    return value instanceof ConfigObject group
        ? group.entrySet().stream().flatMap(e -> leaves(path + "." + e.getKey(), e.getValue()))
        : Stream.of(path);
  }

  /** Whether unresolved settings give the path a value, or a substitution that could. */
  static boolean mayHave(Config config, String path) {
    try {
      return config.hasPathOrNull(path);
    } catch (ConfigException.NotResolved substitution) {
      return true;
    }
  }

  /** Respells keys that differ from a known one only in case. */
  static ConfigObject respelt(ConfigObject given, ConfigObject known) {
    ConfigObject result = given;
    try {
      for (String key : given.keySet()) {
        for (String name : known.keySet()) {
          if (name.equalsIgnoreCase(key)) {
            ConfigValue value = given.get(key);
            if (value instanceof ConfigObject inner && known.get(name) instanceof ConfigObject in) {
              value = respelt(inner, in);
            }
            boolean twice = !name.equals(key) && result.containsKey(name);
            result = twice ? result : result.withoutKey(key).withValue(name, value);
          }
        }
      }
      return result;
    } catch (ConfigException.NotResolved mergedWithASubstitution) {
      return given;
    }
  }

  /**
   * Rendered HOCON that means the same in any environment. References to other {@code settings}
   * stay. A variable that is unset here becomes one that no machine has.
   */
  static String withEnvironment(String text, Config settings, Map<String, String> environment) {
    return SUBSTITUTION
        .matcher(text)
        .replaceAll(
            match -> {
              String path = match.group(1);
              if (path == null || (!path.startsWith("spark.") && settings.hasPathOrNull(path))) {
                return Matcher.quoteReplacement(match.group());
              }
              String value =
                  settings.hasPath(path)
                      ? settings.getString(path)
                      : environment.get(String.join(".", ConfigUtil.splitPath(path)));
              return Matcher.quoteReplacement(
                  value == null ? "${?\"unset = at submission\"}" : ConfigUtil.quoteString(value));
            });
  }

  /** Where a value was written, as "file, line 3" or "--set k". */
  static String place(ConfigOrigin origin) {
    String first = origin.description().replaceFirst("^merge of (.*?: \\d+(-\\d+)?),.*", "$1");
    return first.startsWith("--set")
        ? first.replaceFirst(": \\d+$", "")
        : first.replaceFirst(": (\\d+)(-\\d+)?$", ", line $1");
  }

  /** Runs {@code step}, and turns the library's complaints into messages for the user. */
  static <T> T translating(String source, Supplier<T> step) {
    try {
      return step.get();
    } catch (ConfigException e) {
      ConfigOrigin origin = e.origin();
      String cause = String.valueOf(e.getMessage());
      throw new InvalidInputException(
          Secrets.hide(
              origin == null
                  ? source + ": " + cause
                  : place(origin) + ": " + cause.replace(origin.description() + ": ", "")),
          e);
    } catch (StackOverflowError e) {
      throw new InvalidInputException(source + ": the settings are nested too deeply");
    }
  }

  private static Config file(Location file, int depth) {
    if (depth > MOST_INCLUDES) {
      throw new InvalidInputException(
          file + ": includes go over " + MOST_INCLUDES + " deep; does a file include itself?");
    }
    Text text = text(file);
    if (text.content().isBlank()) {
      throw new InvalidInputException(file + ": the file is empty");
    }
    ConfigParseOptions options =
        ConfigParseOptions.defaults()
            .setOriginDescription(text.name())
            .setIncluder(new Includer(file.parent(), depth + 1));
    return translating(
        text.name(),
        () -> {
          try {
            return ConfigFactory.parseString(text.content(), options);
          } catch (ConfigException.Parse e) {
            throw explained(text, e);
          }
        });
  }

  /** The parser trips over a decimal comma, sometimes a line later, and blames something else. */
  private static RuntimeException explained(Text text, ConfigException.Parse failure) {
    List<String> lines = text.content().lines().toList();
    int last = failure.origin() == null ? 0 : Math.min(failure.origin().lineNumber(), lines.size());
    for (int line = 1; line <= last; line++) {
      String code = lines.get(line - 1).replaceAll("\"[^\"]*\"|(#|//).*", "");
      if (DECIMAL_COMMA.matcher(code).find()) {
        return text.error(line, "a number has a decimal comma; write it with a point");
      }
      // The parser's message would quote the line.
      if (line == last && Secrets.isSecretName(lines.get(line - 1))) {
        return text.error(line, "this is not valid HOCON; put the value in double quotes");
      }
    }
    return failure;
  }

  private static Text text(Location file) {
    try {
      if (!file.exists() || file.isFolder()) {
        throw new InvalidInputException(
            file + (file.exists() ? ": this is a folder, not a file" : ": no such file"));
      }
      if (file.size() <= 4L * MOST_CHARACTERS) {
        Text text = Text.read(file.toString(), file::open);
        if (text.content().length() <= MOST_CHARACTERS) {
          return text;
        }
      }
    } catch (UncheckedIOException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()), e);
    }
    throw new InvalidInputException(
        file + ": a settings file may hold at most " + MOST_CHARACTERS + " characters");
  }

  /** Includes are files relative to the including one, and a missing one is an error. */
  private record Includer(Location folder, int depth)
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
      Location exact = Location.of(new Path(folder.path(), name.isEmpty() ? "." : name).toString());
      Location suffixed = exact.parent().child(exact.name() + ".conf");
      return file(!exact.exists() && suffixed.exists() ? suffixed : exact, depth).root();
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File file) {
      return include(context, file.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
      throw new InvalidInputException(
          Secrets.hide("cannot include " + url + ": only files can be included"));
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String name) {
      throw new InvalidInputException("cannot include " + name + ": only files can be included");
    }
  }
}
