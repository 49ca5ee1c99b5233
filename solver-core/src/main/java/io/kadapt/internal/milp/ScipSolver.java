package io.kadapt.internal.milp;

import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import io.kadapt.internal.numeric.Tolerances;
import java.lang.ref.Reference;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * SCIP. It needs no licence, and its native code loads on first use. The {@link Stop} is asked only
 * on the calling thread, so a stop that blocks suspends the search, which then goes on where it
 * was.
 */
public final class ScipSolver implements MilpSolver {
  /** Up to here, presolve and cuts take longer than the search that they save. */
  private static final int SMALL_COLUMNS = 500;

  private static final long EVENTS =
      ScipApi.PRESOLVE_ROUND
          | ScipApi.NODE_FOCUSED
          | ScipApi.FIRST_LP_SOLVED
          | ScipApi.LP_SOLVED
          | ScipApi.BEST_SOLUTION_FOUND
          | ScipApi.CUT_FOUND;

  /** The heuristics that solve programs of their own, during which no event arrives. */
  private static final List<String> SUB_SEARCHES =
      List.of("alns", "crossover", "gins", "rens", "rins");

  private static @Nullable ScipApi loaded;

  private static synchronized ScipApi api() {
    if (loaded == null) {
      loaded = ScipApi.open();
    }
    return loaded;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    LibraryUse.noteCall("scip");
    MilpResult result = run(milp, cutoff, stop);
    if (result.outcome() != Outcome.UNBOUNDED) {
      return result.below(cutoff);
    }
    // A ray says nothing of feasibility.
    Outcome any = run(milp.withoutCosts(), Double.POSITIVE_INFINITY, stop).outcome();
    return MilpResult.without(any == Outcome.OPTIMAL ? Outcome.UNBOUNDED : any);
  }

  /**
   * SCIP's LP solver sometimes gives up at the tight tolerance. Callers check the points anyway.
   */
  private static MilpResult run(Milp milp, double cutoff, Stop stop) {
    MilpResult tight = new Run(api(), milp, cutoff, stop).solve(Tolerances.FEASIBILITY);
    return tight.outcome() == Outcome.DOUBT
        ? new Run(api(), milp, cutoff, stop).solve(Tolerances.LOOSE_FEASIBILITY)
        : tight;
  }

  private static final class Run {
    private final ScipApi api;
    private final Milp milp;
    private final double cutoff;
    private final Stop stop;
    private final PointerByReference handle = new PointerByReference();
    private final Pointer scip;

    /** The addresses of SCIP's variables. OR-Tools has builds only for 64 bits. */
    private final long[] columns;

    private double reported = Double.NEGATIVE_INFINITY;
    private boolean interrupted;
    private @Nullable Throwable failure;

    Run(ScipApi api, Milp milp, double cutoff, Stop stop) {
      this.api = api;
      this.milp = milp;
      this.cutoff = cutoff;
      this.stop = stop;
      columns = new long[milp.columns()];
      require(api.SCIPcreate(handle), "to start");
      scip = handle.getValue();
    }

    MilpResult solve(double tolerance) {
      ScipApi.Listener listener = (solver, handler, event, data) -> hear(event);
      try {
        configure(tolerance);
        PointerByReference handler = new PointerByReference();
        require(
            api.SCIPincludeEventhdlrBasic(scip, handler, "kadapt", "", listener, null),
            "a listener");
        if (!(passColumns() && passRows() && passHint() && ok(api.SCIPtransformProb(scip)))) {
          return MilpResult.without(interrupted ? Outcome.STOPPED : Outcome.DOUBT);
        }
        require(api.SCIPcatchEvent(scip, EVENTS, handler.getValue(), null, null), "its events");
        set("limits/time", stop.secondsLeft());
        boolean ended = ok(api.SCIPsolve(scip));
        if (failure instanceof RuntimeException e) {
          throw e;
        } else if (failure instanceof Error e) {
          throw e;
        }
        return ended ? read() : MilpResult.without(interrupted ? Outcome.STOPPED : Outcome.DOUBT);
      } finally {
        api.SCIPfree(handle);
        Reference.reachabilityFence(listener);
      }
    }

    private void configure(double tolerance) {
      api.SCIPsetMessagehdlrQuiet(scip, 1);
      require(api.SCIPincludeDefaultPlugins(scip), "its plugins");
      require(api.SCIPcreateProbBasic(scip, "program"), "a program");
      require(api.SCIPsetBoolParam(scip, "misc/catchctrlc", 0), "to leave Ctrl-C alone");
      set("display/verblevel", 0);
      set("numerics/feastol", tolerance);
      boolean small = milp.columns() <= SMALL_COLUMNS;
      if (small || !milp.presolve()) {
        set("presolving/maxrounds", 0);
        set("presolving/maxrestarts", 0);
      }
      if (small) {
        set("separating/maxrounds", 0);
        set("separating/maxroundsroot", 0);
      }
      if (!milp.subSearches()) {
        SUB_SEARCHES.forEach(name -> set("heuristics/" + name + "/freq", -1));
      }
      if (milp.quick()) {
        require(api.SCIPsetLongintParam(scip, "limits/totalnodes", milp.nodeLimit()), "a limit");
      }
    }

