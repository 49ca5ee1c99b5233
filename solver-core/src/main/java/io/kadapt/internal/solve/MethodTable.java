package io.kadapt.internal.solve;

import static io.kadapt.internal.method.Priority.DOMINANT;
import static io.kadapt.internal.method.Priority.FIRST;
import static io.kadapt.internal.method.Priority.HALF;
import static io.kadapt.internal.method.Priority.HIGH;
import static io.kadapt.internal.method.Priority.LOW;
import static io.kadapt.internal.method.Priority.MEDIUM;
import static io.kadapt.internal.method.Priority.NONE;
import static io.kadapt.internal.method.Priority.VERY_HIGH;

import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.method.Board;
import io.kadapt.internal.method.FewerPolicies;
import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.Priority;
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
import io.kadapt.internal.method.local.Reoptimisation;
import io.kadapt.internal.method.proof.FractionalBound;
import io.kadapt.internal.method.proof.PromisingStages;
import io.kadapt.internal.method.proof.StageProof;
import io.kadapt.internal.method.unlimited.ScenarioGeneration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Every method: its name, what it suits, what it needs from others, and its priority. */
public final class MethodTable {
  public static final String TREE = "tree";
  static final String CORE = "predicted core";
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
   * @param onEachThread whether every thread runs a copy, or only one thread runs it
   * @param supplies whether others wait for it, so that its own progress says nothing of its worth
   * @param fair its priority while its outlook is fair; with a poor one it has none
   * @param good its priority at first, and while its outlook is good
   */
  public record Row(
      String name,
      Function<MethodBoard, Method> create,
      Predicate<Traits> suits,
      Set<Need> needs,
      boolean onEachThread,
      boolean supplies,
      Priority fair,
      Priority good) {

    /** A method that suits every search, needs nothing and has no priority. */
    public static Row of(String name, Function<MethodBoard, Method> create) {
      return new Row(name, create, traits -> true, Set.of(), false, false, NONE, NONE);
    }

    Row suiting(Predicate<Traits> these) {
      return new Row(name, create, these, needs, onEachThread, supplies, fair, good);
    }

    Row only(Predicate<Traits> gate) {
      return suiting(gate.and(suits));
    }

    Row needing(Need... these) {
      return new Row(name, create, suits, Set.of(these), onEachThread, supplies, fair, good);
    }

    Row everywhere() {
      return new Row(name, create, suits, needs, true, supplies, fair, good);
    }

    Row at(Priority whenFair, Priority whenGood) {
      return new Row(name, create, suits, needs, onEachThread, supplies, whenFair, whenGood);
    }

    Row supplying() {
      return new Row(name, create, suits, needs, onEachThread, true, fair, good);
    }

    Priority priority(Method.Outlook outlook) {
      return switch (outlook) {
        case POOR -> NONE;
        case FAIR -> fair;
        case GOOD -> good;
      };
    }
  }

  static final Row PAST_PLANS =
      Row.of("past plans", b -> new PastPlans(b, b.search.compiled.users(), experience(b)))
          .supplying()
          .suiting(Traits::experienced)
          .at(FIRST, FIRST);

  private static final Row RELAXATION =
      Row.of("relaxation", Relaxation::new)
          .supplying()
          .suiting(t -> t.integers() && t.owes(shared -> shared.relaxation))
          .needing(Need.ONE_POLICY_PROGRAM);

