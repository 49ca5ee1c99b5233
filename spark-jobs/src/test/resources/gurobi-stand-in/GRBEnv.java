package com.gurobi.gurobi;

import java.io.FileWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The client of a token server with one token, which is free while the file "token" exists. As with
 * Gurobi, a start takes the token or fails at once, and only a disposal gives it back.
 */
public class GRBEnv {
  private static final Path SERVER = Path.of(System.getenv("STAND_IN_SERVER"));

  final AtomicBoolean inUse = new AtomicBoolean();
  private boolean knowsServer;
  private boolean started;

  public GRBEnv(boolean empty) {}

  public void set(String name, String value) {
    knowsServer |= name.equals("TokenServer");
  }

  public void set(GRB.IntParam name, int value) {}

  public void set(GRB.DoubleParam name, double value) {}

  public void start() throws GRBException {
    if (!knowsServer) {
      throw new GRBException("No Gurobi license found", GRB.Error.NO_LICENSE);
    }
    started = SERVER.resolve("token").toFile().delete();
    log(started ? "granted" : "refused");
    if (!started) {
      throw new GRBException("Request denied: use limit (1) exceeded", GRB.Error.NO_LICENSE);
    }
  }

  public void dispose() {
    if (started) {
      started = false;
      append("token", "");
    }
  }

  static void log(String event) {
    append("log", event + "\n");
  }

  private static void append(String file, String text) {
    // Not a channel, which an interrupted thread cannot write to.
    try (FileWriter out = new FileWriter(SERVER.resolve(file).toFile(), true)) {
      out.write(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
