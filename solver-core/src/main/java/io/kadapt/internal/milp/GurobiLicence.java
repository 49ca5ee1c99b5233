package io.kadapt.internal.milp;

import io.kadapt.model.InvalidInputException;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gurobi's licence settings from the environment, and messages that keep them secret. */
final class GurobiLicence {
  static final String WITHOUT = " The back ends auto and scip need neither Gurobi nor a licence.";

  /** Each comes from GRB_ and its name in capitals. Gurobi reads GRB_LICENSE_FILE by itself. */
  private static final List<String> PARAMETERS =
      List.of("TokenServer", "TSPort", "ServerPassword", "WLSAccessID", "WLSSecret", "LicenseID");

  private static final List<String> NOT_SECRET = List.of("TokenServer", "TSPort");

  private static final int NO_LICENSE = 10009;
  private static final int SIZE_LIMIT_EXCEEDED = 10010;
  private static final int NETWORK = 10022;

  /** A Compute Server's answer to a job that has queued for too long. */
  private static final int JOB_REJECTED = 10023;

  /** With errors of the cloud, of a Compute Server's worker and of authentication. */
  private static final Set<Integer> OF_SERVER = Set.of(JOB_REJECTED, 10028, 10030, 10032);

  /**
   * A token server or a web licence whose seats are all taken answers at once, and with the same
   * codes as for a bad licence. Only the words tell the two apart.
   */
  private static final Pattern ALL_TAKEN =
      Pattern.compile("(?i)use limit.*exceeded|tokens currently in use|active sessions");

  private final Map<String, String> parameters = new LinkedHashMap<>();

  GurobiLicence(Map<String, String> environment) {
    for (String name : PARAMETERS) {
      String value = environment.getOrDefault("GRB_" + name.toUpperCase(Locale.ROOT), "").strip();
      if (!value.isEmpty()) {
        parameters.put(name, value);
      }
    }
  }

  /**
   * Whether a licence is worth trying. Trying means unpacking and loading Gurobi's native code,
   * which takes longer than most solves.
   */
  static boolean mayExist(Map<String, String> environment, String home) {
    return environment.keySet().stream().anyMatch(name -> name.matches("GRB_.*|GUROBI_HOME"))
        || Stream.of(".", home, "/opt/gurobi", "/Library/gurobi", "C:\\gurobi")
            .anyMatch(folder -> new File(folder, "gurobi.lic").exists());
  }

  /** To set on an empty environment before it starts. */
  Map<String, String> parameters() {
    return parameters;
  }

  static boolean losesSeat(int code) {
    return code == NO_LICENSE || code == NETWORK || OF_SERVER.contains(code);
  }

  /** An error during a solve: the user's to correct if it concerns the licence. */
  RuntimeException failure(int code, @Nullable String message) {
    return losesSeat(code) || code == SIZE_LIMIT_EXCEEDED
        ? refusal(code, message)
        : new IllegalStateException("Gurobi failed " + detail(code, message));
  }

  /**
   * A {@link Seats.BusyException} if asking again may help, and otherwise the user's to correct.
   */
  RuntimeException refusal(int code, @Nullable String message) {
    if (code == JOB_REJECTED || (message != null && ALL_TAKEN.matcher(message).find())) {
      return new Seats.BusyException(
          "Gurobi's server has no seat free " + detail(code, message) + ".");
    }
    String advice =
        switch (code) {
          case SIZE_LIMIT_EXCEEDED ->
              "the problem is too large for this Gurobi licence %s. Use a full licence.";
          case NETWORK ->
              "Gurobi cannot reach its licence server %s. Check the address and the network.";
          default ->
              OF_SERVER.contains(code)
                  ? "Gurobi's server refused or dropped the job %s."
                  : "Gurobi has no valid licence %s. Set GRB_LICENSE_FILE to a licence file,"
                      + " GRB_TOKENSERVER to a token server, or GRB_WLSACCESSID, GRB_WLSSECRET and"
                      + " GRB_LICENSEID for a web licence.";
        };
    return new InvalidInputException(advice.formatted(detail(code, message)) + WITHOUT);
  }

  private String detail(int code, @Nullable String message) {
    String text = message == null ? "" : message.strip().replaceAll("\\s+", " ");
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      if (!NOT_SECRET.contains(parameter.getKey())) {
        text = text.replace(parameter.getValue(), "***");
      }
    }
    // The keys in a licence file are unknown here, so whatever looks like one is hidden too.
    return "(error " + code + ": " + text.replaceAll("[\\w+=-]{20,}", "***") + ")";
  }
}
