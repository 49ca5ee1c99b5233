package io.kadapt.internal.solve;

import static io.kadapt.internal.method.Lane.IMPROVE;
import static io.kadapt.internal.method.Lane.PLAIN;
import static io.kadapt.internal.method.Lane.PROVE;
import static io.kadapt.internal.method.Lane.START;

import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.table.Aggregation;
import io.kadapt.internal.method.table.Benders;
import io.kadapt.internal.method.table.ClusterProgram;
import io.kadapt.internal.method.table.Clusters;
import io.kadapt.internal.method.table.ExtensiveForm;
import io.kadapt.internal.method.table.FirstPlan;
import io.kadapt.internal.method.table.FirstStageAnnealing;
import io.kadapt.internal.method.table.FirstStageMoves;
import io.kadapt.internal.method.table.PolicyExchange;
import io.kadapt.internal.method.table.Regrouping;
import io.kadapt.internal.method.table.RowHelper;
import io.kadapt.internal.method.table.RowTree;
import io.kadapt.internal.method.table.SampleAverages;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.solve.MethodTable.Need;
import io.kadapt.internal.solve.MethodTable.Row;
import java.util.List;

/** The rows of the {@link MethodTable} for a table of scenarios. */
final class TableMethods {
  static final String FIRST_PLAN = "first plan";
  static final String EXTENSIVE_FORM = "extensive form";
  static final String AGGREGATION = "aggregation";
  static final String BENDERS = "Benders' cuts";

  private TableMethods() {}

  static List<Row> rows() {
    return List.of(
        MethodTable.PAST_PLANS.only(t -> t.localSearch() && !t.unlimited()),
        Row.of(
                FIRST_PLAN,
                b -> new FirstPlan(b, b.search::rows, new Traits(b.search).constant()),
                START,
                IMPROVE)
            .suiting(Traits::localSearch),
        // The plain formulation for each K.
        Row.of(MethodTable.TREE, TableMethods::tree, PROVE)
            .alsoIf(Traits::onePolicy, PLAIN, IMPROVE)
            .suiting(t -> !t.unlimited() || t.model.hasEmptyDomain()),
        Row.of("cluster program", ClusterProgram::new, PLAIN)
            .suiting(t -> t.localSearch() && t.several()),
        Row.of(EXTENSIVE_FORM, TableMethods::extensiveForm, PROVE)
            .alsoIf(Traits::unlimited, PLAIN)
            .suiting(t -> t.unlimited() || (boundedByAny(t) && !aggregates(t))),
        // Better plans.
        Row.of("clusters", Clusters::new, IMPROVE)
            .suiting(t -> t.localSearch() && t.several())
            .needing(Need.PLAN),
        Row.of("policy exchange", PolicyExchange::new, IMPROVE)
            .suiting(t -> t.localSearch() && t.several() && !costsAreCertain(t))
            .needing(Need.PLAN)
            .everywhere(),
        Row.of("regrouping by prices", Regrouping::new, IMPROVE)
            .suiting(
                t ->
                    t.localSearch()
                        && t.several()
                        && t.model.hasUncertainRows()
                        && rows(t).size() > 1)
            .needing(Need.PLAN)
            .everywhere(),
        Row.of("first-stage moves", FirstStageMoves::new, IMPROVE)
            .suiting(t -> t.localSearch() && !t.unlimited() && FirstStageMoves.suits(t.model))
            .needing(Need.PLAN)
            .everywhere(),
        Row.of("sample averages", b -> new SampleAverages(b, b.search.rows()), IMPROVE)
            .suiting(t -> t.unlimited() && FirstStageMoves.suits(t.model))
            .needing(Need.PLAN)
            .everywhere(),
        Row.of(
                "first-stage annealing",
                b -> new FirstStageAnnealing(b, b.search.rows()),
                PLAIN,
                IMPROVE)
            .suiting(t -> t.unlimited() && FirstStageAnnealing.suits(t.model))
            .needing(Need.PLAN)
            .everywhere(),
        // Bounds.
        Row.of(AGGREGATION, b -> new Aggregation(b, b.search.rows()), PROVE)
            .alsoIf(
                t -> t.unlimited() && Aggregation.convex(t.model) && !t.integerRecourse(), IMPROVE)
            .suiting(t -> averaged(t) && (t.unlimited() ? t.integers() : boundedByAny(t)))
            .needing(Need.PLAN),
        Row.of(BENDERS, b -> new Benders(b, b.search.rows()), PROVE)
            .alsoIf(t -> t.unlimited() && !t.integers(), IMPROVE)
            .suiting(
                t ->
                    t.unlimited()
                        ? t.model.hasFirstStage()
                        : boundedByAny(t) && averaged(t) && !Aggregation.convex(t.model))
            .needing(Need.PLAN),
        Row.of("help with rows", b -> new RowHelper(b, b.search.rows()), IMPROVE, PROVE)
            .suiting(t -> t.unlimited() && t.threads())
            .everywhere());
  }

  /**
   * Whether a limited K wants the bound for unlimited policies. One policy has a better one of its
   * own, unless it stands in for richer recourse.
   */
  private static boolean boundedByAny(Traits t) {
    return t.localSearch() && t.constant() && (t.several() || (t.onePolicy() && !t.richest()));
  }

  /** A continuous policy then serves nothing that it was not made for, so a pool is of no use. */
  private static boolean costsAreCertain(Traits t) {
    return t.model.objective().certain() && !t.integerRecourse();
  }

  private static TableRows rows(Traits t) {
    return t.model.set().table().orElseThrow();
  }

  /** A first stage ties all rows together in a mean or CVaR, so no few rows decide it. */
  private static boolean averaged(Traits t) {
    return rows(t).tail() > 0 && t.model.hasFirstStage();
  }

  /** The extensive form would take long to give its first bound. */
  private static boolean aggregates(Traits t) {
    return averaged(t) && rows(t).size() > RowTree.PROVABLE_ROWS;
  }

  private static Method tree(MethodBoard board) {
    return new RowTree(
        board,
        !board.search.options.localSearch(),
        board.search::keep,
        () -> board.search.count(1));
  }

  private static Method extensiveForm(MethodBoard board) {
    return new ExtensiveForm(board, board.search.rows());
  }
}
