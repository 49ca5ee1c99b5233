package io.kadapt.internal.method.unlimited;

import io.kadapt.Backend;
import io.kadapt.internal.formulation.Cleaning;
import io.kadapt.internal.master.MasterResult;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.Resumable;
import io.kadapt.internal.method.SharedResults;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.model.DataRoundOff;
import io.kadapt.internal.model.Scenario;
import io.kadapt.internal.model.Subset;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.replan.Adaptivity;
import io.kadapt.internal.replan.Evaluation;
import io.kadapt.internal.replan.Replanner;
import io.kadapt.internal.search.Incumbent;
import io.kadapt.internal.search.Solvers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Column-and-constraint generation for unlimited policies (Zeng and Zhao; Zhao and Zeng). A master
 * with a policy for each scenario found gives a first stage and a bound for every K. That first
 * stage's dearest scenario then joins the master. Integer policies are relaxed in the master, but
 * for the scenarios that only their integrality makes dear.
 */
public final class ScenarioGeneration extends Resumable {

  private static final int MOST_POSTPONED = 30;

  private final List<SharedResults.MasterScenario> scenarios;
  private Solvers solvers;
  private Replanner replanner;
  private final boolean binary;

  /** A binary first stage that the master may not return again, with a bound on its worst case. */
  private record Postponed(
      double[] firstStage, double least, Evaluation cover, List<double[]> suspects) {}

  private final List<Postponed> postponed = new ArrayList<>();

  /** The master's bound, on all other first stages. */
  private double bound = Double.NEGATIVE_INFINITY;

  public ScenarioGeneration(Board board) {
    super(board);
    scenarios = board.shared().masterScenarios;
    solvers = solvers();
    replanner = new Replanner(solvers, board.k() == Board.ANY);
    binary =
        IntStream.range(0, model.firstStage()).allMatch(j -> model.binary(j) || model.fixed(j));
  }

  @Override
  protected void run() {

    if (scenarios.isEmpty()) {
      add(model.set().nominal(), false);
    }
    generate();
    Optional<Backend> other = Backends.other(board.backend());
    if (board.k() == Board.ANY
        && Adaptivity.of(model) != Adaptivity.OPEN
        && !closed(bound)
        && other.isPresent()
        && live()) {
      // Only round-off ends it short of a proof, and nothing else can give that proof.
      solvers = Solvers.general(model, other.get());
      replanner = new Replanner(solvers, true);
      generate();
    }
    provePostponed();
  }

  private void generate() {
    for (boolean progress = true; progress && live(); ) {
      MasterResult master =
          solvers
              .whole()
              .solveRelaxing(
                  scenarios.stream().map(s -> Subset.of(s.scenario())).toArray(Subset[]::new),
                  k -> !scenarios.get(k).whole(),
                  postponed.stream().map(Postponed::firstStage).toList(),
                  this::prove,
                  stop());
      prove(master.outcome() == Outcome.OPTIMAL ? master.bound() : Double.NEGATIVE_INFINITY);
      progress =
          switch (master.outcome()) {
            case OPTIMAL -> !closed(master.theta()) && cut(master);
            case UNBOUNDED -> cutRay(master);
            case NONE -> {
              if (postponed.isEmpty()) {
                board.proveInfeasible(
                    scenarios.stream().map(SharedResults.MasterScenario::scenario).toList());
              } else {
                prove(Double.POSITIVE_INFINITY);
              }
              yield false;
            }
            case DOUBT -> {
              board.giveUp("no library's answer to its master could be confirmed");
              yield false;
            }
            default -> false;
          };
    }
  }

  private void provePostponed() {
    postponed.sort(
        Comparator.comparingDouble(
            p -> p.cover().policies().isEmpty() ? Double.POSITIVE_INFINITY : p.cover().cost()));
    for (int i = 0; i < postponed.size() && live(); i++) {
      Postponed next = postponed.get(i);
      if (!closed(next.least())) {
        double cost =
            evaluate(
                    next.firstStage(),
                    next.suspects(),
                    next.cover().policies(),
                    board.incumbent().objective())
                .cost();
        postponed.set(
            i,
            new Postponed(
                next.firstStage(), Math.max(next.least(), cost), next.cover(), List.of()));
        prove(bound);
      }
    }
  }

  private void prove(double ofMaster) {
    bound = Math.max(bound, ofMaster);
    double least = postponed.stream().mapToDouble(Postponed::least).reduce(bound, Math::min);
    if (Double.isFinite(least)) {
      board.prove(Board.ANY, least);
    }
  }

  private boolean closed(double least) {
    double best = board.best(Board.ANY);
    return least >= best - model.objectiveTolerance(best);
  }

