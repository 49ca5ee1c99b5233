package io.kadapt.internal.method.local;

import io.kadapt.internal.master.Master;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.model.Constraint;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Slice;
import io.kadapt.internal.uncertainty.ScenarioProgram;
import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Anneals the incumbent again and again, each time for longer. */
public final class Annealing extends Resumable {
  /** Annealing keeps a dense draft and copies it often, which large models cannot afford. */
  private static final int MOST_VARIABLES = 5000;

  /** What giving up the rows' tolerance may cost, in typical costs. */
  private static final double SETTLING_LOSS = 0.01;

  private static final double FIRST_NANOS = 2e7;
  private static final double GROWTH = 2.5;

  private final RandomGenerator random;
  private final boolean mixed;

  /** With a penalty, that tolerance is worth more, so only settled plans count. */
  private final boolean penalised;

  public Annealing(Board board) {
    super(board);
    random = board.random();
    mixed = IntStream.range(0, model.size()).anyMatch(j -> !model.integer(j) && !model.fixed(j));
    penalised = IntStream.range(1, model.objective().entries()).anyMatch(model::penalty);
  }

  /** Flips suit whole variables under inequalities; a path or an equality defeats them. */
  public static boolean suits(Model model) {
    long variables = IntStream.range(0, model.size()).filter(j -> !model.fixed(j)).count();
    long whole =
        IntStream.range(0, model.size()).filter(j -> model.integer(j) && !model.fixed(j)).count();
    return 2 * whole > variables
        && variables <= MOST_VARIABLES
        && model.certainRows().stream().noneMatch(Constraint::equality)
        && !Master.routesOneUnit(model);
  }

  @Override
  protected void run() {
    Columns columns = new Columns(model);

    Annealer annealer = new Annealer(model, columns, uncertainty(), random);
    for (double length = FIRST_NANOS; live(); length *= GROWTH) {
      Incumbent.Verified plan = Objects.requireNonNull(board.incumbent().best());
      // One policy is added at a time, each from the plan before it, so that none ends worse.
      int missing = board.k() - plan.points().length;
      for (int count = plan.points().length; count < board.k() && live(); count++) {
        plan = anneal(annealer, plan, count, slice(0.3 * length / missing));
      }
      // The last run takes all that is left, since a short one after it would be of no use.
      boolean last = 1e9 * slice(length).secondsLeft() < (1 + GROWTH / 2) * length;
      anneal(annealer, plan, board.k(), slice(last ? GROWTH * length : length));
    }
  }

  private Incumbent.Verified anneal(
      Annealer annealer, Incumbent.Verified start, int policies, Slice slice) {

    Incumbent.Verified end = verify(annealer.run(start, policies, slice));
    if (end != null && mixed && end.worstCase() < start.worstCase()) {
      Incumbent.Verified settled = settled(end, slice.length());
      boolean asGood =
          settled != null
              && settled.worstCase() <= end.worstCase() + SETTLING_LOSS * model.typicalCost();
      end = asGood || penalised ? settled : end;
    }
    if (end == null || end.worstCase() > start.worstCase()) {
      return start;
    }
    board.incumbent().offer(end);
    return end;
  }

  /**
   * The plan with its continuous variables solved for again, or null. Random steps settle wherever
   * the rows' tolerance lets them, whereas this satisfies the rows exactly where they bind.
   */
  private Incumbent.@Nullable Verified settled(Incumbent.Verified plan, long nanos) {
    ScenarioProgram program =
        new ScenarioProgram(uncertainty(), plan.points(), new double[0][], plan.worstCase());
    program.add(plan.scenario());
    double[] solution =
        neighbourhoodSearch(false)
            .complete(
                program.milp(),
                program.start(),
                j -> true,
                Double.POSITIVE_INFINITY,
                within(nanos));
    return solution == null ? null : verify(program.points(solution));
  }
}
