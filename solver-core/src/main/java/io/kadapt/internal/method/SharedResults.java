package io.kadapt.internal.method;

import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RelaxedPolicy;
import io.kadapt.internal.model.Scenario;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** What is computed once for a model, and serves every method and every K. Safe on any thread. */
public final class SharedResults {
  /** A result that one method produces, and that the table lets others wait for. */
  public static final class Slot<T> {
    private volatile @Nullable T value;

    public void set(T result) {
      value = result;
    }

    public boolean filled() {
      return value != null;
    }

    /** For a method that the table has made to wait for it. */
    public T get() {
      return Objects.requireNonNull(value);
    }

    public Optional<T> find() {
      return Optional.ofNullable(value);
    }
  }

  /**
   * The LP relaxation of that program.
   *
   * @param cost +∞ if it has no solution
   * @param lp its values and reduced costs, if it has any
   * @param scenario the one that it finds hardest
   */
  public record Relaxed(double cost, @Nullable RelaxedPolicy lp, double @Nullable [] scenario) {}

  /**
   * A scenario of the master for unlimited policies, and whether its policy must be whole there.
   */
  public record MasterScenario(Scenario scenario, boolean whole) {}

  /** Those found so far, from which the search for the next K goes on. */
  public final List<MasterScenario> masterScenarios = new CopyOnWriteArrayList<>();

  /** To be copied before it is changed or solved. */
  public final Slot<Program> onePolicyProgram = new Slot<>();

  public final Slot<Relaxed> relaxation = new Slot<>();

  /** By variable, those of the relaxation with its implied bounds, where it lacked some. */
  public final Slot<double[]> tightReducedCosts = new Slot<>();

  /** The one-policy program's optimum. Searching that program further is idle. */
  public final Slot<Double> onePolicyOptimum = new Slot<>();

  /** By variable, from a trained model: 0 if no good policy will use it, and 1 if all will. */
  public final Slot<double[]> predictedUse = new Slot<>();

  /** A point of the user's start or of a past plan, which is not robust. */
  public final Slot<double[]> brokenStart = new Slot<>();

  /** How long the latest good plan took to verify. The last check does that again, and more. */
  public final Slot<Long> verifyingNanos = new Slot<>();

  /**
   * The relaxation's, if it is solved yet. Those near zero mark the variables that good plans use.
   */
  public double @Nullable [] reducedCosts() {
    return tightReducedCosts
        .find()
        .or(() -> relaxation.find().map(Relaxed::lp).map(RelaxedPolicy::reducedCosts))
        .orElse(null);
  }
}