    private boolean passColumns() {
      PointerByReference made = new PointerByReference();
      for (int j = 0; j < columns.length; j++) {
        int kind = milp.integer(j) ? ScipApi.INTEGER : ScipApi.CONTINUOUS;
        double lower = finite(milp.lower(j));
        double upper = finite(milp.upper(j));
        if (!ok(api.SCIPcreateVarBasic(scip, made, null, lower, upper, milp.cost(j), kind))) {
          return false;
        }
        columns[j] = Pointer.nativeValue(made.getValue());
        boolean added = ok(api.SCIPaddVar(scip, made.getValue()));
        api.SCIPreleaseVar(scip, made);
        if (!added) {
          return false;
        }
      }
      return cutoff == Double.POSITIVE_INFINITY || ok(api.SCIPsetObjlimit(scip, finite(cutoff)));
    }

    private boolean passRows() {
      PointerByReference made = new PointerByReference();
      for (int i = 0; i < milp.rows(); i++) {
        int from = milp.start(i);
        int to = milp.start(i + 1);
        interrupted = i % 256 == 0 && stop.reached();
        if (interrupted
            || !ok(
                api.SCIPcreateConsBasicLinear(
                    scip,
                    made,
                    "r" + i,
                    to - from,
                    IntStream.range(from, to).mapToLong(e -> columns[milp.column(e)]).toArray(),
                    IntStream.range(from, to).mapToDouble(milp::value).toArray(),
                    finite(milp.rowLower(i)),
                    finite(milp.rowUpper(i))))) {
          return false;
        }
        boolean added = ok(api.SCIPaddCons(scip, made.getValue()));
        api.SCIPreleaseCons(scip, made);
        if (!added) {
          return false;
        }
      }
      return true;
    }

    private boolean passHint() {
      double[] hint = milp.hint();
      if (hint == null || milp.linear()) {
        return true;
      }
      PointerByReference start = new PointerByReference();
      require(api.SCIPcreatePartialSol(scip, start, null), "a start");
      for (int j = 0; j < hint.length; j++) {
        if (milp.integer(j)) {
          api.SCIPsetSolVal(scip, start.getValue(), new Pointer(columns[j]), hint[j]);
        }
      }
      return ok(api.SCIPaddSolFree(scip, start, new int[1]));
    }

    /**
     * An exception cannot pass through native code, so it ends the solve and is thrown after it.
     */
    private int hear(Pointer event) {
      try {
        Milp.Watcher watcher = milp.watcher();
        if (watcher != null && failure == null) {
          report(watcher, api.SCIPeventGetType(event));
        }
        interrupted = interrupted || stop.reached();
      } catch (RuntimeException | Error e) {
        failure = e;
        interrupted = true;
      }
      if (interrupted) {
        api.SCIPinterruptSolve(scip);
      }
      return ScipApi.OKAY;
    }

    private void report(Milp.Watcher watcher, long kind) {
      if (kind == ScipApi.BEST_SOLUTION_FOUND) {
        double[] raw = bestPoint();
        if (raw != null) {
          watcher.point(milp.snapped(raw));
        }
      } else if (kind == ScipApi.NODE_FOCUSED || kind == ScipApi.LP_SOLVED) {
        double bound = dualBound();
        // A bound that has met the best point comes with the result, where it is checked.
        if (bound > reported && !Tolerances.meets(bound, api.SCIPgetPrimalbound(scip))) {
          reported = bound;
          watcher.bound(bound);
        }
      }
    }

    private MilpResult read() {
      Outcome outcome =
          switch (api.SCIPgetStatus(scip)) {
            case ScipApi.OPTIMAL -> Outcome.OPTIMAL;
            case ScipApi.INFEASIBLE -> Outcome.NONE;
            case ScipApi.UNBOUNDED, ScipApi.INFEASIBLE_OR_UNBOUNDED ->
                milp.mayBeUnbounded() ? Outcome.UNBOUNDED : Outcome.NONE;
            case ScipApi.INTERRUPTED, ScipApi.TOTAL_NODE_LIMIT, ScipApi.TIME_LIMIT ->
                Outcome.STOPPED;
            default -> Outcome.DOUBT;
          };
      if (outcome == Outcome.NONE || outcome == Outcome.UNBOUNDED) {
        return MilpResult.without(outcome);
      }
      double bound = outcome == Outcome.DOUBT ? Double.NEGATIVE_INFINITY : dualBound();
      double[] raw = bestPoint();
      if (raw == null) {
        Outcome open = outcome == Outcome.OPTIMAL ? Outcome.DOUBT : outcome;
        return MilpResult.without(open).with(open, bound);
      }
      double[] point = milp.snapped(raw);
      return new MilpResult(outcome, milp.objective(point), point).with(outcome, bound);
    }

    private double dualBound() {
      double bound = api.SCIPgetDualbound(scip);
      return Math.abs(bound) < ScipApi.INFINITY ? bound : Double.NEGATIVE_INFINITY;
    }

    private double @Nullable [] bestPoint() {
      Pointer best = api.SCIPgetBestSol(scip);
      double[] raw = new double[columns.length];
      return best != null && ok(api.SCIPgetSolVals(scip, best, raw.length, columns, raw))
          ? raw
          : null;
    }

    private void set(String name, int value) {
      require(api.SCIPsetIntParam(scip, name, value), name);
    }

    private void set(String name, double value) {
      require(api.SCIPsetRealParam(scip, name, value), name);
    }

    private static double finite(double value) {
      return Math.max(-ScipApi.INFINITY, Math.min(ScipApi.INFINITY, value));
    }

    private static boolean ok(int code) {
      return code == ScipApi.OKAY;
    }

    private static void require(int code, String what) {
      if (!ok(code)) {
        throw new IllegalStateException("SCIP refused " + what + ", with code " + code);
      }
    }
  }
}