  public static final List<Row> FOR_POLYHEDRA =
      List.of(
          // First plans, and the results that others share.
          PAST_PLANS,
          Row.of("plain plan", PlainPlan::new)
              .supplying()
              .suiting(t -> t.integers() && t.firstOfItsModel())
              .at(VERY_HIGH, FIRST),
          Row.of(TREE, TreeMethod::new)
              .suiting(t -> !t.unlimited() && !t.nodeLimited())
              .everywhere()
              .at(LOW, FIRST),
          // Only the tree's nodes bring the end of a node-limited search nearer.
          Row.of(TREE, TreeMethod::new)
              .suiting(t -> !t.unlimited() && t.nodeLimited())
              .everywhere()
              .at(VERY_HIGH, LOW),
          Row.of("one-policy program", Counterpart::new)
              .supplying()
              .suiting(t -> t.owes(shared -> shared.onePolicyProgram))
              .at(DOMINANT, DOMINANT),
          RELAXATION.only(t -> !t.experienced()).at(VERY_HIGH, VERY_HIGH),
          // A trained model's prediction waits for it.
          RELAXATION.only(Traits::experienced).at(DOMINANT, FIRST),
          Row.of("repair of the start", Repair::new)
              .supplying()
              .suiting(Traits::outermost)
              .needing(Need.BROKEN_START, Need.ONE_POLICY_PROGRAM)
              .at(VERY_HIGH, DOMINANT),
          lpDive(false).only(t -> !t.experienced()).at(VERY_HIGH, FIRST),
          // With a trained model, the predicted core has a far quicker one.
          lpDive(true).only(Traits::experienced).at(MEDIUM, MEDIUM),
          // One policy.
          Row.of(ONE_POLICY, b -> new FewerPolicies(b, 1, 1))
              .suiting(t -> t.adapts() && t.firstOfItsModel())
              .at(HALF, DOMINANT),
          Row.of("static policy", StaticPolicy::new)
              .suiting(Traits::onePolicy)
              .needing(Need.ONE_POLICY_PROGRAM)
              .at(MEDIUM, DOMINANT),
          Row.of("cutting planes", CuttingPlanes::new)
              .suiting(t -> t.onePolicy() && CuttingPlanes.suits(t.model)),
          // Any K.
          Row.of("relax and round", RelaxAndRound::new)
              .suiting(t -> t.firstOfItsModel() && RelaxAndRound.hasLargeIntegers(t.model))
              .at(DOMINANT, FIRST),
          Row.of("annealing", Annealing::new)
              .suiting(
                  t ->
                      !t.unlimited()
                          && Annealing.suits(t.model)
                          && !RelaxAndRound.hasLargeIntegers(t.model))
              .needing(Need.PLAN)
              .everywhere()
              .at(NONE, HIGH),
          Row.of("neighbourhood search", b -> new Reweighting(b, false))
              .suiting(t -> t.onePolicy() && t.integers())
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere()
              .at(NONE, VERY_HIGH),
          Row.of("large neighbourhood search", b -> new Reweighting(b, true))
              .suiting(t -> t.onePolicy() && t.integers())
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere()
              .at(NONE, VERY_HIGH),
          Row.of("reweighting", b -> new Reweighting(b, false))
              .suiting(t -> t.several() && Reweighting.mixes(t.model))
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere(),
          Row.of("reweighting, large steps", b -> new Reweighting(b, true))
              .suiting(t -> t.several() && Reweighting.mixes(t.model))
              .needing(Need.PLAN, Need.ONE_POLICY_PROGRAM)
              .everywhere(),
          Row.of("proof by first stage", b -> new StageProof(b, b.search.stages))
              .suiting(t -> !t.unlimited() && t.kernels())
              .needing(Need.PLAN)
              .everywhere()
              .at(VERY_HIGH, DOMINANT),
          Row.of("promising first stages", PromisingStages::new)
              .suiting(t -> !t.unlimited() && t.kernels() && t.model.hasFirstStage())
              .needing(Need.PLAN)
              .at(HIGH, HIGH),
          // Several policies, under uncertain costs alone.
          Row.of("relaxed recourse", RelaxedRecourse::new)
              .suiting(t -> t.adapts() && t.mixtures() && t.model.hasFirstStage())
              .needing(Need.RELAXATION)
              .at(NONE, MEDIUM),
          Row.of("branch and price", BranchAndPrice::new)
              .suiting(t -> t.adapts() && t.mixtures())
              .needing(Need.RELAXATION)
              .at(NONE, MEDIUM),
          Row.of("first-stage search", FirstStageSearch::new)
              .suiting(t -> t.adapts() && t.mixtures() && t.model.hasFirstStage())
              .needing(Need.PLAN, Need.RELAXATION)
              .everywhere()
              .at(NONE, MEDIUM),
          // Several policies, under any uncertainty.
          Row.of("scenario generation", ScenarioGeneration::new)
              .suiting(
                  t -> t.firstOfItsModel() && (t.unlimited() || (t.several() && !t.mixtures())))
              .at(LOW, VERY_HIGH),
          Row.of("limited policies", b -> new FewerPolicies(b, 8, 1000))
              .suiting(t -> t.unlimited() && t.firstOfItsModel() && !t.mixtures())
              .at(MEDIUM, MEDIUM),
          Row.of("chosen groups", ChosenGroups::new)
              .suiting(t -> t.several() && ChosenGroups.suits(t.model))
              .at(NONE, VERY_HIGH),
          Row.of("two policies", b -> new FewerPolicies(b, 2, 2))
              .suiting(
                  t ->
                      t.several()
                          && t.k() > 2
                          && t.firstOfItsModel()
                          && t.model.hasUncertainRows()
                          && !t.integers())
              .needing(Need.PLAN)
              .at(VERY_HIGH, VERY_HIGH),
          Row.of("partitioning", Partitioning::new)
              .suiting(t -> t.several() && !t.mixtures())
              .everywhere()
              .at(NONE, MEDIUM),
          Row.of("reoptimisation", Reoptimisation::new)
              .suiting(Traits::several)
              .needing(Need.PLAN)
              .everywhere(),
          Row.of("fractional policies", FractionalBound::new)
              .suiting(
                  t -> t.several() && t.model.hasUncertainRows() && t.integers() && t.kernels())
              .needing(Need.PLAN),
          // What a trained model adds.
          Row.of("prediction", b -> new Prediction(b, experience(b)))
              .supplying()
              .suiting(
                  t -> t.experienced() && t.integers() && t.owes(shared -> shared.predictedUse))
              .needing(Need.RELAXATION)
              .at(FIRST, FIRST),
          Row.of("predicted plan", PredictedPlan::new)
              .supplying()
              .suiting(t -> t.experienced() && t.integers())
              .needing(Need.PREDICTION)
              .at(FIRST, FIRST),
          Row.of(CORE, CoreSearch::new)
              .suiting(t -> t.experienced() && t.integers())
              .needing(Need.PLAN, Need.PREDICTION)
              .everywhere()
              .at(HIGH, DOMINANT));

  public static final List<Row> ROWS =
      Stream.concat(
              FOR_POLYHEDRA.stream().map(row -> row.only(t -> !t.table())),
              TableMethods.rows().stream().map(row -> row.only(Traits::table)))
          .toList();

  private MethodTable() {}

  private static Row lpDive(boolean waits) {
    return Row.of("LP dive", b -> new LpDive(b, waits))
        .supplying()
        .suiting(t -> t.integers() && t.owes(shared -> shared.tightReducedCosts))
        .needing(Need.ONE_POLICY_PROGRAM);
  }

  private static Experience experience(MethodBoard board) {
    return Objects.requireNonNull(board.search.setup.advice().experience());
  }
}
