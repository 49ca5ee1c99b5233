package io.kadapt.internal.check;

import io.kadapt.Backend;
import io.kadapt.WorstCase;
import io.kadapt.internal.adversary.Adversary;
import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.adversary.ExactSearch;
import io.kadapt.internal.formulation.Formulation;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.Outcome;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.NumericRange;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Stage;
import java.nio.DoubleBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Judges a plan that came from anywhere, the solver's own included. The floating-point search only
 * proposes a worst scenario. That scenario is evaluated exactly, and an exact search then looks for
 * a worse one, for as long as a fixed amount of work allows. What it finds is the verdict, although
 * its scenario can be shown only rounded.
 */
public final class Checker {
  /** Counted work, in about nanoseconds: enough to finish on small problems. */
  private static final long CONFIRMING_WORK = 40_000_000;

  /** The same, where the floating-point search has failed and nothing else can decide. */
  private static final long DECIDING_WORK = 20_000_000_000L;

  /** Which scenario is shown changes no verdict, so looking for a telling one gets little time. */
  private static final Duration EXPLAINING = Duration.ofMillis(200);

  /** Neither search could find the worst case. */
  public static final class Unsettled extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    Unsettled(Model model) {
      super(
          "the worst case is beyond the solvers' numerical accuracy: "
              + NumericRange.widest(model));
    }
  }

  /** A scenario, and the least θ of a policy that is usable there. */
  private record Worst(double[] scenario, double theta) {}

  private final Formulation formulation;
  private final Model model;

  private final Optional<String> firstStageFault;
  private final List<Optional<String>> policyFaults;
  private final double[][] points;
  private final List<ExactPolicy> policies;
  private final List<ExactPolicy> distinct;

  public static Checker of(Problem problem, Plan plan) {
    return new Checker(Formulation.of(problem, Stop.NEVER).suiting(plan, Stop.NEVER), plan);
  }

  /** The formulation must have all of the plan's slopes. */
  public Checker(Formulation formulation, Plan plan) {
    this.formulation = formulation;

    model = formulation.model();
    points =
        Arrays.stream(formulation.points(plan)).map(model::intoDomain).toArray(double[][]::new);
    firstStageFault = Domains.fault(formulation, Stage.FIRST, plan.firstStage());
    policyFaults =
        plan.policies().stream().map(y -> Domains.fault(formulation, Stage.SECOND, y)).toList();
    Map<DoubleBuffer, ExactPolicy> known = new LinkedHashMap<>();
    policies =
        Arrays.stream(points)
            .map(p -> known.computeIfAbsent(DoubleBuffer.wrap(p), key -> new ExactPolicy(model, p)))
            .toList();
    distinct = List.copyOf(known.values());
  }

  public WorstCase worstCase() {
    return worstCase(Stop.NEVER);
  }

  /** Throws {@link CancellationException} if {@code stop} comes before the verdict. */
  public WorstCase worstCase(Stop stop) {
    return judge(usable -> adversary().worstCase(pointsOf(usable), stop), stop);
  }

  /** The same, where the floating-point search has already proposed its scenario and cost. */
  public WorstCase worstCase(Map<String, Double> scenario, double cost, Stop stop) {
    return judge(
        usable -> new Attack(Outcome.OPTIMAL, model.theta(cost), formulation.values(scenario)),
        stop);
  }

  /** By row of the table, the least cost of a usable policy, or +∞. */
  double[] rowCosts() {
    List<ExactPolicy> valid =
        IntStream.range(0, policies.size())
            .filter(k -> policyFaults.get(k).isEmpty())
            .mapToObj(policies::get)
            .toList();
    int[] chosen = new int[model.set().table().orElseThrow().size()];
    return Arrays.stream(new TableCheck(formulation).costs(valid, chosen))
        .map(model::cost)
        .toArray();
  }

  private WorstCase judge(Function<List<ExactPolicy>, Attack> proposal, Stop stop) {
    List<String> faults = new ArrayList<>();
    firstStageFault.ifPresent(fault -> faults.add("In the first stage, " + fault + "."));
    for (int k = 0; k < points.length; k++) {
      String policy = "In policy " + k + ", ";
      policyFaults.get(k).ifPresent(fault -> faults.add(policy + fault + "."));
    }
    if (faults.isEmpty() && model.set().table().isPresent()) {
      return new TableCheck(formulation).judge(policies);
    }
    double[] scenario = model.set().nominal();
    if (faults.isEmpty()) {
      List<ExactPolicy> usable = distinct.stream().filter(ExactPolicy::everUsable).toList();
      if (!usable.isEmpty()) {
        Worst worst = confirmed(proposal.apply(usable), usable, stop);
        if (Double.isFinite(worst.theta())) {
          return robust(worst, usable, stop.within(EXPLAINING));
        }
        scenario = deepest(worst.scenario(), usable, stop.within(EXPLAINING));
      }
      faults.add("There is a scenario in which no policy is usable.");
      for (int k = 0; k < points.length; k++) {
        faults.add(
            "There, policy " + k + " violates row '" + policies.get(k).worstRow(scenario) + "'.");
      }
    }
    return new WorstCase(OptionalDouble.empty(), formulation.scenario(scenario), faults);
  }

  private Worst confirmed(Attack proposed, List<ExactPolicy> usable, Stop stop) {
    if (proposed.outcome() == Outcome.STOPPED) {
      throw new CancellationException("stopped while checking");
    }
    double[] scenario = proposed.found() ? proposed.scenario() : model.set().nominal();
    double theta = theta(scenario);
    if (Double.isInfinite(theta)) {
      return new Worst(scenario, theta);
    }
    double margin =
        Math.min(model.objectiveTolerance(theta), model.optimalGap(theta, points[0]) / 2) / 2;
    double unseen = usable.stream().mapToDouble(ExactPolicy::baselineCost).max().orElseThrow();
    boolean borneOut =
        proposed.found()
            && proposed.value() <= theta + model.objectiveTolerance(theta) / 2 + unseen;
    Attack worse =
        new ExactSearch(model.set().region(), usable.stream().map(ExactPolicy::disjuncts).toList())
            .run(
                theta + margin,
                borneOut ? CONFIRMING_WORK : DECIDING_WORK,
                borneOut ? Stop.NEVER : stop);
    if (worse.outcome() == Outcome.STOPPED) {
      throw new CancellationException("stopped while checking");
    }
    if (worse.outcome() == Outcome.DOUBT && !borneOut) {
      throw new Unsettled(model);
    }
    return worse.found() ? new Worst(worse.scenario(), worse.value()) : new Worst(scenario, theta);
  }

  private WorstCase robust(Worst worst, List<ExactPolicy> usable, Stop explaining) {
    double[] scenario = worst.scenario();
    double objective =
        worst.theta() == theta(scenario)
            ? Collections.min(distinct, Comparator.comparingDouble(p -> p.cost(scenario)))
                .objective(scenario)
            : formulation.objective(model.cost(worst.theta()));
    double[] shown = telling(worst, usable, explaining);
    return new WorstCase(
        OptionalDouble.of(objective), formulation.scenario(shown), List.of(), bindingRow(shown));
  }

  private double theta(double[] scenario) {
    return distinct.stream().mapToDouble(p -> p.cost(scenario)).min().orElseThrow();
  }

  /** A scenario that breaks the rows by much says more than one at the edge of their tolerance. */
  private double[] deepest(double[] found, List<ExactPolicy> usable, Stop stop) {
    double dearest =
        usable.stream()
            .mapToDouble(p -> model.objective().magnitude(p.point()))
            .max()
            .orElseThrow();
    Attack deepest = adversary().separate(pointsOf(usable), dearest, stop);
    return deepest.found() && Double.isInfinite(theta(deepest.scenario()))
        ? deepest.scenario()
        : found;
  }

  /** Among the scenarios that cost the same, one in which a row binds, if there is any. */
  private double[] telling(Worst worst, List<ExactPolicy> usable, Stop stop) {
    if (!model.hasUncertainRows() || bindingRow(worst.scenario()).isPresent()) {
      return worst.scenario();
    }
    Adversary adversary = adversary();
    double tie = Tolerances.COST_TIE * (1 + Math.abs(worst.theta()));
    for (int k = 0; k < usable.size() && !stop.reached(); k++) {
      Attack attack = adversary.binding(pointsOf(usable), k, worst.theta(), stop);
      if (attack.found()
          && Math.abs(theta(attack.scenario()) - worst.theta()) <= tie
          && bindingRow(attack.scenario()).isPresent()) {
        return attack.scenario();
      }
    }
    return worst.scenario();
  }

  /** A row that binds one of the policies that are best in the scenario. */
  private Optional<String> bindingRow(double[] scenario) {
    double least = theta(scenario);
    return distinct.stream()
        .filter(policy -> policy.cost(scenario) <= least + model.objectiveTolerance(least))
        .flatMap(policy -> policy.binding(scenario).stream())
        .findFirst();
  }

  private Adversary adversary() {
    return Adversary.fast(model, Backends.library(Backend.AUTO));
  }

  private static double[][] pointsOf(List<ExactPolicy> chosen) {
    return chosen.stream().map(ExactPolicy::point).toArray(double[][]::new);
  }
}
