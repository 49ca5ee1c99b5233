package io.kadapt.internal.method.proof;

import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.search.Slice;

/** Shows that a first stage cannot beat the cutoff, improving the incumbent until that is so. */
interface Refuter {
  int firstStages();

  /**
   * Returns NONE once it is shown; DOUBT to give up for good; STOPPED to be asked about the same
   * first stage again, and carry on.
   */
  Outcome refute(int firstStage, Slice slice);

  /** Abandons the first stage in progress. */
  void forget();
}
