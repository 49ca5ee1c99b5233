package io.kadapt.internal.cli;

import io.kadapt.internal.format.Text;
import io.kadapt.internal.solve.Advice;
import io.kadapt.model.InvalidInputException;
import java.io.PrintWriter;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;

/** What the module with the Spark jobs adds to the command line, where it is installed. */
public interface SparkSupport {
  static Optional<SparkSupport> find() {
    return ServiceLoader.load(SparkSupport.class, SparkSupport.class.getClassLoader()).findFirst();
  }

  /** By name. Each loads its classes only when it is asked for. */
  Map<String, Supplier<Callable<Integer>>> commands();

  /** Runs a command line that a launcher has wrapped for a cluster, and is empty for any other. */
  OptionalInt runWrapped(String[] args, PrintWriter out, PrintWriter err);

  /** A file on any of Hadoop's file systems. */
  Text read(String uri);

  /** The trained model in a folder on such a file system. */
  Advice model(String uri);

  /** Uses Hadoop's libraries, or refuses with this message if they are not on the class path. */
  static <T> T withHadoop(Function<SparkSupport, T> use, String refusal) {
    try {
      return find().map(use).orElseThrow(() -> new InvalidInputException(refusal));
    } catch (NoClassDefFoundError e) {
      throw new InvalidInputException(refusal, e);
    }
  }
}
