package io.kadapt.internal.simulate;

import io.kadapt.Backend;
import io.kadapt.Choice;
import io.kadapt.Options;
import io.kadapt.Replanned;
import io.kadapt.Simulation;
import io.kadapt.Simulation.Outcome;
import io.kadapt.Status;
import io.kadapt.internal.milp.Backends;
import io.kadapt.internal.milp.HandOver;
import io.kadapt.internal.milp.MilpSolver;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.numeric.Tolerances;
import io.kadapt.internal.simulate.SecondStage.Answer;
import io.kadapt.model.Plan;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.Sense;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** One plan, compiled once for any number of scenarios. Safe on any thread. */
public final class Simulator {
  private static final Outcome UNSERVED =
      new Outcome(Status.INFEASIBLE, OptionalInt.empty(), OptionalDouble.empty());

  private final ProblemScale scale;
  private final List<CompiledPolicy> policies;
  private final SecondStage secondStage;
  private final boolean unlimited;

  /** 1 if lower objectives are better, and −1 if higher ones are. */
  private final int sign;

  public Simulator(ProblemScale scale, Plan plan) {
    this.scale = scale;
    unlimited = plan.replanned();
    sign = scale.problem().sense() == Sense.MAXIMISE ? -1 : 1;
    secondStage = new SecondStage(scale, plan.firstStage());
    policies =
        IntStream.range(0, plan.policies().size())
            .mapToObj(k -> new CompiledPolicy(scale, plan, k))
            .toList();
  }

  /** Replanning on all cores, with a solve's usual time limit for each scenario. */
  public static Options onAllCores() {
    return Options.policies(1).withThreads(Runtime.getRuntime().availableProcessors());
  }

  /** The best usable policy or, for a plan that is replanned, the objective of a new one. */
  public Choice choose(Map<String, Double> scenario) {
    if (unlimited) {
      Replanned replanned = replan(scenario, onAllCores());
      return new Choice(
          attaining(scenario, replanned.objective()), replanned.objective(), replanned.insideSet());
    }
    Outcome best = best(scale.values(scenario));
    return new Choice(best.policy(), best.objective(), scale.contains(scenario));
  }

  /** The best usable policy, if it is as good as the objective that replanning gave. */
  public OptionalInt attaining(Map<String, Double> scenario, OptionalDouble objective) {
    Outcome own = best(scale.values(scenario));
    return asGood(own.objective(), objective) ? own.policy() : OptionalInt.empty();
  }

  private boolean asGood(OptionalDouble one, OptionalDouble other) {
    return one.isPresent()
        && other.isPresent()
        && sign * one.getAsDouble()
            <= sign * other.getAsDouble() + Tolerances.OPTIMALITY * Math.abs(other.getAsDouble());
  }

  /** A policy's values that are not zero, without round-off. */
  public Map<String, Double> values(int policy, Map<String, Double> scenario) {
    return policies.get(policy).values(scale.values(scenario));
  }

  /** Of policies that tie, the first. */
  private Outcome best(double[] scenario) {
    Outcome best = UNSERVED;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < policies.size(); k++) {
      double objective = policies.get(k).objective(scenario);
      if (sign * objective < least && policies.get(k).usable(scenario)) {
        least = sign * objective;
        best = new Outcome(Status.FEASIBLE, OptionalInt.of(k), OptionalDouble.of(objective));
      }
    }
    return best;
  }

  public Replanned replan(Map<String, Double> scenario, Options options) {
    Stop stop = Stop.after(options.timeLimit()).or(Thread.currentThread()::isInterrupted);
    Answer answer = replan(scale.values(scenario), solver(options.backend()), stop);
    return new Replanned(
        answer.status(), answer.objective(), answer.values(), scale.contains(scenario));
  }

  /** Never worse than the plan's own policies, which may beat a solve that ran out of time. */
  private Answer replan(double[] scenario, MilpSolver solver, Stop stop) {
    Answer answer = secondStage.solve(scenario, solver, stop);
    Outcome own = best(scenario);
    if (own.policy().isEmpty()
        || answer.status() == Status.UNBOUNDED
        || asGood(answer.objective(), own.objective())) {
      return answer;
    }
    return new Answer(
        answer.status() == Status.OPTIMAL ? Status.OPTIMAL : Status.FEASIBLE,
        own.objective(),
        policies.get(own.policy().getAsInt()).values(scenario));
  }

  static MilpSolver solver(Backend backend) {
    MilpSolver library = Backends.library(backend);
    return backend == Backend.AUTO ? HandOver.brief(library) : library;
  }

  /** The best policy in each row. The plan must have policies. */
  public Simulation simulate(ScenarioTable table) {
    IntFunction<double[]> rows = TableColumns.inOrderOf(scale.problem(), table);
    return Statistics.of(
        table,
        IntStream.range(0, table.size()).mapToObj(i -> best(rows.apply(i))).toList(),
        policies.size(),
        sign);
  }

  /** A new second stage in each row. {@code progress} hears how many rows are done. */
  public Simulation replan(ScenarioTable table, Options options, IntConsumer progress) {
    List<Outcome> outcomes =
        replan(
            table,
            options,
            progress,
            answer -> new Outcome(answer.status(), OptionalInt.empty(), answer.objective()));
    return Statistics.of(table, outcomes, 0, sign);
  }

  /** By row, what {@code kept} makes of its answer, so that large tables need not hold them all. */
  public <T> List<T> replan(
      ScenarioTable table, Options options, IntConsumer progress, Function<Answer, T> kept) {
    IntFunction<double[]> rows = TableColumns.inOrderOf(scale.problem(), table);
    return new RowWorkers(options, progress)
        .map(
            table.size(), (row, solver, stop) -> kept.apply(replan(rows.apply(row), solver, stop)));
  }
}