  /** Adds a scenario that the master's first stage serves only above its θ, if there is any. */
  private boolean cut(MasterResult master) {
    double[] firstStage = Cleaning.ofValues(model, master.points()[0]);
    double above = master.theta() + model.objectiveTolerance(master.theta());
    if (model.hasFirstStage()) {
      board.candidates().addFirstStage(firstStage);
    }
    List<double[]> suspects = suspects(master);
    if (!replanner.quick(stop())) {
      Evaluation guess = replanner.guess(firstStage, suspects, stop());
      if (guess.cost() > above && add(guess.scenario(), false)) {
        return true;
      }
      suspects.add(0, guess.scenario());
    }
    List<double[]> policies = List.of();
    if (replanner.hardRecourse()) {
      Evaluation cover = replanner.cover(firstStage, suspects, board.cutoff(), stop());
      policies = cover.policies();
      thin(cover);
      suspects.add(0, cover.scenario());
      if (Double.isFinite(cover.cost()) && mayPostpone(firstStage)) {
        postponed.add(new Postponed(firstStage, master.theta(), cover, suspects));
        add(cover.scenario(), false);
        return true;
      }
    }
    // A worst case is a plan only if it beats the incumbent. A quick one also gives the best cut.
    double enough =
        replanner.quick(stop())
            ? Double.POSITIVE_INFINITY
            : Math.max(above, board.incumbent().objective());
    Evaluation worst = evaluate(firstStage, suspects, policies, enough);
    return worst.cost() > above - model.objectiveTolerance(above) / 2
        && add(worst.scenario(), true);
  }

  /**
   * Proving integer policies the best is slow, and a whole policy makes the master far harder. So
   * the first few binary first stages get only a quick plan, and their proofs wait for the best of
   * those.
   */
  private boolean mayPostpone(double[] firstStage) {
    return binary
        && postponed.size() < MOST_POSTPONED
        && postponed.stream()
            .noneMatch(
                old ->
                    Arrays.equals(
                        old.firstStage(),
                        0,
                        model.firstStage(),
                        firstStage,
                        0,
                        model.firstStage()));
  }

  private Evaluation evaluate(
      double[] firstStage, List<double[]> suspects, List<double[]> policies, double enough) {
    Evaluation worst = replanner.worstCase(firstStage, suspects, policies, enough, stop());
    if (worst.exact() && Double.isFinite(worst.cost())) {
      thin(worst);
      if (worst.policies().size() > board.k() && worst.cost() < board.best(Board.ANY)) {
        // A larger K of the same solve can use the whole pool.
        offer(worst.policies().toArray(double[][]::new));
      }
      board.offer(
          new Incumbent.Verified(
              new double[][] {firstStage}, worst.cost(), worst.scenario(), true));
    }
    return worst;
  }

  /** The master's scenarios, dearest first, and of equals the newest. */
  private List<double[]> suspects(MasterResult master) {
    return IntStream.range(0, scenarios.size())
        .map(k -> scenarios.size() - 1 - k)
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                k ->
                    -Math.rint(
                        model.objective().value(master.points()[k], values(k)) / Tolerances.ROW)))
        .map(this::values)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private double[] values(int k) {
    return scenarios.get(k).scenario().values();
  }

  private void thin(Evaluation worst) {
    if (!worst.policies().isEmpty() && worst.cost() < board.cutoff()) {
      PoolCover thinning = new PoolCover(solvers, worst.policies(), suspectsAnd(worst.scenario()));
      Incumbent.Verified plan = thinning.best(board.k(), worst.cost(), board.cutoff(), stop());

      if (plan != null) {
        board.offer(plan);
      }
    }
  }

  private List<double[]> suspectsAnd(double[] scenario) {
    return Stream.concat(
            Stream.of(scenario), IntStream.range(0, scenarios.size()).mapToObj(this::values))
        .toList();
  }

  /** The master's ray proves the problem unbounded, unless some scenario stops it or its start. */
  private boolean cutRay(MasterResult master) {
    Evaluation slope =
        replanner.slope(Objects.requireNonNull(master.rays()).directions()[0], stop());
    if (!Replanner.falls(slope)) {
      return add(slope.scenario(), false);
    }
    Evaluation start = replanner.unbounded(master.points()[0], stop());
    if (start.cost() == Double.POSITIVE_INFINITY) {
      return add(start.scenario(), true);
    }
    if (slope.exact()
        && start.exact()
        && !DataRoundOff.decides(model, master.points(), master.theta())) {
      board.proveUnbounded(Board.ANY);
    }
    return false;
  }

  /** Returns false if the master has the scenario already, and with as much integrality. */
  private boolean add(double[] values, boolean whole) {
    boolean integers = whole && model.hasIntegers(model.firstStage());
    for (int k = 0; k < scenarios.size(); k++) {
      if (Arrays.equals(values(k), values)) {
        if (!integers || scenarios.get(k).whole()) {
          return false;
        }
        scenarios.remove(k);
        break;
      }
    }
    scenarios.add(new SharedResults.MasterScenario(new Scenario(values), integers));
    return true;
  }
}
