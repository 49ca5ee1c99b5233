package io.kadapt.internal.milp;

import com.sun.jna.Callback;
import com.sun.jna.Library;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The C interface of the SCIP that OR-Tools ships. OR-Tools' own binding has no callback, so a
 * search could not be suspended or watched. The constants are those of SCIP 10.0: other versions
 * number them differently, and have other file names.
 */
interface ScipApi extends Library {
  int OKAY = 1;
  double INFINITY = 1e20;

  // Kinds of variable.
  int INTEGER = 1;
  int CONTINUOUS = 3;

  // Statuses.
  int OPTIMAL = 1;
  int INFEASIBLE = 2;
  int UNBOUNDED = 3;
  int INFEASIBLE_OR_UNBOUNDED = 4;
  int INTERRUPTED = 10;
  int TOTAL_NODE_LIMIT = 21;
  int TIME_LIMIT = 23;

  // Kinds of event.
  long PRESOLVE_ROUND = 1L << 18;
  long NODE_FOCUSED = 1L << 19;
  long FIRST_LP_SOLVED = 1L << 25;
  long LP_SOLVED = 1L << 26;
  long BEST_SOLUTION_FOUND = 1L << 28;
  long CUT_FOUND = 1L << 29;

  /** Runs on the solving thread, and returns {@link #OKAY}. */
  interface Listener extends Callback {
    int invoke(Pointer scip, Pointer handler, Pointer event, Pointer data);
  }

  static ScipApi open() {
    ScipApi api =
        NativeCode.open(
            ScipApi.class,
            Platform.isWindows()
                ? List.of("libscip.dll", "zlib1.dll")
                : Platform.isMac()
                    ? List.of("libscip.10.0.dylib", "libz.1.dylib")
                    : List.of("libscip.so.10.0", "libz.so.1"));
    if (!Boolean.getBoolean(NativeCode.VERBOSE_PROPERTY)) {
      // SCIP prints even the errors from which it recovers. The others come as return codes.
      api.SCIPmessageSetErrorPrinting(null, null);
    }
    return api;
  }

  void SCIPmessageSetErrorPrinting(@Nullable Pointer printer, @Nullable Pointer data);

  int SCIPcreate(PointerByReference scip);

  int SCIPfree(PointerByReference scip);

  void SCIPsetMessagehdlrQuiet(Pointer scip, int quiet);

  int SCIPincludeDefaultPlugins(Pointer scip);

  int SCIPsetBoolParam(Pointer scip, String name, int value);

  int SCIPsetIntParam(Pointer scip, String name, int value);

  int SCIPsetLongintParam(Pointer scip, String name, long value);

  int SCIPsetRealParam(Pointer scip, String name, double value);

  int SCIPcreateProbBasic(Pointer scip, String name);

  int SCIPcreateVarBasic(
      Pointer scip,
      PointerByReference variable,
      @Nullable String name,
      double lower,
      double upper,
      double cost,
      int kind);

  int SCIPaddVar(Pointer scip, Pointer variable);

  int SCIPreleaseVar(Pointer scip, PointerByReference variable);

  int SCIPcreateConsBasicLinear(
      Pointer scip,
      PointerByReference row,
      String name,
      int entries,
      long[] variables,
      double[] values,
      double lower,
      double upper);

  int SCIPaddCons(Pointer scip, Pointer row);

  int SCIPreleaseCons(Pointer scip, PointerByReference row);

  int SCIPsetObjlimit(Pointer scip, double cutoff);

  int SCIPcreatePartialSol(Pointer scip, PointerByReference solution, @Nullable Pointer heuristic);

  int SCIPsetSolVal(Pointer scip, Pointer solution, Pointer variable, double value);

  int SCIPaddSolFree(Pointer scip, PointerByReference solution, int[] stored);

  int SCIPincludeEventhdlrBasic(
      Pointer scip,
      PointerByReference handler,
      String name,
      String description,
      Listener listener,
      @Nullable Pointer data);

  int SCIPtransformProb(Pointer scip);

  int SCIPcatchEvent(
      Pointer scip, long kinds, Pointer handler, @Nullable Pointer data, int @Nullable [] position);

  long SCIPeventGetType(Pointer event);

  int SCIPsolve(Pointer scip);

  int SCIPinterruptSolve(Pointer scip);

  int SCIPgetStatus(Pointer scip);

  double SCIPgetDualbound(Pointer scip);

  double SCIPgetPrimalbound(Pointer scip);

  @Nullable Pointer SCIPgetBestSol(Pointer scip);

  int SCIPgetSolVals(Pointer scip, Pointer solution, int count, long[] variables, double[] values);
}
