package io.kadapt.internal.launch;

import io.kadapt.internal.cluster.Logs;
import io.kadapt.internal.store.Location;
import io.kadapt.internal.store.Secrets;
import io.kadapt.internal.store.StoredJson;
import io.kadapt.model.InvalidInputException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.ToIntBiFunction;
import org.apache.commons.io.output.TeeWriter;

/**
 * How a driver on the cluster ended, which it leaves under {@code --out} for the launcher.
 * spark-submit passes on no exit code from Kubernetes or a standalone master, and no output from
 * any.
 *
 * @param messages the last lines of standard error
 */
public record Receipt(int code, String output, String messages) {
  /** Before the command: the file for its receipt. */
  public static final String OPTION = "--receipt";

  private static final int MOST_LINES = 40;

  /** Runs a command, and stores its receipt. Returns its exit code. */
  public static int keep(
      String uri,
      PrintWriter out,
      PrintWriter err,
      ToIntBiFunction<PrintWriter, PrintWriter> command) {
    StringWriter output = new StringWriter();
    StringWriter messages = new StringWriter();
    int code =
        command.applyAsInt(
            new PrintWriter(new TeeWriter(out, output), true),
            new PrintWriter(new TeeWriter(err, messages), true));
    List<String> lines = messages.toString().lines().map(line -> line + "\n").toList();
    String last =
        String.join("", lines.subList(Math.max(0, lines.size() - MOST_LINES), lines.size()));
    Location.of(uri)
        .replace(
            StoredJson.compact(
                new Receipt(code, Secrets.hide(output.toString()), Secrets.hide(last))));
    return code;
  }

  /** Takes the receipt's file and the exit code of spark-submit, and ends as the driver did. */
  public static void main(String[] args) {
    Logs.configure(false);
    Receipt receipt = collect(args[0], Integer.parseInt(args[1]));
    System.err.print(receipt.messages());
    System.out.print(receipt.output());
    System.exit(receipt.code());
  }

  public static Receipt collect(String uri, int submitCode) {
    try {
      Location file = Location.of(uri);
      if (!file.exists()) {
        return new Receipt(
            1,
            "",
            "kadapt: the driver did not start, or was killed; see above, and its log on the cluster\n");
      }
      Receipt receipt = StoredJson.read(file, Receipt.class);
      file.delete();
      return receipt.code() == 0 && submitCode != 0
          ? new Receipt(
              1,
              receipt.output(),
              receipt.messages()
                  + "kadapt: the command ended well, but the cluster reports a failure\n")
          : receipt;
    } catch (InvalidInputException | UncheckedIOException e) {
      return new Receipt(
          1, "", "kadapt: cannot tell how the driver ended: " + e.getMessage() + "\n");
    }
  }
}
