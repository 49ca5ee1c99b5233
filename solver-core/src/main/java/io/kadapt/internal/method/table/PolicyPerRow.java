package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.RowReplanning;
import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.milp.Milp;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.model.Risk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each row a policy of its own, which bounds every K and solves the unlimited problem. For
 * the worst case, a master problem gains the rows that its first stage serves worst. For a mean or
 * CVaR, the relaxations grow until they are the whole table.
 */
public final class PolicyPerRow extends Resumable {
  /** A master problem with more columns would not end, or fit the heap. */
  private static final long MOST_COLUMNS = 300_000;

  private static final int GROWTH = 4;

  /** Where only a bound is wanted, the next row is the worst of about so many. */
  private static final int CANDIDATES = 20;

  private final TableRows given;
  private final TableRows table;
  private final boolean unlimited;
  private final boolean proves;
  private final boolean constant;

  /** The rows that every master problem serves. */
  private final Set<Integer> hard = new LinkedHashSet<>();

  /** By row, its latest cost, which says where to look first. */
  private double[] costs;

  /**
   * For a model over a table.
   *
   * @param richest whether no recourse of the solve can do more within a row's margin than this
   *     model's. Otherwise a bound may count only the rows themselves.
   * @param constant whether the model has no slopes, so that replanning finds its policies again
   */
  public PolicyPerRow(Board board, boolean richest, boolean constant) {
    super(board);
    given = model.set().table().orElseThrow();
    this.constant = constant;
    unlimited = board.k() == Board.ANY;
    proves = richest || !unlimited || !given.hasMargin();
    table = richest || unlimited ? given : given.withoutMargin();
    costs = new double[table.size()];
  }

  @Override
  protected void run() {
    Incumbent.Verified best = board.incumbent().best();
    if (best != null && !best.replanned()) {
      costs = given.leastCosts(model, best.points());
    }
    hard.add(TableRows.dearest(costs));
    if (table.tail() == 0) {
      generateRows();
    } else {
      refine();
    }
  }

  private void prove(double bound) {
    if (proves && Double.isFinite(bound)) {
      board.prove(Board.ANY, bound);
    }
  }

  private int[] hardRows() {
    return hard.stream().mapToInt(i -> i).toArray();
  }

  private boolean fits(long policies) {
    return policies * (model.size() - model.firstStage()) <= MOST_COLUMNS;
  }

  private void generateRows() {
    while (live() && fits(hard.size())) {
      TableProgram.Solution master =
          master(TableProgram.forEach(model, table, hardRows()), hardRows());
      if (master.outcome() == Outcome.UNBOUNDED && hard.size() < table.size()) {
        Arrays.stream(table.all()).forEach(hard::add);
      } else if (!master.hasPoints()) {
        noteUnbounded(master);
        return;
      } else if (!replan(master.points()[0], master.bound()) || !model.hasFirstStage()) {
        return;
      }
    }
  }

  /** Solves a relaxation, which serves these rows, and records what it proves. */
  private TableProgram.Solution master(TableProgram program, int[] rows) {
    TableProgram.Solution solution =
        program
            .watched(Milp.Watcher.of(point -> {}, this::prove))
            .solve(solvers().programs(), stop());
    prove(solution.bound());

    noteInfeasible(solution, rows);
    return solution;
  }

  private void noteInfeasible(TableProgram.Solution solution, int[] rows) {
    if (solution.outcome() == Outcome.NONE && proves) {
      board.proveInfeasible(
          Arrays.stream(rows).mapToObj(i -> new Scenario(table.centre(i))).toList());
    }
  }

  /** For the program of the whole table. */
  private void noteUnbounded(TableProgram.Solution solution) {
    if (solution.outcome() == Outcome.UNBOUNDED && unlimited) {
      board.proveUnbounded();
    }
  }

  private void refine() {
    boolean convex =
        IntStream.range(0, model.robustRows())
            .allMatch(r -> model.robustRow(r).form().certainCoefficients());
    if (!convex) {
      prove(table.measure(Arrays.stream(table.all()).mapToDouble(this::floor).toArray()));
      if (model.hasIntegers(0) && model.hasFirstStage() && !unlimited) {
        inBatches(1, 0);
      }
    }
    for (int size = 1; size < table.size() && live() && fits(size); size *= GROWTH) {
      double[] firstStage = convex ? byMeans(size) : null;
      if (!model.hasFirstStage()) {
        replan(model.origin(), Double.NEGATIVE_INFINITY);
        return;
      }
      if (!convex || (size == 1 && model.hasIntegers(model.firstStage()))) {
        inBatches(size, model.size());
      }
      if (firstStage != null && (unlimited || board.incumbent().best() == null)) {
        replan(firstStage, Double.NEGATIVE_INFINITY);
      }
    }
    if (live() && fits(table.size())) {
      TableProgram.Solution whole =
          master(TableProgram.forEach(model, table, table.all()), table.all());
      noteUnbounded(whole);
      if (whole.hasPoints() && (unlimited || board.k() >= table.size())) {
        replan(whole.points()[0], Double.NEGATIVE_INFINITY);
      }
    }
  }

  /** The least that the variables' bounds alone let a row cost. */
  private double floor(int row) {
    Form cost = model.objective();
    double sum = cost.coefficient(0, table.centre(row));
    for (int e = 1; e < cost.entries(); e++) {
      double price = cost.entry(e, table.centre(row));
      int j = cost.variable(e);
      sum += price == 0 ? 0 : price * (price > 0 ? model.lower(j) : model.upper(j));
    }
    return sum;
  }

