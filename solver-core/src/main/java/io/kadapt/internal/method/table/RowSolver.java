package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.milp.CoreSolver;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Presolved;
import io.kadapt.internal.milp.QuickSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.milp.WarmLp;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Solvers;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** One method's means to solve a table's rows one by one, and to hand in what comes of that. */
final class RowSolver {
  /** More policies than this are not worth listing. */
  static final int MOST_LISTED = 500;

  /** Tableau updates for the rough solve of a row: a few milliseconds. */
  private static final long ROUGH_WORK = 6_000_000;

  /** While its best policy is far from its LP's bound, as one that pays a penalty is. */
  private static final long MOST_ROUGH_WORK = 60_000_000;

  /** How a row's integers are treated. */
  enum Effort {
    RELAXED,
    /** A good policy soon. Proving it the best can take a thousand times as long. */
    ROUGH,
    EXACT
  }

  /** Rows to solve under one first stage. Any thread may take the next. */
  record Pass(
      SharedRows shared,
      int[] rows,
      double[] firstStage,
      Effort effort,
      AtomicInteger next,
      AtomicReferenceArray<RowRecourse.Answer> answers) {}

  private final Board board;
  private final Model model;
  private final SharedRows shared;
  private final Solvers solvers;
  private final Stop stop;
  private final MilpSolver linear;
  private final MilpSolver rough;
  private final MilpSolver exact;

  RowSolver(Board board, SharedRows shared, Solvers solvers, Stop stop) {
    this.board = board;
    this.shared = shared;
    this.solvers = solvers;
    this.stop = stop;
    model = board.model();
    linear = solvers.tuned() ? new WarmLp(solvers.programs()) : solvers.programs();
    MilpSolver quick =
        new QuickSolver(solvers.tuned() ? ROUGH_WORK : 0, MOST_ROUGH_WORK, solvers.library());
    rough = solvers.tuned() ? onItsCore(quick, false) : quick;
    exact = solvers.tuned() ? onItsCore(solvers.programs(), true) : solvers.programs();
  }

  private MilpSolver onItsCore(MilpSolver solver, boolean proves) {
    return new Presolved(
        new CoreSolver(new WarmLp(solvers.programs()), new Presolved(solver), proves));
  }

  RowRecourse.Answer recall(SharedRows from, int row, double[] firstStage) {
    return from.recourse(row).solve(firstStage, null, stop);
  }

  /** An answer for each row, or fewer if the solve has ended. */
  List<RowRecourse.Answer> solve(SharedRows from, int[] rows, double[] firstStage, Effort effort) {
    Pass pass =
        new Pass(
            from,
            rows,
            firstStage,
            effort,
            new AtomicInteger(),
            new AtomicReferenceArray<>(rows.length));
    shared.passes.add(pass);
    help(pass);
    List<RowRecourse.Answer> answers = new ArrayList<>();
    // A helper may be suspended in the middle of a row, so none is waited for.
    for (int i = 0; i < rows.length && (pass.answers().get(i) != null || answer(pass, i)); i++) {
      answers.add(pass.answers().get(i));
    }
    return answers;
  }

  void help(Pass pass) {
    int place = pass.next().getAndIncrement();
    while (place < pass.rows().length && answer(pass, place)) {
      place = pass.next().getAndIncrement();
    }
    shared.passes.remove(pass);
  }

  private boolean answer(Pass pass, int place) {
    RowRecourse row = pass.shared().recourse(pass.rows()[place]);
    RowRecourse.Answer answer =
        switch (pass.effort()) {
          case RELAXED -> row.relax(pass.firstStage(), linear, solvers.programs(), stop);
          case ROUGH -> row.solve(pass.firstStage(), rough, stop);
          case EXACT -> row.solve(pass.firstStage(), exact, stop);
        };
    if (stop.reached()) {
      return false;
    }
    pass.answers().set(place, answer);
    return true;
  }

