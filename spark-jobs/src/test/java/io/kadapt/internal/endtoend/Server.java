package io.kadapt.internal.endtoend;

import io.kadapt.internal.endtoend.Installation.Command;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A real service that .ci/real-services has installed, started on loopback for one suite. */
record Server(Command command) implements AutoCloseable {
  static final String HOST = "127.0.0.1";

  static Path installed(String path) {
    String folder = System.getProperty("kadapt.services");
    return Path.of(Objects.requireNonNull(folder, "run these tests with .ci/real-services"), path);
  }

  /** Returns once it listens on {@code port}. */
  static Server start(int port, Map<String, String> variables, List<String> words) {
    Command command = Installation.launch(words, variables);
    command.runUntil(() -> listens(port));
    return new Server(command);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static boolean listens(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> children = command.process().descendants().toList();
    command.process().destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}
