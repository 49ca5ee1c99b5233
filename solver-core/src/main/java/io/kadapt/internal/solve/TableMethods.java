package io.kadapt.internal.solve;

import static io.kadapt.internal.method.Lane.IMPROVE;
import static io.kadapt.internal.method.Lane.PLAIN;
import static io.kadapt.internal.method.Lane.PROVE;

import io.kadapt.internal.method.Method;
import io.kadapt.internal.method.table.Clusters;
import io.kadapt.internal.method.table.FirstStageMoves;
import io.kadapt.internal.method.table.PolicyExchange;
import io.kadapt.internal.method.table.PolicyPerRow;
import io.kadapt.internal.method.table.Regrouping;
import io.kadapt.internal.method.table.RowTree;
import io.kadapt.internal.solve.MethodTable.Need;
import io.kadapt.internal.solve.MethodTable.Row;
import java.util.List;

/** The rows of the {@link MethodTable} for a table of scenarios. */
final class TableMethods {
  static final String POLICY_PER_ROW = "a policy for each row";

  private TableMethods() {}

  static List<Row> rows() {
    return List.of(
        MethodTable.PAST_PLANS.only(t -> t.localSearch() && !t.unlimited()),
        Row.of("clusters", Clusters::new).suiting(Traits::localSearch).in(PLAIN, IMPROVE),
        Row.of(MethodTable.TREE, b -> new RowTree(b, b.search::keep, () -> b.search.count(1)))
            .suiting(t -> !t.unlimited() || t.model.hasEmptyDomain())
            .in(PROVE),
        Row.of(POLICY_PER_ROW, TableMethods::policyPerRow)
            .suiting(t -> t.unlimited() || (t.localSearch() && t.constant()))
            .in(PROVE),
        Row.of("policy exchange", PolicyExchange::new)
            .suiting(t -> t.localSearch() && t.several() && !costsAreCertain(t))
            .needing(Need.PLAN)
            .everywhere()
            .in(IMPROVE),
        Row.of("regrouping by prices", Regrouping::new)
            .suiting(
                t -> t.localSearch() && t.several() && t.model.hasUncertainRows() && severalRows(t))
            .needing(Need.PLAN)
            .everywhere()
            .in(IMPROVE),
        Row.of("first-stage moves", FirstStageMoves::new)
            .suiting(t -> t.localSearch() && !t.unlimited() && FirstStageMoves.suits(t.model))
            .needing(Need.PLAN)
            .everywhere()
            .in(IMPROVE));
  }

  /** A continuous policy then serves nothing that it was not made for, so a pool is of no use. */
  private static boolean costsAreCertain(Traits t) {
    return t.model.objective().certain() && !t.model.hasIntegers(t.model.firstStage());
  }

  private static boolean severalRows(Traits t) {
    return t.model.set().table().orElseThrow().size() > 1;
  }

  private static Method policyPerRow(MethodBoard board) {
    Traits traits = new Traits(board.search);
    return new PolicyPerRow(board, traits.richest(), traits.constant());
  }
}
