package io.kadapt.internal.solve;

import io.kadapt.Backend;
import io.kadapt.Options;
import io.kadapt.Recourse;
import io.kadapt.internal.experience.Experience;
import io.kadapt.internal.method.SharedResults;
import io.kadapt.internal.method.columns.Reweighting;
import io.kadapt.internal.method.duality.RelaxAndRound;
import io.kadapt.internal.method.table.RowTree;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.SetPoints;
import io.kadapt.internal.model.TableRows;
import java.util.function.Function;

/**
 * What the table of methods asks about a search. Each answer is cheap, and comes from the general
 * model.
 */
public final class Traits {
  private static final int SCENARIOS_PER_POLICY = 4;

  private final Search search;
  final Model model;

  Traits(Search search) {
    this.search = search;
    model = search.model;
  }

  int k() {
    return search.k();
  }

  boolean onePolicy() {
    return search.k() == 1;
  }

  /** K is 2 or more, perhaps unlimited, and that can help. */
  boolean adapts() {
    return search.k() > 1;
  }

  boolean unlimited() {
    return search.k() == Options.ANY;
  }

  /** K is 2 or more, but limited. */
  boolean several() {
    return adapts() && !unlimited();
  }

  /** The uncertainty is a table of scenarios, and no polyhedron. */
  boolean table() {
    return model.set().table().isPresent();
  }

  TableRows rows() {
    return model.set().table().orElseThrow();
  }

  /**
   * The objective is the cost of one scenario. A row with a margin is many, to be served at once.
   */
  boolean worstCase() {
    return !table() || (rows().tail() == 0 && !rows().hasMargin());
  }

  /** Plans are searched as a whole. Over a table, unlimited policies are found row by row. */
  boolean wholePlans() {
    return !table() || (localSearch() && !unlimited());
  }

  /** A first stage ties all rows together in a mean or CVaR, so no few rows decide it. */
  boolean averaged() {
    return rows().tail() > 0 && model.hasFirstStage();
  }

  /** The extensive form would take long to give its first bound. */
  boolean aggregates() {
    return averaged() && rows().size() > RowTree.PROVABLE_ROWS;
  }

  /**
   * A limited K wants the bound for unlimited policies. One policy has a better one of its own,
   * unless it stands in for richer recourse.
   */
  boolean boundedByAny() {
    return localSearch() && constant() && (several() || (onePolicy() && !richest()));
  }

  /** A policy for each scenario that matters is the plain way to a plan. */
  boolean coversTheSet() {
    return !mixtures() && (unlimited() || (several() && fewScenarios()));
  }

  /** Its model is derived from the user's, as the predicted core is. */
  boolean subproblem() {
    return search.subproblem;
  }

  /** More than the plain tree is wanted. */
  boolean localSearch() {
    return search.options.localSearch();
  }

  /** The model has constant policies only. */
  boolean constant() {
    return search.compiled.scope(1).recourse() == Recourse.CONSTANT;
  }

  /** No recourse of this solve can do more than this model's. */
  boolean richest() {
    return search.compiled.complete()
        && search.compiled.scope(1).recourse() == search.options.recourse();
  }

  boolean integers() {
    return model.hasIntegers(0);
  }

  boolean integerRecourse() {
    return model.hasIntegers(model.firstStage());
  }

  boolean largeIntegers() {
    return RelaxAndRound.hasLargeIntegers(model);
  }

  /** Only costs are uncertain, over a convex set. Policies then act as a mixture. */
  boolean mixtures() {
    return !model.hasUncertainRows() && model.set().convex();
  }

  /** The set has so few scenarios that their own best policies can often be thinned to K. */
  boolean fewScenarios() {
    return SetPoints.atMost(model.set().region(), (long) SCENARIOS_PER_POLICY * k());
  }

  /** Such a mixture lies under a first stage. */
  boolean stagedMixtures() {
    return mixtures() && model.hasFirstStage();
  }

  /** A mixture of so many policies is best built by column generation. */
  boolean manyInAMixture() {
    return mixtures() && k() > Reweighting.MOST_POLICIES;
  }

  boolean kernels() {
    return search.options.backend() == Backend.AUTO;
  }

  boolean threads() {
    return search.options.threads() > 1;
  }

  boolean nodeLimited() {
    return search.options.nodeLimit().isPresent() && !search.nested;
  }

  /** No search around this one has the same model. */
  boolean firstOfItsModel() {
    return search.firstOfItsModel;
  }

  /** Whether it falls to this search to fill a slot: the outermost one of its model does. */
  boolean owes(Function<SharedResults, SharedResults.Slot<?>> slot) {
    return search.firstOfItsModel && !slot.apply(search.compiled.shared()).filled();
  }

  /** This is the user's own problem, and not a search inside another. */
  boolean outermost() {
    return !search.nested;
  }

  /** No trained model says which method should start. */
  boolean unguided() {
    return search.priors.progress().isEmpty();
  }

  /** A trained model has seen problems that are built like this one. */
  boolean experienced() {
    Experience experience = search.setup.advice().experience();
    return outermost() && experience != null && experience.appliesTo(model);
  }
}
