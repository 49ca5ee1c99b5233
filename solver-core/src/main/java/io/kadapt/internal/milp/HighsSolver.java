package io.kadapt.internal.milp;

import com.sun.jna.Pointer;
import io.kadapt.internal.numeric.Tolerances;
import java.lang.ref.Reference;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** HiGHS. Its answers are claims, and an LP's come with the multipliers to check them by. */
public final class HighsSolver implements MilpSolver {
  /**
   * With fewer rows an LP is not worth interrupting; with fewer columns, nor is a first heuristic.
   */
  private static final int SMALL = 1000;

  private static final ThreadLocal<Handles> HANDLES = ThreadLocal.withInitial(Handles::new);

  private static @Nullable HighsApi loaded;

  /** Loads the native code on first use. */
  private static synchronized HighsApi api() {
    if (loaded == null) {
      loaded = HighsApi.open();
    }
    return loaded;
  }

  @Override
  public MilpResult solve(Milp milp, double cutoff, Stop stop) {
    HighsApi api = api();
    if (milp.columns() == 0 || api.Highs_getSizeofHighsInt(null) != Integer.BYTES) {
      return new ScipSolver().solve(milp, cutoff, stop);
    }
    LibraryUse.noteCall("highs");
    // HiGHS's search can call an unbounded program optimal, so its relaxation is asked first. A
    // search with a node limit is a heuristic, whose bound nothing relies on.
    boolean suspect =
        !milp.linear() && milp.nodeLimit() == Integer.MAX_VALUE && milp.mayBeUnbounded();
    if (!suspect
        || new Run(api, milp.copy().relax(), stop).solve(Double.POSITIVE_INFINITY).outcome()
            != Outcome.UNBOUNDED) {
      MilpResult result = new Run(api, milp, stop).solve(cutoff);
      if (result.outcome() != Outcome.UNBOUNDED) {
        return result.below(cutoff);
      }
    }
    // A ray says nothing of feasibility.
    Outcome any = new Run(api, milp.withoutCosts(), stop).solve(Double.POSITIVE_INFINITY).outcome();
    return MilpResult.without(any == Outcome.OPTIMAL ? Outcome.UNBOUNDED : any);
  }

  /**
   * Destroying a handle also ends its thread's task scheduler, which crashes a search that is under
   * way on that thread. So the handles of the calls that a watcher makes outlive that search.
   */
  private static final class Handles {
    private final Deque<Pointer> spare = new ArrayDeque<>();
    private int inUse;

    Pointer take(HighsApi api) {
      inUse++;
      return spare.isEmpty() ? api.Highs_create() : spare.pop();
    }

    void giveBack(HighsApi api, Pointer highs) {
      spare.push(highs);
      if (--inUse > 0) {
        api.Highs_clear(highs);
      } else {
        spare.forEach(api::Highs_destroy);
        spare.clear();
      }
    }
  }

  private static final class Run {
    private final HighsApi api;
    private final Milp milp;
    private final Stop stop;
    private final Pointer highs;
    private final boolean linear;
    private double reported = Double.NEGATIVE_INFINITY;
    private boolean interrupted;
    private @Nullable Throwable failure;

    Run(HighsApi api, Milp milp, Stop stop) {
      this.api = api;
      this.milp = milp;
      this.stop = stop;
      highs = HANDLES.get().take(api);
      linear = milp.linear();
    }

    MilpResult solve(double cutoff) {
      HighsApi.Listener listener = (kind, message, out, in, user) -> hear(kind, out, in);
      try {
        set("output_flag", false);
        set("threads", 1);
        set("mip_rel_gap", 0);
        set("mip_abs_gap", Tolerances.FEASIBILITY);
        set("mip_feasibility_tolerance", Tolerances.FEASIBILITY);
        set("primal_feasibility_tolerance", Tolerances.FEASIBILITY);
        set("dual_feasibility_tolerance", Tolerances.FEASIBILITY);
        set("small_matrix_value", Tolerances.RATIO_TIE);
        set("time_limit", stop.secondsLeft());
        if (!milp.presolve()) {
          set("presolve", "off");
        }
        if (!linear && Double.isFinite(cutoff)) {
          set("objective_bound", cutoff);
        }
        if (milp.quick() || milp.columns() < SMALL) {
          set("mip_heuristic_run_feasibility_jump", false);
        }
        if (milp.quick()) {
          set("mip_max_nodes", milp.nodeLimit());
          set("mip_allow_restart", false);
          set("mip_pscost_minreliable", 1);
        }
        for (String heuristic : List.of("rins", "rens", "root_reduced_cost")) {
          set("mip_heuristic_run_" + heuristic, milp.subSearches());
        }
        if (!pass()) {
          return MilpResult.without(Outcome.DOUBT);
        }
        api.Highs_setCallback(highs, listener, null);
        if (!linear) {
          api.Highs_startCallback(highs, HighsApi.MIP_INTERRUPT);
          api.Highs_startCallback(highs, HighsApi.MIP_IMPROVING_SOLUTION);
        } else if (milp.rows() > SMALL) {
          api.Highs_startCallback(highs, HighsApi.SIMPLEX_INTERRUPT);
        }
        double[] hint = milp.hint();
        if (hint != null && !linear) {
          api.Highs_setSolution(highs, hint, null, null, null);
        }
        Milp.Basis basis = milp.basis;
        if (basis != null && linear && basis.columns().length == milp.columns()) {
          int[] rows = Arrays.copyOf(basis.rows(), milp.rows());
          Arrays.fill(rows, basis.rows().length, rows.length, HighsApi.BASIC);
          api.Highs_setBasis(highs, basis.columns(), rows);
        }
        api.Highs_run(highs);
        MilpResult result = read();
        milp.basis = linear && result.outcome() == Outcome.OPTIMAL ? basis() : null;
        if (failure instanceof RuntimeException e) {
          throw e;
        } else if (failure instanceof Error e) {
          throw e;
        }
        return result;
      } finally {
        HANDLES.get().giveBack(api, highs);
        Reference.reachabilityFence(listener);
      }
    }

