package io.kadapt.internal.format;

import io.kadapt.Replanned;
import io.kadapt.Simulation;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** The answers of {@code simulate} and {@code choose --replan} as JSON. */
public final class SimulationJson {
  private SimulationJson() {}

  /** An array with an object for each solution. */
  public static String write(List<String> solutions, List<Simulation> simulations) {
    return JsonOutput.document(
        IntStream.range(0, solutions.size())
            .mapToObj(i -> json(solutions.get(i), simulations.get(i)))
            .toList());
  }

  private static JsonOutput json(String solution, Simulation simulation) {
    return new JsonOutput()
        .text("solution", solution)
        .number("scenarios", simulation.rows().size())
        .number("served", simulation.served())
        .number("servedShare", simulation.servedShare())
        .number("mean", simulation.mean())
        .number("median", simulation.median())
        .number("p95", simulation.p95())
        .number("worst", simulation.worst())
        .numbers("policyShares", simulation.policyShares());
  }

  /** With the members of any other choice, so that one script reads both. */
  public static String write(Replanned replanned, OptionalInt policy) {
    return new JsonOutput()
        .number("policy", policy.isPresent() ? policy.getAsInt() : Double.NaN)
        .number("objective", replanned.objective())
        .flag("insideSet", replanned.insideSet())
        .object("values", JsonOutput.of(replanned.values()))
        .text("status", SolutionJson.label(replanned.status()))
        .document();
  }
}
