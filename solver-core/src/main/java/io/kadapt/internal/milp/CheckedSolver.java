package io.kadapt.internal.milp;

import io.kadapt.internal.numeric.Tolerances;

/**
 * Treats a library's answer as a claim. Its point is recomputed on the program's rows, and an LP's
 * bound or infeasibility from its multipliers. A mixed-integer optimum has no such certificate: it
 * is taken on trust if the library's dual bound meets it and the program is well scaled. Any other
 * claim, and every claim that there is no point below the cutoff, needs a second library to agree
 * or exact arithmetic to settle it.
 */
public final class CheckedSolver implements MilpSolver {
  /** Branchings on integer columns that a library leaves almost whole, beside a big-M. */
  private static final int MOST_SPLITS = 200;

  private final MilpSolver first;
  private final MilpSolver second;
  private final MilpSolver exact;

  public CheckedSolver(MilpSolver first, MilpSolver second) {
    this(first, second, new ExactMilpSolver());
  }

  CheckedSolver(MilpSolver first, MilpSolver second, MilpSolver exact) {
    this.first = first;
    this.second = second;
    this.exact = exact;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    if (milp.lazyRows() != null) {
      return Generation.solve(this, milp, cutoff, stop);
    }
    if (milp.quick()) {
      return Claims.checked(milp, first.solve(milp, cutoff, stop), first, cutoff, stop);
    }
    Milp.Watcher watcher = milp.watcher();
    Call call = new Call(milp, cutoff, stop);
    try {
      milp.watch(watcher == null ? null : call.filtered(watcher));
      MilpResult result = call.settle();
      // Work that was cut short says nothing about the numbers.
      return result.outcome() == Outcome.DOUBT && (call.cutShort || stop.reached())
          ? result.with(Outcome.STOPPED, result.bound())
          : result;
    } finally {
      milp.watch(watcher);
    }
  }

  /** The opinions on one program. */
  private final class Call {
    private final Milp milp;
    private final double cutoff;
    private final Stop stop;
    private final double spread;
    private final boolean wellScaled;
    private boolean cutShort;

    Call(Milp milp, double cutoff, Stop stop) {
      this.milp = milp;
      this.cutoff = cutoff;
      this.stop = stop;
      spread = milp.spread();
      wellScaled = spread < Tolerances.DOUBTFUL_SPREAD;
    }

    MilpResult settle() {
      MilpResult claim = opinion(first, milp);
      if (claim.outcome() == Outcome.STOPPED) {
        return wellScaled ? claim : claim.with(Outcome.STOPPED, Double.NEGATIVE_INFINITY);
      }
      if (stands(claim)) {
        return claim;
      }
      // Pruning by a cutoff is routine, and a second library confirms it sooner than exact
      // arithmetic does.
      boolean pruned = wellScaled && claim.outcome() == Outcome.NONE && Double.isFinite(cutoff);
      MilpResult settled = pruned ? MilpResult.without(Outcome.DOUBT) : exactly();
      if (proof(settled)) {
        return settled;
      }
      MilpResult both = withSecondOpinion(claim);
      settled = pruned && both.outcome() == Outcome.DOUBT ? exactly() : settled;
      return proof(settled) ? settled : both;
    }

    private MilpResult withSecondOpinion(MilpResult firstClaim) {
      MilpResult claim = firstClaim;
      MilpResult other = opinion(second, milp);
      if (Claims.refuted(other.bound(), claim.objective(), cutoff)) {
        other = other.with(Outcome.DOUBT, Double.NEGATIVE_INFINITY);
      }
      if (Claims.certified(milp, other, cutoff)
          || (claim.outcome() == Outcome.DOUBT && stands(other))
          || (claim.outcome() == Outcome.UNBOUNDED && other.outcome() == Outcome.UNBOUNDED)) {
        return other;
      }
      if ((claim.outcome() == Outcome.UNBOUNDED && PrimalRay.found(milp, timed(first), stop))
          || (other.outcome() == Outcome.UNBOUNDED && PrimalRay.found(milp, timed(second), stop))) {
        return MilpResult.without(Outcome.UNBOUNDED);
      }
      boolean askedAgain = failed(claim) || failed(other);
      if (failed(claim) && other.outcome() != Outcome.STOPPED) {
        claim = again(first, claim);
      } else if (failed(other)) {
        other = again(second, other);
      }
      for (MilpResult one : new MilpResult[] {claim, other}) {
        if (Claims.certified(milp, one, cutoff)) {
          return one;
        }
      }
      claim = new Splitting(timed(first), cutoff, stop).complete(milp, claim);
      other = new Splitting(timed(second), cutoff, stop).complete(milp, other);
      MilpResult both = joined(claim, other, cutoff);
      if (spread > Tolerances.WIDEST_SPREAD) {
        return both.with(unfinished(claim, other), Double.NEGATIVE_INFINITY);
      }
      if (both.outcome() != Outcome.DOUBT || askedAgain) {
        return both;
      }
      // The weaker bound is all that keeps the two apart, and presolve may be the cause.
      MilpResult retried =
          claim.bound() <= other.bound()
              ? joined(again(first, claim), other, cutoff)
              : joined(claim, again(second, other), cutoff);
      return proof(retried) ? retried : both;
    }