  /** The rows' costs under a point's first stage, which is offered if it is the best so far. */
  RowCosts judge(double[] point, double bar) {
    RowCosts costs = new RowCosts(shared, point, shared.best());
    if (costs.settle(this, bar)) {
      offer(costs);
    }
    return costs;
  }

  /** Judges a first stage that was made for other rows, and notes a row that it cannot serve. */
  void propose(double[] point) {
    Arrays.stream(judge(point, shared.bestValue()).unserved(i -> !shared.hard.contains(i), 1))
        .forEach(shared.hard::add);
  }

  /** The same costs, with the rows solved exactly that may save {@code saving} of the measure. */
  RowCosts polish(RowCosts rough, double saving) {
    if (rough.exact()) {
      return rough;
    }
    RowCosts costs = rough.reopened(saving);
    if (costs.complete(this, Effort.EXACT, Double.POSITIVE_INFINITY, false)) {
      offer(costs);
    }
    return costs;
  }

  /** The first stage to start from: the best with a policy for each row, or that of the plan. */
  double @Nullable [] start() {
    RowCosts best = shared.best();
    Incumbent.Verified plan = board.incumbent().best();
    return best != null
        ? best.firstStage
        : plan == null ? null : Arrays.copyOf(plan.points()[0], model.firstStage());
  }

  /** For every K. */
  void prove(double bound) {
    if (shared.use != SharedRows.Use.PLANS && Double.isFinite(bound)) {
      board.prove(Board.ANY, bound);
    }
  }

  /** Hears how a program ended that gave each of these rows a policy. */
  void noteInfeasible(TableProgram.Solution solution, int[] rows) {
    if (solution.outcome() == Outcome.NONE && shared.use != SharedRows.Use.PLANS) {
      board.proveInfeasible(
          Arrays.stream(rows).mapToObj(i -> new Scenario(shared.table.centre(i))).toList());
    }
  }

  /** For complete costs over the search's own table. */
  void offer(RowCosts costs) {
    if (costs.value() >= shared.bestValue() || !FirstStages.admits(model, costs.firstStage)) {
      return;
    }
    boolean unlimited = board.k() == Board.ANY;
    if (costs.value() == Double.NEGATIVE_INFINITY) {
      if (unlimited) {
        board.proveUnbounded();
      }
      return;
    }
    Incumbent.Verified plan = shared.use == SharedRows.Use.BOUNDS ? null : plan(costs, unlimited);
    if (plan != null) {
      board.offer(plan);
    }
    if (plan != null || !unlimited || !shared.constant) {
      shared.improve(costs);
    }
  }

  private Incumbent.@Nullable Verified plan(RowCosts costs, boolean unlimited) {
    TableRows table = shared.table;
    double[] dearest = table.centre(TableRows.dearest(costs.costs));
    Map<DoubleBuffer, double[]> policies = new LinkedHashMap<>();
    double[] attained = new double[table.size()];
    for (int i = 0; i < attained.length; i++) {
      double[] policy = costs.policy(i);
      if (policy != null
          && policies.put(DoubleBuffer.wrap(policy), policy) == null
          && !model.usable(policy)) {
        return null;
      }
      if (policy == null || policies.size() > Math.min(MOST_LISTED, board.k())) {
        return unlimited && shared.constant
            ? new Incumbent.Verified(
                new double[][] {point(costs.firstStage)}, costs.value(), dearest, true)
            : null;
      }
      attained[i] = table.costs(model, policy, new int[] {i})[0];
    }
    // Each row is judged with its own policy, since trying all on all would take quadratic time.
    double value = table.measure(attained);
    return Double.isFinite(value)
        ? new Incumbent.Verified(policies.values().toArray(double[][]::new), value, dearest)
        : null;
  }

  /** A whole point with this first stage. */
  double[] point(double[] firstStage) {
    double[] point = model.origin();
    System.arraycopy(firstStage, 0, point, 0, firstStage.length);
    return point;
  }
}
