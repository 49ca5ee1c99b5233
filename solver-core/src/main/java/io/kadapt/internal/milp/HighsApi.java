package io.kadapt.internal.milp;

import com.sun.jna.Callback;
import com.sun.jna.Library;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The C interface of the HiGHS that OR-Tools ships. OR-Tools' own binding cannot interrupt it, and
 * loses its point and its bound at a time limit.
 */
interface HighsApi extends Library {
  // Model statuses.
  int EMPTY = 6;
  int OPTIMAL = 7;
  int INFEASIBLE = 8;
  int UNBOUNDED_OR_INFEASIBLE = 9;
  int UNBOUNDED = 10;
  int OBJECTIVE_BOUND = 11;
  int TIME_LIMIT = 13;
  int SOLUTION_LIMIT = 16;
  int INTERRUPTED = 17;

  // Kinds of callback.
  int SIMPLEX_INTERRUPT = 1;
  int MIP_IMPROVING_SOLUTION = 4;
  int MIP_INTERRUPT = 6;

  int FEASIBLE_SOLUTION = 2;
  int BASIC = 1;
  int ROW_WISE = 2;
  int MINIMISE = 1;
  int ERROR = -1;

  /** Writing 1 to the first int of {@code in} interrupts the solve. */
  interface Listener extends Callback {
    void invoke(int kind, Pointer message, Pointer out, Pointer in, Pointer user);
  }

  static HighsApi open() {
    String file =
        Platform.isWindows()
            ? "highs.dll"
            : Platform.isMac() ? "libhighs.1.dylib" : "libhighs.so.1";
    return NativeCode.open(HighsApi.class, List.of(file));
  }

  int Highs_getSizeofHighsInt(@Nullable Pointer highs);

  Pointer Highs_create();

  void Highs_destroy(Pointer highs);

  int Highs_clear(Pointer highs);

  int Highs_setStringOptionValue(Pointer highs, String option, String value);

  int Highs_passMip(
      Pointer highs,
      int columns,
      int rows,
      int entries,
      int format,
      int sense,
      double offset,
      double[] cost,
      double[] lower,
      double[] upper,
      double[] rowLower,
      double[] rowUpper,
      int[] start,
      int[] index,
      double[] value,
      int @Nullable [] integrality);

  int Highs_setSolution(
      Pointer highs,
      double[] point,
      double @Nullable [] activity,
      double @Nullable [] reducedCost,
      double @Nullable [] dual);

  int Highs_setCallback(Pointer highs, Listener listener, @Nullable Pointer user);

  int Highs_startCallback(Pointer highs, int kind);

  Pointer Highs_getCallbackDataOutItem(Pointer out, String item);

  int Highs_setBasis(Pointer highs, int[] columns, int[] rows);

  int Highs_getBasis(Pointer highs, int[] columns, int[] rows);

  int Highs_run(Pointer highs);

  int Highs_getModelStatus(Pointer highs);

  int Highs_getIntInfoValue(Pointer highs, String item, int[] value);

  int Highs_getDoubleInfoValue(Pointer highs, String item, double[] value);

  int Highs_getSolution(
      Pointer highs, double[] point, double[] reducedCost, double[] activity, double[] dual);

  int Highs_getDualRay(Pointer highs, int[] found, double[] ray);
}
