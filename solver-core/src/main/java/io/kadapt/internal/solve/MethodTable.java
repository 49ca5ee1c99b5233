package io.kadapt.internal.solve;

import static io.kadapt.internal.method.Lane.IMPROVE;
import static io.kadapt.internal.method.Lane.NODES;
import static io.kadapt.internal.method.Lane.PLAIN;
import static io.kadapt.internal.method.Lane.PROVE;
import static io.kadapt.internal.method.Lane.START;

import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.FewerPolicies;
import io.kadapt.internal.method.Lane;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.columns.BranchAndPrice;
import io.kadapt.internal.method.columns.FirstStageSearch;
import io.kadapt.internal.method.columns.Reweighting;
import io.kadapt.internal.method.duality.ChosenGroups;
import io.kadapt.internal.method.duality.Counterpart;
import io.kadapt.internal.method.duality.LpDive;
import io.kadapt.internal.method.duality.Partitioning;
import io.kadapt.internal.method.duality.PlainPlan;
import io.kadapt.internal.method.duality.RelaxAndRound;
import io.kadapt.internal.method.duality.Relaxation;
import io.kadapt.internal.method.duality.RelaxedRecourse;
import io.kadapt.internal.method.duality.Repair;
import io.kadapt.internal.method.duality.StaticPolicy;
import io.kadapt.internal.method.learned.CoreSearch;
import io.kadapt.internal.method.learned.PastPlans;
import io.kadapt.internal.method.learned.PredictedPlan;
import io.kadapt.internal.method.learned.Prediction;
import io.kadapt.internal.method.local.Annealing;
import io.kadapt.internal.method.local.CuttingPlanes;
import io.kadapt.internal.method.local.Dives;
import io.kadapt.internal.method.local.Reoptimisation;
import io.kadapt.internal.method.proof.FractionalBound;
import io.kadapt.internal.method.proof.PromisingStages;
import io.kadapt.internal.method.proof.StageProof;
import io.kadapt.internal.method.unlimited.ScenarioGeneration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every method: its name, what it suits, what it needs from others, and its lanes. */
public final class MethodTable {
  public static final String TREE = "tree";
  static final String ONE_POLICY = "one policy";

  /** What a method waits for. */
  public enum Need {
    PLAN,
    ONE_POLICY_PROGRAM,
    RELAXATION,
    BROKEN_START,
    PREDICTION;

    boolean met(Board board) {
      return switch (this) {
        case PLAN -> board.incumbent().best() != null;
        case ONE_POLICY_PROGRAM -> board.shared().onePolicyProgram.filled();
        case RELAXATION -> board.shared().relaxation.filled();
        case BROKEN_START -> board.shared().brokenStart.filled();
        case PREDICTION -> board.shared().predictedUse.filled();
      };
    }
  }

  /**
   * One method.
   *
   * @param lanes each with the searches in which the method is in it
   * @param onEachThread whether every thread runs a copy, or only one thread runs it
   */
  public record Row(
      String name,
      Function<MethodBoard, Method> create,
      Map<Lane, Predicate<Traits>> lanes,
      Predicate<Traits> suits,
      Set<Need> needs,
      boolean onEachThread) {

    /** A method that suits every search and needs nothing. */
    public static Row of(String name, Function<MethodBoard, Method> create, Lane... lanes) {
      return new Row(name, create, Map.of(), traits -> true, Set.of(), false).in(lanes);
    }

    Row suiting(Predicate<Traits> these) {
      return new Row(name, create, lanes, these, needs, onEachThread);
    }

    Row only(Predicate<Traits> gate) {
      return suiting(gate.and(suits));
    }

    Row needing(Need... these) {
      return new Row(name, create, lanes, suits, Set.of(these), onEachThread);
    }

    Row everywhere() {
      return new Row(name, create, lanes, suits, needs, true);
    }

    Row in(Lane... these) {
      return new Row(name, create, Map.of(), suits, needs, onEachThread)
          .alsoIf(traits -> true, these);
    }

    Row alsoIf(Predicate<Traits> condition, Lane... these) {
      Map<Lane, Predicate<Traits>> more = new HashMap<>(lanes);
      Arrays.stream(these).forEach(lane -> more.put(lane, condition));
      return new Row(name, create, Map.copyOf(more), suits, needs, onEachThread);
    }

    /** With just the lanes that it has in one search. */
    Row placed(Traits traits) {
      return in(
          lanes.keySet().stream()
              .filter(lane -> lanes.getOrDefault(lane, t -> false).test(traits))
              .toArray(Lane[]::new));
    }
  }

