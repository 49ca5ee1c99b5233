package io.kadapt.internal.model;

import io.kadapt.internal.numeric.Tolerances;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says where a model's numbers lie furthest apart, once their units are taken out. */
public final class NumericRange {
  private NumericRange() {}

  /** Whether some row, or the objective, is wider than the range in which proofs are expected. */
  public static boolean exceeded(Model model) {
    return widestRow(model).spread() > Tolerances.WIDEST_SPREAD;
  }

  /** A clause that names the widest row and its largest term. */
  public static String widest(Model model) {
    Constraint row = widestRow(model);
    Form form = row.form();
    String largest =
        IntStream.range(1, form.entries())
            .boxed()
            .max(Comparator.comparingDouble(form::weight))
            .map(e -> ", and the largest is that of '" + model.name(form.variable(e)) + "'")
            .orElse("");
    String place = row.equals(model.robustRow(0)) ? "the objective" : "row '" + row.name() + "'";
    return String.format(
        Locale.ROOT, "the terms of %s span a factor of %.1g%s", place, row.spread(), largest);
  }

  private static Constraint widestRow(Model model) {
    return Stream.concat(
            model.rows().stream().map(Model.CompiledRow::constraint), Stream.of(model.robustRow(0)))
        .max(Comparator.comparingDouble(Constraint::spread))
        .orElseThrow();
  }
}
