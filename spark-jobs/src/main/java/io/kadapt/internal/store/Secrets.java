package io.kadapt.internal.store;

import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps credentials out of text that is logged or stored. */
public final class Secrets {
  private static final String MASK = "***";

  /** Shorter values, such as "true", would mask ordinary words. */
  private static final int SHORTEST = 6;

  /** Also what Spark is told to hide on its page and in its event log. */
  public static final String NAMES =
      "(?i)secret|passw(or)?d|passphrase|token|credential|\\.sas\\.|access.?id"
          + "|(access|account|api|private|encryption|shared).?key";

  /** The launcher passes Hadoop's settings in such variables, to keep them off command lines. */
  public static final String VARIABLE_PREFIX = "KADAPT_SETTING_";

  private static final Pattern SECRET_NAME = Pattern.compile(NAMES);

  /** Settings that say where a secret is, who hands it out, or how it is handled. */
  private static final Pattern ABOUT_A_SECRET =
      Pattern.compile(
          "(?i)(providers?|path|files?|dir|directory|class|impl|type|endpoint|region|duration|binding|pullSecrets)$"
              + "|^spark\\.kubernetes\\.\\w+\\.(secretKeyRef|secrets)\\.|^spark\\.kubernetes\\.kerberos\\.tokenSecret\\."
              + "|(token|credentials?)[._-]?(file[._-]?location|(server|service|host(name)?)([._-]?(host|address|port|ur[il]))?|port|((full|relative)[._-])?ur[il])$"
              + "|^spark\\.(security\\.credentials|kerberos)\\.");

  /** A flag, the name of a class, or a reference that Hadoop expands. */
  private static final Pattern HARMLESS_VALUE =
      Pattern.compile("|(?i:true|false)|([a-z][a-z\\d]*\\.){2,}[A-Z]\\w*|\\$\\{[\\w.-]+}");

  /**
   * The path of a file. A key in Base64 may start with a slash, but it has no extension, and it has
   * capitals.
   */
  private static final Pattern PATH =
      Pattern.compile(
          "[~.]{0,2}(/[a-z\\d_.-]+){2,}/?"
              + "|([A-Za-z]:|file:)?[\\w ~./\\\\-]+\\.(json|pem|p12|jks|jceks|keytab|lic|key|txt|ini|conf|ya?ml|properties)");

  /** People choose these, so they may look like anything. */
  private static final Pattern PASSWORD = Pattern.compile("(?i)passw|passphrase");

  private static final Pattern LAUNCHERS_REFERENCE =
      Pattern.compile("\\$\\{env\\.(" + VARIABLE_PREFIX + "\\w+)}");
  private static final Pattern URI_PASSWORD = Pattern.compile("(://[^/:@\\s]*:)[^@\\s]+@");
  private static final Pattern URI_QUERY = Pattern.compile("(://[^?\\s]+\\?)[^\\s'\"]+");

  /** Longest first, so that a secret that contains another is masked whole. */
  private static final Set<String> KNOWN =
      new ConcurrentSkipListSet<>(
          Comparator.comparingInt(String::length).reversed().thenComparing(String::compareTo));

  static {
    System.getenv().forEach(Secrets::note);
  }

  private Secrets() {}

  /** Remembers the value of a setting whose name suggests a credential. */
  public static void note(String name, String value) {
    if (value.length() >= SHORTEST && isCredential(name, value)) {
      KNOWN.add(value);
    }
  }

  /** Whether a setting is a credential, or holds one under another name. */
  public static boolean isSecret(String name, String value) {
    return isCredential(name, value) || !hide(value).equals(value);
  }

  /** The value that the launcher's reference to a variable stands for. Any other stays as it is. */
  public static String resolve(String value) {
    Matcher reference = LAUNCHERS_REFERENCE.matcher(value);
    return reference.matches() ? System.getenv().getOrDefault(reference.group(1), value) : value;
  }

  private static boolean isCredential(String name, String value) {
    return isSecretName(name)
        && !ABOUT_A_SECRET.matcher(name).find()
        && !HARMLESS_VALUE.matcher(value).matches()
        && (PASSWORD.matcher(name).find() || !PATH.matcher(value).matches());
  }

  public static boolean isSecretName(String name) {
    return SECRET_NAME.matcher(name).find();
  }

  /** The text without the noted values, and without the password and query of any URI. */
  public static String hide(String text) {
    String hidden = URI_PASSWORD.matcher(text).replaceAll("$1" + MASK + "@");
    hidden = URI_QUERY.matcher(hidden).replaceAll("$1" + MASK);
    for (String secret : KNOWN) {
      hidden = hidden.replace(secret, MASK);
    }
    return hidden;
  }
}