  /**
   * With certain coefficients and continuous policies, a row's cost is convex in its scenario. So
   * the means of some parts of the table cost no more than the rows do. Returns the first stage.
   */
  private double @Nullable [] byMeans(int parts) {
    int[] order = byFallingCost();
    List<double[]> centres = new ArrayList<>();
    DoubleStream.Builder weights = DoubleStream.builder();
    for (long part = 0; part < parts; part++) {
      int[] rows =
          Arrays.copyOfRange(
              order,
              (int) (part * order.length / parts),
              (int) ((part + 1) * order.length / parts));
      centres.add(table.mean(rows));
      weights.add(table.weight(rows));
    }
    for (int row : hard) {
      centres.add(table.centre(row));
      weights.add(0);
    }
    TableRows means =
        table.with(centres.toArray(double[][]::new), weights.build().toArray(), table.risk());
    TableProgram.Solution solution =
        master(
            TableProgram.forEach(model, means, means.all()).relaxedFrom(model.firstStage()),
            table.all());
    return solution.hasPoints() ? solution.points()[0] : null;
  }

  /**
   * Lets each batch of rows have a first stage of its own. The variables from {@code relaxedFrom}
   * on are continuous.
   */
  private void inBatches(int size, int relaxedFrom) {
    double[] shares = table.shares(costs);
    int[] order = Arrays.stream(byFallingCost()).filter(i -> shares[i] > 0).toArray();
    int batches = (order.length + size - 1) / size;
    double bound = Arrays.stream(order).mapToDouble(i -> shares[i] * floor(i)).sum();
    double proved = 0;
    for (int batch = 0; batch < batches; batch++) {
      int[] own =
          IntStream.iterate(batch, i -> i < order.length, i -> i + batches)
              .map(i -> order[i])
              .toArray();
      int[] rows =
          IntStream.concat(Arrays.stream(own), Arrays.stream(hardRows()).limit(size - 1)).toArray();
      double[] weights = new double[rows.length];
      Arrays.setAll(weights, i -> i < own.length ? shares[own[i]] : 0);
      TableRows part =
          table.with(
              Arrays.stream(rows).mapToObj(table::centre).toArray(double[][]::new),
              weights,
              Risk.MEAN);
      TableProgram.Solution solution =
          TableProgram.forEach(model, part, part.all())
              .relaxedFrom(relaxedFrom)
              .solve(solvers().programs(), stop());
      noteInfeasible(solution, rows);
      if (!Double.isFinite(solution.bound())) {
        return;
      }
      proved += Arrays.stream(weights).sum() * solution.bound();
      bound -= Arrays.stream(own).mapToDouble(i -> shares[i] * floor(i)).sum();
      prove(proved + (batch == batches - 1 ? 0 : bound));
      if (batch == 0 && solution.hasPoints() && unlimited) {
        replan(solution.points()[0], Double.NEGATIVE_INFINITY);
      }
    }
  }

  private int[] byFallingCost() {
    double[] known = costs;
    return Arrays.stream(table.all())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -known[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  /**
   * Solves the rows under a first stage, and offers the plan. Returns whether that showed a new
   * hard row: one that it cannot serve, or the dearest above {@code level}.
   */
  private boolean replan(double[] firstStage, double level) {
    RowReplanning rows = new RowReplanning(model, table, firstStage);
    double enough = level + model.objectiveTolerance(level) / 2;
    double highest = enough;
    int worst = -1;
    int solved = 0;
    for (int i : byFallingCost()) {
      if (table.tail() == 0 && rows.costs[i] <= highest) {
        continue;
      }
      rows.solve(i, solvers().programs(), stop());
      if (!live()) {
        return false;
      }
      costs[i] = rows.costs[i];
      if (rows.costs[i] > highest) {
        highest = rows.costs[i];
        worst = i;
        if (!model.hasFirstStage() && table.tail() == 0) {
          prove(rows.bounds[i]);
        }
      }
      if (rows.costs[i] == Double.POSITIVE_INFINITY) {
        int[] alone = {i};
        TableRows own = table.with(new double[][] {table.centre(i)}, new double[] {1}, Risk.WORST);
        noteInfeasible(
            new TableProgram(model, own, own.all()).solve(solvers().programs(), stop()), alone);
        return hard.add(i);
      }
      boolean sampling = !unlimited && table.tail() == 0 && model.hasFirstStage();
      if (sampling && ++solved >= CANDIDATES && worst >= 0) {
        return hard.add(worst);
      }
    }
    if (!model.hasFirstStage()) {
      prove(table.measure(rows.bounds));
    }
    offerPlan(rows, firstStage);
    return table.tail() == 0 && worst >= 0 && hard.add(worst);
  }

  private void offerPlan(RowReplanning rows, double[] firstStage) {
    double value = table.measure(rows.costs);
    double[][] policies = rows.policies();
    if (value == Double.NEGATIVE_INFINITY && unlimited) {
      board.proveUnbounded();
    } else if (policies.length > 0 && policies.length <= board.k()) {
      offer(policies);
    } else if (unlimited && Double.isFinite(value) && constant) {
      board.offer(
          new Incumbent.Verified(
              new double[][] {firstStage},
              value,
              table.centre(TableRows.dearest(rows.costs)),
              true));
    }
  }
}
