package io.kadapt.internal.method.proof;

import io.kadapt.internal.master.Catalogue;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.search.Solvers;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** Lists a first stage's policies, and hands them to a {@link CoverSearch}. */
final class CoverRefuter implements Refuter {
  private final Solvers solvers;
  private final Catalogue catalogue;
  private final int k;
  private final Incumbent incumbent;
  private final DoubleSupplier cutoff;
  private @Nullable CoverSearch search;

  /** The list was too long, and is not tried again until the cutoff is below this. */
  private double retryBelow = Double.POSITIVE_INFINITY;

  CoverRefuter(
      Solvers solvers, Catalogue catalogue, int k, Incumbent incumbent, DoubleSupplier cutoff) {
    this.solvers = solvers;
    this.catalogue = catalogue;
    this.k = k;
    this.incumbent = incumbent;
    this.cutoff = cutoff;
  }

  @Override
  public int firstStages() {
    return catalogue.firstStages();
  }

  @Override
  public Outcome refute(int firstStage, Slice slice) {
    if (search == null) {
      double limit = cutoff.getAsDouble();
      Catalogue.Policies policies =
          limit < retryBelow ? catalogue.policies(firstStage, limit) : null;
      if (policies == null) {
        retryBelow = limit < retryBelow ? limit - 0.01 * solvers.model().typicalCost() : retryBelow;
        return Outcome.STOPPED;
      }
      slice.charge(1000 + 100L * policies.steps().size());
      Coverage coverage = new Coverage(solvers.model(), policies, limit);
      search =
          new CoverSearch(solvers.model(), solvers.adversary(), incumbent, cutoff, coverage, k);
    }
    Outcome outcome = search.run(slice);
    search = outcome == Outcome.STOPPED ? search : null;
    return outcome;
  }

  @Override
  public void forget() {
    search = null;
  }
}