    /**
     * An exception cannot pass through native code, so it ends the solve and is thrown after it.
     */
    private void hear(int kind, Pointer out, Pointer in) {
      try {
        Milp.Watcher watcher = milp.watcher();
        if (watcher != null && kind == HighsApi.MIP_IMPROVING_SOLUTION) {
          Pointer values = api.Highs_getCallbackDataOutItem(out, "mip_solution");
          watcher.point(milp.snapped(values.getDoubleArray(0, milp.columns())));
        } else if (watcher != null && kind == HighsApi.MIP_INTERRUPT) {
          double bound = api.Highs_getCallbackDataOutItem(out, "mip_dual_bound").getDouble(0);
          double best = api.Highs_getCallbackDataOutItem(out, "mip_primal_bound").getDouble(0);
          // A bound that has met the best point comes with the result, where it is checked.
          if (bound > reported && !Tolerances.meets(bound, best)) {
            reported = bound;
            watcher.bound(bound);
          }
        }
        interrupted = interrupted || (kind != HighsApi.MIP_IMPROVING_SOLUTION && stop.reached());
      } catch (RuntimeException | Error e) {
        failure = failure == null ? e : failure;
        interrupted = true;
      }
      if (kind != HighsApi.MIP_IMPROVING_SOLUTION) {
        in.setInt(0, interrupted ? 1 : 0);
      }
    }

    private void set(String option, Object value) {
      if (api.Highs_setStringOptionValue(highs, option, value.toString()) == HighsApi.ERROR) {
        throw new IllegalStateException("HiGHS refused its setting " + option);
      }
    }

    private Milp.Basis basis() {
      Milp.Basis basis = new Milp.Basis(new int[milp.columns()], new int[milp.rows()]);
      api.Highs_getBasis(highs, basis.columns(), basis.rows());
      return basis;
    }

    private boolean pass() {
      int n = milp.columns();
      int m = milp.rows();
      int entries = milp.start(m);
      return HighsApi.ERROR
          != api.Highs_passMip(
              highs,
              n,
              m,
              entries,
              HighsApi.ROW_WISE,
              HighsApi.MINIMISE,
              0,
              numbers(n, milp::cost),
              numbers(n, milp::lower),
              numbers(n, milp::upper),
              numbers(m, milp::rowLower),
              numbers(m, milp::rowUpper),
              IntStream.rangeClosed(0, m).map(milp::start).toArray(),
              IntStream.range(0, entries).map(milp::column).toArray(),
              numbers(entries, milp::value),
              linear ? null : IntStream.range(0, n).map(j -> milp.integer(j) ? 1 : 0).toArray());
    }

    private static double[] numbers(int count, IntToDoubleFunction value) {
      return IntStream.range(0, count).mapToDouble(value).toArray();
    }

    private MilpResult read() {
      Outcome outcome =
          switch (api.Highs_getModelStatus(highs)) {
            case HighsApi.OPTIMAL, HighsApi.EMPTY -> Outcome.OPTIMAL;
            case HighsApi.INFEASIBLE, HighsApi.OBJECTIVE_BOUND -> Outcome.NONE;
            case HighsApi.UNBOUNDED, HighsApi.UNBOUNDED_OR_INFEASIBLE ->
                milp.mayBeUnbounded() ? Outcome.UNBOUNDED : Outcome.NONE;
            case HighsApi.TIME_LIMIT, HighsApi.INTERRUPTED, HighsApi.SOLUTION_LIMIT ->
                Outcome.STOPPED;
            default -> Outcome.DOUBT;
          };
      double[] duals = new double[milp.rows()];
      int[] flag = {0};
      if (outcome == Outcome.NONE && linear) {
        api.Highs_getDualRay(highs, flag, duals);
        return MilpResult.refuted(duals);
      }
      if (outcome == Outcome.NONE || outcome == Outcome.UNBOUNDED) {
        return MilpResult.without(outcome);
      }
      double[] bound = {Double.NEGATIVE_INFINITY};
      if (!linear && outcome != Outcome.DOUBT) {
        api.Highs_getDoubleInfoValue(highs, "mip_dual_bound", bound);
      }
      // An interruption at an awkward moment leaves an unknown status.
      outcome = outcome == Outcome.DOUBT && interrupted ? Outcome.STOPPED : outcome;
      api.Highs_getIntInfoValue(highs, "primal_solution_status", flag);
      if (outcome != Outcome.OPTIMAL && flag[0] != HighsApi.FEASIBLE_SOLUTION) {
        return MilpResult.without(outcome).with(outcome, bound[0]);
      }
      double[] raw = new double[milp.columns()];
      api.Highs_getSolution(highs, raw, new double[raw.length], new double[duals.length], duals);
      double[] point = milp.snapped(raw);
      return new MilpResult(
          outcome,
          milp.objective(point),
          point,
          linear && outcome == Outcome.OPTIMAL ? milp.objective(raw) : bound[0],
          linear && outcome == Outcome.OPTIMAL ? duals : new double[0]);
    }
  }
}
