package io.kadapt.internal.solve;

import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Lane;
import io.kadapt.internal.method.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * One row of the {@link MethodTable}.
 *
 * @param name for reports, seeds and a trained model's record
 * @param lanes each with the searches in which the method is in it
 * @param onEachThread whether every thread runs a copy, or only one thread runs it
 */
public record MethodRow(
    String name,
    Class<? extends Method> type,
    Function<MethodBoard, ? extends Method> create,
    Reads reads,
    Map<Lane, Predicate<Traits>> lanes,
    Predicate<Traits> suits,
    Set<Need> needs,
    boolean onEachThread) {

  /** What a method reaches besides the {@code Uncertainty}. It runs only where that exists. */
  public enum Reads {
    NOTHING_MORE,
    /** The rows of a polyhedron or an ellipsoid, by duality or through the adversary. */
    REGION,
    TABLE;

    boolean exists(Traits traits) {
      return switch (this) {
        case NOTHING_MORE -> traits.wholePlans();
        case REGION -> !traits.table();
        case TABLE -> traits.table();
      };
    }
  }

  /** What a method waits for. */
  public enum Need {
    PLAN,
    ONE_POLICY_PROGRAM,
    RELAXATION,
    BROKEN_START,
    PREDICTION;

    boolean met(Board board) {
      return switch (this) {
        case PLAN -> board.incumbent().best() != null;
        case ONE_POLICY_PROGRAM -> board.shared().onePolicyProgram.filled();
        case RELAXATION -> board.shared().relaxation.filled();
        case BROKEN_START -> board.shared().brokenStart.filled();
        case PREDICTION -> board.shared().predictedUse.filled();
      };
    }
  }

  /** A method that suits every search and needs nothing. */
  public static <M extends Method> MethodRow of(
      String name, Class<M> type, Function<MethodBoard, M> create, Reads reads, Lane... lanes) {
    return new MethodRow(name, type, create, reads, Map.of(), traits -> true, Set.of(), false)
        .in(lanes);
  }

  MethodRow suiting(Predicate<Traits> these) {
    return new MethodRow(name, type, create, reads, lanes, these, needs, onEachThread);
  }

  MethodRow needing(Need... these) {
    return new MethodRow(name, type, create, reads, lanes, suits, Set.of(these), onEachThread);
  }

  MethodRow everywhere() {
    return new MethodRow(name, type, create, reads, lanes, suits, needs, true);
  }

  MethodRow in(Lane... these) {
    return new MethodRow(name, type, create, reads, Map.of(), suits, needs, onEachThread)
        .alsoIf(traits -> true, these);
  }

  MethodRow alsoIf(Predicate<Traits> condition, Lane... these) {
    Map<Lane, Predicate<Traits>> more = new HashMap<>(lanes);
    Arrays.stream(these).forEach(lane -> more.put(lane, condition));
    return new MethodRow(name, type, create, reads, Map.copyOf(more), suits, needs, onEachThread);
  }

  /** With just the lanes that it has in one search. */
  MethodRow placed(Traits traits) {
    return in(
        lanes.keySet().stream()
            .filter(lane -> lanes.getOrDefault(lane, t -> false).test(traits))
            .toArray(Lane[]::new));
  }
}
