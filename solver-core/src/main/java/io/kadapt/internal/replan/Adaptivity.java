package io.kadapt.internal.replan;

import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Model;

/** The classes of problems in which the worst case with unlimited policies can be found exactly. */
public enum Adaptivity {
  /**
   * Continuous recourse, and no uncertain coefficient on it. The cost is convex in the scenario.
   */
  CONVEX,
  /** Any recourse, over a finite set. */
  FINITE_SET,
  /** Any recourse, where only costs are uncertain. */
  COSTS_ALONE,
  /** Elsewhere no list of policies or of scenarios need ever be enough. */
  OPEN;

  public static Adaptivity of(Model model) {
    if (!model.hasIntegers(model.firstStage())
        && fixedRecourse(model)
        && !(curved(model) && model.hasUncertainRows())) {
      return CONVEX;
    }
    return model.set().finite() ? FINITE_SET : model.hasUncertainRows() ? OPEN : COSTS_ALONE;
  }

  /** A convex cost is highest at a vertex, of which an ellipsoid has no finite list. */
  private static boolean curved(Model model) {
    return !model.set().region().balls().isEmpty();
  }

  private static boolean fixedRecourse(Model model) {
    for (int r = 0; r < model.robustRows(); r++) {
      Form form = model.robustRow(r).form();
      for (int e = 1; e < form.entries(); e++) {
        if (form.variable(e) >= model.firstStage()
            && !model.fixed(form.variable(e))
            && !form.certain(e)) {
          return false;
        }
      }
    }
    return true;
  }

  /** A sentence on why a model is {@link #OPEN}. */
  public static String obstacle(Model model) {
    return "With unlimited policies, no method is sure to settle continuous parameters in the rows together with "
        + (model.hasIntegers(model.firstStage())
            ? "integer second-stage variables."
            : curved(model)
                ? "an ellipsoid."
                : "uncertain coefficients on second-stage variables.");
  }
}
