package io.kadapt.internal.method.table;

import io.kadapt.internal.counterpart.TableProgram;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Form;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.numeric.Multiples;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.uncertainty.Assignment;
import io.kadapt.model.Risk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where rows are uncertain, a policy serves little beyond its own group, so reassigning by cost is
 * stuck at once. This prices the room in each uncertain row by an LP, anneals the groups on those
 * prices, and solves for the groups that it ends with.
 */
public final class Regrouping extends TableHeuristic {
  /** Only the robust rows whose room varies most in value are priced, up to so many numbers. */
  private static final int MOST_NUMBERS = 2_000_000;

  private static final int MOST_PRICED = 200;

  public Regrouping(Board board) {
    super(board);
  }

  @Override
  protected void run() {
    for (int round = 0; live(); round++) {
      Assignment plan = incumbent();
      int[][] groups = plan.groups();
      double[][] points = plan.points();
      int priced = random.nextInt(groups.length);
      List<GroupAnnealer.Need> needs = needs(groups[priced], points[priced]);
      if (needs.isEmpty()) {
        pause();
        continue;
      }
      long moves = (long) (Math.min(round + 1, 12) * 10_000 * Math.exp(1.5 * random.nextDouble()));
      int[][] regrouped =
          Assignment.groups(
              new GroupAnnealer(table, needs, plan.owner, k, random).anneal(moves, this::live));
      double[][] near =
          Arrays.stream(regrouped)
              .map(group -> plan.point(plan.owner[group[0]]))
              .toArray(double[][]::new);
      Assignment next = solve(regrouped, near, model::binary);
      if (next != null && table.tail() > 0 && lag(next.value, plan.value) < 0.002) {
        alternate(next);
      }
    }
  }

  /** The robust rows that have a price for this policy. */
  private List<GroupAnnealer.Need> needs(int[] group, double[] point) {
    double[] full = prices(program(group, point));
    double[] running =
        table.tail() == 0 ? full : prices(program(group, point).withFreeFirstStage());
    double[] profile = model.profile(point);
    List<GroupAnnealer.Need> needs = new ArrayList<>();
    if (table.tail() == 0 && !model.objective().certain()) {
      needs.add(new GroupAnnealer.Need(table.most(model, profile, 0, table.all()), 1, 0));
    }
    int most = Math.min(MOST_PRICED, MOST_NUMBERS / table.size());
    for (int r : TableProgram.highest(full, most, Tolerances.FEASIBILITY)) {
      // Prices hold only near the plan, so each round takes them a little differently.
      double noise = Math.exp(0.05 * random.nextGaussian());
      double own = running.length == 0 ? full[r] : Math.min(full[r], running[r]);
      needs.add(new GroupAnnealer.Need(amounts(profile, r), noise * own, noise * (full[r] - own)));
    }
    return needs;
  }

  /** By row, the room that it needs. Integer variables supply that only in whole steps. */
  private double[] amounts(double[] profile, int robustRow) {
    Constraint row = model.robustRow(robustRow);
    Form form = row.form();
    double step = 0;
    for (int e = 1; e < form.entries(); e++) {
      step =
          model.integer(form.variable(e)) && form.certain(e)
              ? Multiples.step(step, form.nominal(e))
              : Multiples.NONE;
    }
    double[] amounts = table.most(model, profile, robustRow, table.all());
    for (int i = 0; i < amounts.length; i++) {
      amounts[i] = -Multiples.atMost(-amounts[i], step, row.tolerance());
    }
    return amounts;
  }

  private TableProgram program(int[] group, double[] point) {
    TableRows own = table.only(group);
    double[][] centres = Arrays.stream(own.all()).mapToObj(own::centre).toArray(double[][]::new);
    double[] weights = Arrays.stream(own.all()).mapToDouble(own::weight).toArray();
    return new TableProgram(model, own.with(centres, weights, Risk.MEAN), own.all())
        .holding(j -> j < model.firstStage() && model.binary(j), point)
        .relaxedFrom(0)
        .near(point);
  }

  private double[] prices(TableProgram program) {
    return program.solve(solvers().programs(), stop()).prices();
  }
}
