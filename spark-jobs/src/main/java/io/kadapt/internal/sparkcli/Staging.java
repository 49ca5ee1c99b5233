package io.kadapt.internal.sparkcli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kadapt.internal.cli.Exit;
import io.kadapt.internal.cli.InputFile;
import io.kadapt.internal.cli.Main;
import io.kadapt.internal.cluster.Logs;
import io.kadapt.internal.config.InstanceSource;
import io.kadapt.internal.config.Settings;
import io.kadapt.internal.launch.LearnArguments;
import io.kadapt.internal.launch.Receipt;
import io.kadapt.internal.launch.SubmitOptions;
import io.kadapt.internal.launch.Uploads;
import io.kadapt.internal.store.Digest;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.model.InvalidInputException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * The launcher's step before a submission in cluster mode, where the driver cannot read this
 * machine's files. Checks the command line and the settings, and copies the local inputs under
 * {@code --out}.
 */
public final class Staging {
  /** The staged settings and the qualified folder take the place of these. */
  private static final Set<String> REPLACED = Set.of("--out", "--config", "--set");

  /**
   * What the launcher is to do.
   *
   * @param environment further variables for spark-submit
   * @param words the last arguments of spark-submit
   */
  record Submission(String receipt, Map<String, String> environment, List<String> words) {}

  private Staging() {}

  /**
   * Takes the master URL, the application jar and the command line. Prints the URI of the {@link
   * Receipt} to come, any variables as NAME=VALUE, an empty word, and the last arguments of
   * spark-submit. Each word ends in NUL.
   */
  public static void main(String[] args) {
    Logs.configure(false);
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    try {
      Submission submission = submission(args[0], args[1], List.of(args).subList(2, args.length));
      List<String> words = new ArrayList<>(List.of(submission.receipt()));
      submission.environment().forEach((name, value) -> words.add(name + "=" + value));
      words.add("");
      words.addAll(submission.words());
      System.out.writeBytes((String.join("\0", words) + "\0").getBytes(UTF_8));
      System.out.flush();
    } catch (ParameterException e) {
      err.println("kadapt: " + e.getMessage());
      System.exit(Exit.BAD_INPUT);
    } catch (RuntimeException | Error e) {
      System.exit(SparkCommand.report(e, false, err));
    }
  }

  static Submission submission(String master, String jar, List<String> line) {
    ParseResult parsed =
        Main.commandLine(line.get(0)).parseArgs(line.toArray(String[]::new)).subcommand();
    SparkCommand command = (SparkCommand) parsed.commandSpec().userObject();
    Settings settings = command.settings();
    Location out = command.outFolder();
    SubmitOptions options = new SubmitOptions(master, settings.spark(), out);
    Uploads uploads = new Uploads(out);
    requireNoSecret(settings.portable(), uploads);

    settings = withCopy(settings, "dataset", settings.dataset().instances(), uploads);
    settings = withCopy(settings, "evaluate", settings.evaluate().instances(), uploads);
    List<String> arguments = arguments(parsed, uploads);
    String text = settings.portable();
    Location config = uploads.folder().child(Digest.of(text) + ".conf");
    config.commit(text.getBytes(UTF_8));

    String receipt = uploads.folder().child(UUID.randomUUID() + ".receipt").path().toString();
    List<String> words = new ArrayList<>(options.words(jar, uploads));
    words.addAll(List.of(Receipt.OPTION, receipt, line.get(0)));
    words.addAll(arguments);
    words.addAll(List.of("--out", out.path().toString(), "--config", config.path().toString()));
    return new Submission(receipt, options.environment(), words);
  }

  private static void requireNoSecret(String settings, Uploads uploads) {
    if (!Secrets.hide(settings).equals(settings)) {
      throw new InvalidInputException(
          "a setting holds a secret, and in cluster mode the settings are copied to "
              + uploads.folder()
              + ". Give credentials as docs/cluster.md describes under Secrets");
    }
  }

  /** The arguments that do not travel as settings, with copies in place of local inputs. */
  private static List<String> arguments(ParseResult parsed, Uploads uploads) {
    Set<ArgSpec> matched = new LinkedHashSet<>(parsed.matchedArgs());
    parsed.commandSpec().mixins().values().stream()
        .filter(mixin -> mixin.userObject() instanceof LearnArguments)
        .map(CommandSpec::args)
        .forEach(learning -> learning.forEach(matched::remove));
    List<String> words = new ArrayList<>();
    for (ArgSpec argument : matched) {
      String name = argument instanceof OptionSpec option ? option.longestName() : "";
      boolean input =
          argument.type() == InputFile.class
              || argument.paramLabel().equals("FOLDER")
              || (name.equals("--model") && !argument.isMultiValue());
      if (argument.arity().max() == 0) {
        words.add(name);
      } else if (!REPLACED.contains(name)) {
        for (String value : argument.originalStringValues()) {
          words.add((name.isEmpty() ? "" : name + "=") + (input ? uploads.shared(value) : value));
        }
      }
    }
    return words;
  }

  private static Settings withCopy(
      Settings settings, String stage, InstanceSource source, Uploads uploads) {
    if (!(source instanceof InstanceSource.Folder instances)) {
      return settings;
    }
    Location original = Location.ofInput(instances.uri());
    if (!original.isFolder()) {
      throw new InvalidInputException(original + ": no such folder of instances");
    }
    return settings.with(stage + ".instances.folder=" + uploads.shared(instances.uri()));
  }
}
