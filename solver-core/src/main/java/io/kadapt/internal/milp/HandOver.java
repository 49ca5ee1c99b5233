package io.kadapt.internal.milp;

/** The dense kernel first; then exact arithmetic if it doubts the numbers, and last a library. */
public final class HandOver implements MilpSolver {
  /** About half a second, after which a library's cuts and presolve tend to pay. */
  private static final long KERNEL_WORK = 1_500_000_000L;

  /** About 20 ms. */
  private static final long BRIEF_WORK = 60_000_000;

  private final DenseMilpSolver kernel;
  private final MilpSolver library;
  private final boolean exactFirst;

  public HandOver(MilpSolver library) {
    this(library, KERNEL_WORK, true);
  }

  /**
   * For programs of any size. The kernel gets just enough to spare small ones a library's loading.
   */
  public static HandOver brief(MilpSolver library) {
    return new HandOver(library, BRIEF_WORK, false);
  }

  private HandOver(MilpSolver library, long kernelWork, boolean exactFirst) {
    this.exactFirst = exactFirst;
    kernel = new DenseMilpSolver(kernelWork);
    this.library = library;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    if (milp.lazyRows() != null) {
      return Generation.solve(this, milp, cutoff, stop);
    }
    if (milp.basis != null && milp.linear() && !exactFirst) {
      return library.solve(milp, cutoff, stop);
    }
    MilpResult result = kernel.solve(milp, cutoff, stop);
    Milp.Watcher watcher = milp.watcher();
    if (result.outcome() == Outcome.DOUBT && result.hasPoint() && watcher != null) {
      watcher.point(result.point());
    }
    if (result.outcome() == Outcome.DOUBT && result.hasPoint() && stop.reached()) {
      return result.with(Outcome.STOPPED, result.bound());
    }
    if (result.outcome() == Outcome.DOUBT && exactFirst && !kernel.exhausted()) {
      result = new ExactMilpSolver().solve(milp, cutoff, stop);
    }
    return result.outcome() == Outcome.DOUBT ? library.solve(milp, cutoff, stop) : result;
  }
}
