package io.kadapt.internal.cli;

import io.kadapt.Options;
import io.kadapt.internal.format.SolutionJson;
import io.kadapt.model.InvalidInputException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The values of options, as people type them. */
public final class OptionValues {
  private static final Pattern AMOUNT =
      Pattern.compile("((?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?) *([a-z%]*)");

  private static final Pattern RANGE = Pattern.compile("([-+]?\\d{1,9})(?:\\.\\.(\\d{1,9}))?");

  private OptionValues() {}

  /** A bare number counts seconds. */
  public static Duration duration(String option, String text) {
    String wanted = "a positive time such as 500ms, 10s, 2m or 1h";
    Matcher amount = amount(option, text, wanted);
    double unit =
        switch (amount.group(2)) {
          case "ms" -> 1e-3;
          case "", "s", "sec", "second", "seconds" -> 1;
          case "m", "min", "minute", "minutes" -> 60;
          case "h", "hour", "hours" -> 3600;
          case "d", "day", "days" -> 86_400;
          default -> throw refusal(option, text, wanted);
        };
    long nanos = Math.round(Double.parseDouble(amount.group(1)) * unit * 1e9);
    if (nanos == 0) {
      throw refusal(option, text, wanted);
    }
    return Duration.ofNanos(nanos);
  }

  static double fraction(String option, String text) {
    String wanted = "a fraction such as 0.01, or a percentage such as 1%";
    Matcher amount = amount(option, text, wanted);
    return switch (amount.group(2)) {
      case "" -> Double.parseDouble(amount.group(1));
      case "%" -> Double.parseDouble(amount.group(1)) / 100;
      default -> throw refusal(option, text, wanted);
    };
  }

  /** Numbers and ranges, such as 1..3,6, in rising order and without repeats. */
  static List<Integer> policies(String text) {
    Set<Integer> counts = new TreeSet<>();
    for (String part : text.split(",", -1)) {
      if (part.strip().equalsIgnoreCase(SolutionJson.label(Options.ANY))) {
        counts.add(Options.ANY);
        continue;
      }
      Matcher range = RANGE.matcher(part.strip());
      if (!range.matches()) {
        throw refusal("-k", text, "a number, any, a range such as 1..6, or a list such as 1,2,any");
      }
      int from = Options.policies(Integer.parseInt(range.group(1))).k();
      int to =
          range.group(2) == null ? from : Options.policies(Integer.parseInt(range.group(2))).k();
      if (to < from) {
        throw refusal("-k", text, "a rising range");
      }
      IntStream.rangeClosed(from, to).forEach(counts::add);
    }
    return List.copyOf(counts);
  }

  public static <E extends Enum<E>> E constant(String option, String text, E[] constants) {
    List<String> labels = Arrays.stream(constants).map(SolutionJson::label).toList();
    int index = labels.indexOf(text.toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw refusal(option, text, "one of " + String.join(", ", labels));
    }
    return constants[index];
  }

  private static Matcher amount(String option, String text, String wanted) {
    Matcher amount = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!amount.matches()) {
      throw refusal(option, text, wanted);
    }
    return amount;
  }

  private static InvalidInputException refusal(String option, String text, String wanted) {
    return new InvalidInputException(option + " must be " + wanted + ", but is '" + text + "'");
  }
}
