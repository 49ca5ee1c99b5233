package io.kadapt.internal.format;

import io.kadapt.model.ScenarioTable;
import java.util.List;
import java.util.Optional;

/**
 * A table of scenarios as it was read. Its columns are the problem's parameters, in their order.
 *
 * @param labelNames the headings of the columns that only name the rows
 * @param labels by row, its cells in those columns
 * @param missing the parameters that have no column, and are zero
 * @param understood what was made of the file, in sentences
 * @param leftOut a sentence on the totals that were left out, if any were
 */
public record TableFile(
    ScenarioTable table,
    List<String> labelNames,
    List<List<String>> labels,
    List<String> missing,
    String understood,
    Optional<String> leftOut) {}