    /** A library's checked claim, with a better ray if the LP may be infeasible. */
    private MilpResult opinion(MilpSolver solver, Milp program) {
      MilpSolver library = timed(solver);
      MilpResult raw = library.solve(program, cutoff, stop);
      MilpResult claim = Claims.checked(program, raw, library, cutoff, stop);
      boolean needsRay =
          !claim.hasPoint()
              && milp.linear()
              && (claim.outcome() == Outcome.DOUBT
                  || (claim.multipliers().length > 0 && !Claims.certified(milp, claim, cutoff)));
      MilpResult refuted = needsRay ? DualRay.find(milp, library, stop) : claim;
      return refuted.outcome() == Outcome.NONE ? refuted : claim;
    }

    /** The library's opinion without its presolve, unless that loses a better point. */
    private MilpResult again(MilpSolver library, MilpResult earlier) {
      MilpResult claim = opinion(library, milp.withoutPresolve());
      return Tolerances.meets(earlier.objective(), claim.objective()) ? claim : earlier;
    }

    private MilpResult exactly() {
      return timed(exact).solve(milp, cutoff, stop);
    }

    /** Whether one library's word is enough. */
    private boolean stands(MilpResult claim) {
      return claim.multipliers().length > 0
          ? Claims.certified(milp, claim, cutoff)
          : wellScaled && claim.outcome() == Outcome.OPTIMAL;
    }

    /** The solver, with a note of whether it was ever stopped. */
    private MilpSolver timed(MilpSolver solver) {
      return (program, below, limit) -> {
        MilpResult result = solver.solve(program, below, limit);
        cutShort |= result.outcome() == Outcome.STOPPED;
        return result;
      };
    }

    /** Passes on only the bounds that one library may give: none that would end the proof. */
    Milp.Watcher filtered(Milp.Watcher watcher) {
      return Milp.Watcher.of(
          watcher::point,
          bound -> {
            if (wellScaled && Double.isFinite(bound) && !Tolerances.meets(bound, cutoff)) {
              watcher.bound(bound);
            }
          });
    }
  }

  private static boolean proof(MilpResult result) {
    return result.outcome() == Outcome.OPTIMAL || result.outcome() == Outcome.NONE;
  }

  private static boolean failed(MilpResult claim) {
    return claim.outcome() == Outcome.DOUBT && claim.bound() == Double.NEGATIVE_INFINITY;
  }

  /** The better point and the weaker bound, of two opinions or of two halves of a program. */
  private static MilpResult joined(MilpResult one, MilpResult other, double cutoff) {
    MilpResult best = one.objective() <= other.objective() ? one : other;
    double bound = Math.min(one.bound(), other.bound());
    if (!Tolerances.meets(bound, Math.min(cutoff, best.objective()))) {
      return best.with(unfinished(one, other), bound);
    }
    return new MilpResult(
        best.hasPoint() ? Outcome.OPTIMAL : Outcome.NONE, best.objective(), best.point());
  }

  private static Outcome unfinished(MilpResult one, MilpResult other) {
    return one.outcome() == Outcome.STOPPED || other.outcome() == Outcome.STOPPED
        ? Outcome.STOPPED
        : Outcome.DOUBT;
  }

  /** Branches, outside the library, on the integer columns whose rounding breaks a row. */
  private static final class Splitting {
    private final MilpSolver library;
    private final Stop stop;
    private double cutoff;
    private int splits;

    Splitting(MilpSolver library, double cutoff, Stop stop) {
      this.library = library;
      this.cutoff = cutoff;
      this.stop = stop;
    }

    MilpResult complete(Milp milp, MilpResult claim) {
      if (claim.outcome() != Outcome.DOUBT || Double.isInfinite(claim.bound())) {
        return claim;
      }
      MilpResult split = solve(milp);
      return split.objective() <= claim.objective() || split.outcome() == Outcome.OPTIMAL
          ? split
          : claim;
    }

    private MilpResult solve(Milp milp) {
      double asked = cutoff;
      MilpResult raw = library.solve(milp, asked, stop);
      MilpResult claim = Claims.checked(milp, raw, library, asked, stop);
      cutoff = Math.min(cutoff, claim.objective());
      int row =
          claim.outcome() == Outcome.DOUBT && Claims.wellFormed(milp, raw)
              ? RowCheck.missed(milp, raw.point())
              : -1;
      if (row < 0 || ++splits > MOST_SPLITS) {
        return claim;
      }
      int j = RowCheck.culprit(milp, row, milp::lower, milp::upper);
      if (j < 0) {
        return RowCheck.excludes(milp, row, milp::lower, milp::upper)
            ? MilpResult.without(Outcome.NONE)
            : claim;
      }
      double floor = Math.min(raw.point()[j], milp.upper(j) - 1);
      MilpResult above = solve(milp.copy().setBounds(j, floor + 1, milp.upper(j)));
      MilpResult below = solve(milp.copy().setBounds(j, milp.lower(j), floor));
      MilpResult halves = joined(above, below, cutoff);
      return joined(halves, claim.with(Outcome.DOUBT, Double.POSITIVE_INFINITY), asked);
    }
  }
}
