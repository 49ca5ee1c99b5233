package io.kadapt.internal.milp;

import com.gurobi.gurobi.GRB;
import com.gurobi.gurobi.GRBConstr;
import com.gurobi.gurobi.GRBEnv;
import com.gurobi.gurobi.GRBException;
import com.gurobi.gurobi.GRBLinExpr;
import com.gurobi.gurobi.GRBModel;
import com.gurobi.gurobi.GRBVar;
import io.kadapt.internal.milp.GurobiSolver.Answer;
import io.kadapt.internal.milp.GurobiSolver.Ending;
import io.kadapt.internal.milp.GurobiSolver.Question;
import io.kadapt.internal.numeric.Tolerances;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Every call to Gurobi. Its exceptions are replaced, not wrapped, as they may quote secrets. */
final class GurobiApi implements Seats.Seat {
  /** The tightest that Gurobi allows. */
  private static final double TOLERANCE = Tolerances.FEASIBILITY;

  /**
   * By default a job waits in the queue of a Compute Server for ever, even one that was given up.
   */
  private static final double QUEUE_SECONDS = 60;

  private static final GurobiLicence LICENCE = new GurobiLicence(System.getenv());

  /** A server gets its seat back only when told, so those that are open at an exit are released. */
  private static final Set<GurobiApi> IDLE = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> IDLE.forEach(GurobiApi::close), "kadapt-gurobi"));
  }

  /** One attribute of a model that has been optimized. */
  interface Attribute<T> {
    T get() throws GRBException;
  }

  private final GRBEnv environment;
  private boolean lost;

  private GurobiApi(GRBEnv environment) {
    this.environment = environment;
    IDLE.add(this);
  }

  static Seats.Seat start() {
    try {
      GRBEnv environment = new GRBEnv(true);
      try {
        // Set before the start, which would print the licence.
        environment.set(GRB.IntParam.OutputFlag, 0);
        for (Map.Entry<String, String> parameter : LICENCE.parameters().entrySet()) {
          environment.set(parameter.getKey(), parameter.getValue());
        }
        environment.set(GRB.DoubleParam.MIPGap, 0);
        environment.set(GRB.DoubleParam.MIPGapAbs, 0);
        environment.set(GRB.DoubleParam.FeasibilityTol, TOLERANCE);
        environment.set(GRB.DoubleParam.IntFeasTol, TOLERANCE);
        environment.set(GRB.DoubleParam.OptimalityTol, TOLERANCE);
        environment.set(GRB.DoubleParam.CSQueueTimeout, QUEUE_SECONDS);
        environment.start();
        return new GurobiApi(environment);
      } catch (GRBException e) {
        release(environment);
        throw e;
      }
    } catch (GRBException e) {
      throw LICENCE.refusal(e.getErrorCode(), e.getMessage());
    }
  }

  private static void release(GRBEnv environment) {
    try {
      environment.dispose();
    } catch (GRBException e) {
      // Nothing more can be done with it, and its seat times out on the server.
    }
  }

  @Override
  public void close() {
    if (IDLE.remove(this)) {
      release(environment);
    }
  }

  @Override
  public boolean lost() {
    return lost;
  }

  @Override
  public Answer ask(Question question, Milp milp, double cutoff, Stop stop, int threads) {
    if (!IDLE.remove(this)) {
      return new Answer(Ending.INTERRUPTED, Optional.empty());
    }
    try {
      GRBModel model = new GRBModel(environment);
      try {
        model.set(GRB.IntParam.Threads, threads);
        return optimise(model, question, milp, cutoff, stop);
      } finally {
        model.dispose();
      }
    } catch (GRBException e) {
      if (e.getErrorCode() == GRB.Error.NUMERIC) {
        return new Answer(Ending.TROUBLE, Optional.empty());
      }
      lost = GurobiLicence.losesSeat(e.getErrorCode());
      throw LICENCE.failure(e.getErrorCode(), e.getMessage());
    } finally {
      IDLE.add(this);
    }
  }

  private static Answer optimise(
      GRBModel model, Question question, Milp milp, double cutoff, Stop stop) throws GRBException {
    GRBVar[] columns = addColumns(model, milp, question != Question.ANY_POINT);
    List<List<GRBConstr>> rows = new ArrayList<>();
    for (int i = 0; i < milp.rows() && !stop.reached(); i++) {
      rows.add(addRow(model, milp, i, columns));
    }
    if (stop.reached()) {
      return new Answer(Ending.INTERRUPTED, Optional.empty());
    }
    model.set(GRB.DoubleParam.TimeLimit, stop.secondsLeft());
    model.set(GRB.DoubleParam.Cutoff, finite(cutoff));
    model.set(GRB.IntParam.DualReductions, question == Question.OPTIMUM_UNREDUCED ? 0 : 1);
    if (!milp.presolve()) {
      model.set(GRB.IntParam.Presolve, 0);
    }
    model.set(GRB.DoubleParam.NodeLimit, milp.quick() ? milp.nodeLimit() : GRB.INFINITY);
    double[] hint = milp.hint();
    for (int j = 0; hint != null && j < hint.length; j++) {
      if (milp.integer(j)) {
        columns[j].set(GRB.DoubleAttr.Start, hint[j]);
      }
    }
    Milp.Watcher watcher = question == Question.ANY_POINT ? null : milp.watcher();
    GurobiCallback callback = new GurobiCallback(milp, columns, watcher, stop);
    model.setCallback(callback);
    model.optimize();
    callback.rethrow();
    Ending ending = ending(model.get(GRB.IntAttr.Status));
    Optional<double[]> point =
        point(
            ending,
            () -> model.get(GRB.IntAttr.SolCount),
            () -> columns.length == 0 ? new double[0] : model.get(GRB.DoubleAttr.X, columns));
    Optional<Double> bound =
        (ending == Ending.OPTIMAL || ending == Ending.INTERRUPTED) && !milp.linear()
            ? ifAvailable(() -> model.get(GRB.DoubleAttr.ObjBound)).filter(GurobiCallback::known)
            : Optional.empty();
    Optional<double[]> multipliers =
        ending == Ending.OPTIMAL && milp.linear()
            ? ifAvailable(() -> multipliers(rows))
            : Optional.empty();
    return new Answer(
        ending, point, bound.orElse(Double.NEGATIVE_INFINITY), multipliers.orElse(new double[0]));
  }

  /** The values are read only after an ending that can have a solution, and if there is one. */
  static Optional<double[]> point(
      Ending ending, Attribute<Integer> solutions, Attribute<double[]> values) throws GRBException {
    boolean mayHave =
        ending == Ending.OPTIMAL || ending == Ending.INTERRUPTED || ending == Ending.TROUBLE;
    return mayHave && ifAvailable(solutions).orElse(0) > 0 ? ifAvailable(values) : Optional.empty();
  }

  private static <T> Optional<T> ifAvailable(Attribute<T> attribute) throws GRBException {
    try {
      return Optional.of(attribute.get());
    } catch (GRBException e) {
      if (e.getErrorCode() != GRB.Error.DATA_NOT_AVAILABLE) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static double[] multipliers(List<List<GRBConstr>> rows) throws GRBException {
    double[] multipliers = new double[rows.size()];
    for (int i = 0; i < multipliers.length; i++) {
      for (GRBConstr side : rows.get(i)) {
        multipliers[i] += side.get(GRB.DoubleAttr.Pi);
      }
    }
    return multipliers;
  }

  private static GRBVar[] addColumns(GRBModel model, Milp milp, boolean costed)
      throws GRBException {
    int count = milp.columns();
    double[] lower = new double[count];
    double[] upper = new double[count];
    double[] cost = new double[count];
    char[] type = new char[count];
    for (int j = 0; j < count; j++) {
      lower[j] = finite(milp.lower(j));
      upper[j] = finite(milp.upper(j));
      cost[j] = costed ? milp.cost(j) : 0;
      type[j] = milp.integer(j) ? GRB.INTEGER : GRB.CONTINUOUS;
    }
    return count == 0 ? new GRBVar[0] : model.addVars(lower, upper, cost, type, null);
  }

  /** A range goes in as two rows, because Gurobi's own ranges add a column. */
  private static List<GRBConstr> addRow(GRBModel model, Milp milp, int row, GRBVar[] columns)
      throws GRBException {
    GRBLinExpr sum = new GRBLinExpr();
    for (int e = milp.start(row); e < milp.start(row + 1); e++) {
      sum.addTerm(milp.value(e), columns[milp.column(e)]);
    }
    double lower = milp.rowLower(row);
    double upper = milp.rowUpper(row);
    if (lower == upper) {
      return List.of(model.addConstr(sum, GRB.EQUAL, lower, ""));
    }
    List<GRBConstr> sides = new ArrayList<>();
    if (Double.isFinite(lower)) {
      sides.add(model.addConstr(sum, GRB.GREATER_EQUAL, lower, ""));
    }
    if (Double.isFinite(upper)) {
      sides.add(model.addConstr(sum, GRB.LESS_EQUAL, upper, ""));
    }
    return sides;
  }

  private static double finite(double value) {
    return Math.max(-GRB.INFINITY, Math.min(GRB.INFINITY, value));
  }

  private static Ending ending(int status) {
    return switch (status) {
      case GRB.Status.OPTIMAL -> Ending.OPTIMAL;
      case GRB.Status.INFEASIBLE, GRB.Status.CUTOFF -> Ending.INFEASIBLE_OR_CUT_OFF;
      case GRB.Status.INF_OR_UNBD -> Ending.INFEASIBLE_OR_UNBOUNDED;
      case GRB.Status.UNBOUNDED -> Ending.RAY;
      case GRB.Status.TIME_LIMIT, GRB.Status.NODE_LIMIT, GRB.Status.INTERRUPTED ->
          Ending.INTERRUPTED;
      default -> Ending.TROUBLE;
    };
  }
}