  static final Row PAST_PLANS =
      Row.of(
              "past plans",
              b -> new PastPlans(b, b.search.compiled.users(), experience(b)),
              START,
              IMPROVE)
          .suiting(Traits::experienced);

  public static final List<Row> FOR_POLYHEDRA =
      List.of(
          // First plans, and the results that others share.
          PAST_PLANS,
          Row.of("plain plan", PlainPlan::new, START, IMPROVE)
              .suiting(t -> t.integers() && t.firstOfItsModel()),
          Row.of(TREE, TreeMethod::new)
              .alsoIf(t -> !t.nodeLimited(), START, PROVE)
              .alsoIf(Traits::nodeLimited, NODES)
              .alsoIf(t -> t.k() == 2 && !t.integers() && !t.nodeLimited(), PLAIN, IMPROVE)
              .suiting(t -> !t.unlimited())
              .everywhere(),
          Row.of("one-policy program", Counterpart::new, START, PLAIN)
              .suiting(t -> t.owes(shared -> shared.onePolicyProgram)),
          Row.of("relaxation", Relaxation::new, START, PROVE)
              .suiting(t -> t.integers() && t.owes(shared -> shared.relaxation))
              .needing(Need.ONE_POLICY_PROGRAM),
          Row.of("repair of the start", Repair::new, START, IMPROVE)
              .suiting(Traits::outermost)
              .needing(Need.BROKEN_START, Need.ONE_POLICY_PROGRAM),
          // With a trained model, the predicted core has a far quicker one.
          Row.of("LP dive", b -> new LpDive(b, new Traits(b.search).experienced()), IMPROVE)
              .alsoIf(t -> !t.experienced(), START, PLAIN)
              .suiting(t -> t.integers() && t.owes(shared -> shared.tightReducedCosts))
              .needing(Need.ONE_POLICY_PROGRAM),

          // What a trained model adds. It starts before the method that the model found best.
          Row.of("prediction", b -> new Prediction(b, experience(b)), START, IMPROVE)
              .suiting(
                  t -> t.experienced() && t.integers() && t.owes(shared -> shared.predictedUse))
              .needing(Need.RELAXATION),
          Row.of("predicted plan", PredictedPlan::new, START, IMPROVE)
              .suiting(t -> t.experienced() && t.integers())
              .needing(Need.PREDICTION),
          Row.of("predicted core", CoreSearch::new, START, IMPROVE)
              .suiting(t -> t.experienced() && t.integers())
              .needing(Need.PLAN, Need.PREDICTION)
              .everywhere(),

          // Its search has a search for one policy of its own, which is far quicker.
          Row.of("relax and round", RelaxAndRound::new, IMPROVE, PROVE)
              .alsoIf(t -> !t.unlimited(), PLAIN)
              .suiting(t -> t.firstOfItsModel() && t.largeIntegers()),

          // One policy.
          Row.of(ONE_POLICY, b -> new FewerPolicies(b, 1, 1))
              .alsoIf(t -> t.several() && t.unguided() && !t.largeIntegers(), START)
              .alsoIf(t -> t.several() && !t.mixtures(), PLAIN)
              .alsoIf(t -> t.unlimited() || t.mixtures() || t.largeIntegers(), IMPROVE)
              .suiting(t -> t.adapts() && t.firstOfItsModel()),
          Row.of("static policy", StaticPolicy::new, PLAIN, IMPROVE, PROVE)
              .suiting(Traits::onePolicy)
              .needing(Need.ONE_POLICY_PROGRAM),
          Row.of("cutting planes", CuttingPlanes::new, PROVE)
              .suiting(t -> t.onePolicy() && CuttingPlanes.suits(t.model)),

          // Any K.
          Row.of("annealing", Annealing::new, IMPROVE)
              .suiting(
                  t ->
                      !t.unlimited()
                          && !t.manyInAMixture()
                          && Annealing.suits(t.model)
                          && !t.largeIntegers())
              .needing(Need.PLAN)
              .everywhere(),
          Row.of("neighbourhood search", b -> new Reweighting(b, false), IMPROVE)
              .suiting(t -> t.onePolicy() && t.integers())
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere(),
          Row.of("large neighbourhood search", b -> new Reweighting(b, true), IMPROVE)
              .suiting(t -> t.onePolicy() && t.integers())
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere(),
          Row.of("reweighting", b -> new Reweighting(b, false), IMPROVE)
              .alsoIf(t -> t.mixtures() && !t.model.hasFirstStage(), PLAIN)
              .suiting(t -> t.several() && !t.manyInAMixture() && Reweighting.mixes(t.model))
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere(),
          Row.of("reweighting, large steps", b -> new Reweighting(b, true), IMPROVE)
              .suiting(t -> t.several() && !t.manyInAMixture() && Reweighting.mixes(t.model))
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere(),
          Row.of("proof by first stage", b -> new StageProof(b, b.search.stages), PROVE)
              .suiting(t -> !t.unlimited() && t.kernels())
              .needing(Need.PLAN)
              .everywhere(),
          Row.of("promising first stages", PromisingStages::new, IMPROVE)
              .suiting(t -> !t.unlimited() && t.kernels() && t.model.hasFirstStage())
              .needing(Need.PLAN),

          // Several policies, under uncertain costs alone.
          Row.of("relaxed recourse", RelaxedRecourse::new, PROVE)
              .suiting(t -> t.adapts() && t.stagedMixtures())
              .needing(Need.RELAXATION),
          Row.of("branch and price", BranchAndPrice::new, IMPROVE, PROVE)
              .alsoIf(Traits::unlimited, PLAIN)
              .suiting(t -> t.adapts() && t.mixtures())
              .needing(Need.RELAXATION),
          Row.of("first-stage search", FirstStageSearch::new, IMPROVE)
              .alsoIf(Traits::several, PLAIN)
              .suiting(t -> t.adapts() && t.stagedMixtures())
              .needing(Need.PLAN, Need.RELAXATION)
              .everywhere(),

          // Several policies, under any uncertainty.
          Row.of("scenario generation", ScenarioGeneration::new, PROVE)
              .alsoIf(MethodTable::coversTheSet, PLAIN, IMPROVE)
              .alsoIf(t -> t.unlimited() && !t.mixtures(), START)
              .suiting(
                  t -> t.firstOfItsModel() && (t.unlimited() || (t.several() && !t.mixtures()))),
          Row.of("limited policies", b -> new FewerPolicies(b, 8, 1000), IMPROVE)
              .suiting(t -> t.unlimited() && t.firstOfItsModel() && !t.mixtures()),
          Row.of("chosen groups", ChosenGroups::new, IMPROVE)
              .alsoIf(Traits::integerRecourse, PLAIN)
              .suiting(t -> t.several() && ChosenGroups.suits(t.model)),
          Row.of("partitioning", Partitioning::new, IMPROVE)
              .alsoIf(t -> t.integers() && !t.fewScenarios(), PLAIN)
              .alsoIf(
                  t -> t.integers() && !t.integerRecourse() && t.unguided() && !t.fewScenarios(),
                  START)
              .suiting(t -> t.several() && !t.mixtures())
              .everywhere(),
          Row.of("two policies", b -> new FewerPolicies(b, 2, 2), PLAIN, IMPROVE)
              .suiting(
                  t ->
                      t.several()
                          && t.k() > 2
                          && t.firstOfItsModel()
                          && t.model.hasUncertainRows()
                          && !t.integers()),
          Row.of("dives", Dives::new, PLAIN, IMPROVE)
              .suiting(t -> t.several() && t.k() > 2 && !t.integers())
              .everywhere(),
          Row.of("reoptimisation", Reoptimisation::new, IMPROVE)
              .suiting(Traits::several)
              .needing(Need.PLAN)
              .everywhere(),
          Row.of("fractional policies", FractionalBound::new, PROVE)
              .suiting(
                  t ->
                      t.several()
                          && t.model.hasUncertainRows()
                          && t.integerRecourse()
                          && t.kernels())
              .needing(Need.PLAN));

  public static final List<Row> ROWS =
      Stream.concat(
              FOR_POLYHEDRA.stream().map(row -> row.only(t -> !t.table())),
              TableMethods.rows().stream().map(row -> row.only(Traits::table)))
          .toList();

  private MethodTable() {}

  /** Whether a policy for each scenario that matters is the plain way to a plan. */
  private static boolean coversTheSet(Traits t) {
    return !t.mixtures() && (t.unlimited() || (t.several() && t.fewScenarios()));
  }

  private static Experience experience(MethodBoard board) {
    return Objects.requireNonNull(board.search.setup.advice().experience());
  }
}
