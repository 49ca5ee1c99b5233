package io.kadapt.internal.milp;

/**
 * Good points soon, and seldom a proof: the kernel for a while, or else a library's first nodes.
 */
public final class QuickSolver implements MilpSolver {
  private static final int LIBRARY_NODES = 60;

  private final long kernelWork;
  private final DenseMilpSolver kernel;
  private final MilpSolver library;

  /**
   * Without any {@code kernelWork}, every program goes to the library.
   *
   * @param mostWork what the kernel may do for as long as it has no point near its bound
   */
  public QuickSolver(long kernelWork, long mostWork, MilpSolver library) {
    kernel = new DenseMilpSolver(kernelWork);
    kernel.limitWorkWhileFar(mostWork);
    this.library = library;
    this.kernelWork = kernelWork;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    if (milp.lazyRows() != null) {
      return Generation.solve(this, milp, cutoff, stop);
    }
    if (kernelWork > 0) {
      MilpResult result = kernel.solve(milp, cutoff, stop);
      if (result.outcome() != Outcome.DOUBT || result.hasPoint()) {
        return result;
      }
    }
    return library.solve(milp.linear() ? milp : milp.limitNodes(LIBRARY_NODES), cutoff, stop);
  }
}
