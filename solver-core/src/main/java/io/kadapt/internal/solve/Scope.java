package io.kadapt.internal.solve;

import io.kadapt.Options;
import io.kadapt.Recourse;

/** A class of plans: those with at most so many policies, of this recourse or a simpler one. */
record Scope(int policies, Recourse recourse) {
  Scope {
    // With a policy for every scenario, the recourse makes no difference.
    recourse = policies == Options.ANY ? Recourse.AFFINE : recourse;
  }

  /** Whether each plan of {@code other} is one of this class. A bound on this then holds for it. */
  boolean includes(Scope other) {
    return policies >= other.policies
        && (recourse == Recourse.AFFINE || other.recourse == Recourse.CONSTANT);
  }
}
