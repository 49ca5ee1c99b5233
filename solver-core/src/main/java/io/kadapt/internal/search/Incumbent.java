package io.kadapt.internal.search;

import io.kadapt.Options;
import io.kadapt.internal.numeric.Tolerances;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The best robust plan so far, shared by every thread of a solve. */
public final class Incumbent {
  /**
   * Policies, their exact worst case, and a scenario that attains it. Never changed.
   *
   * @param replanned whether only the points' first stage counts, and the second is chosen afresh
   *     in each scenario
   */
  public record Verified(
      double[][] points, double worstCase, double[] scenario, boolean replanned) {
    public Verified(double[][] points, double worstCase, double[] scenario) {
      this(points, worstCase, scenario, false);
    }

    /** The least K that allows it. */
    public int policies() {
      return replanned
          ? Options.ANY
          : (int) Arrays.stream(points).map(DoubleBuffer::wrap).distinct().count();
    }
  }

  /** Hears that a plan has lowered the best objective. */
  public interface Credit {
    void improved(double before, double after);
  }

  private static final class Shared {

    volatile @Nullable Verified best;
  }

  private final Shared shared;
  private final Consumer<Verified> improved;
  private final Credit credit;

  /** {@code improved} hears each new best plan, in order. */
  public Incumbent(Consumer<Verified> improved) {
    this(new Shared(), improved, (before, after) -> {});
  }

  private Incumbent(Shared shared, Consumer<Verified> improved, Credit credit) {
    this.shared = shared;
    this.improved = improved;
    this.credit = credit;
  }

  /** The same incumbent, for one method whose own improvements are told to {@code own}. */
  public Incumbent crediting(Credit own) {
    return new Incumbent(shared, improved, own);
  }

  public void offer(Verified plan) {
    synchronized (shared) {
      double before = objective();
      if (plan.worstCase() < before - Tolerances.LEAST_GAIN * Math.abs(plan.worstCase())) {
        shared.best = plan;
        improved.accept(plan);
        credit.improved(before, plan.worstCase());
      }
    }
  }

  /** Offers a node's plan if it is robust. */
  public void offer(Node node) {
    if (node.kind() == Node.Kind.ROBUST) {
      offer(new Verified(node.points(), node.worstCase(), node.scenario().values()));
    }
  }

  public @Nullable Verified best() {
    return shared.best;
  }

  /** +∞ until there is a plan. */
  public double objective() {
    Verified plan = shared.best;
    return plan == null ? Double.POSITIVE_INFINITY : plan.worstCase();
  }
}
