package io.kadapt.internal.master;

import io.kadapt.internal.model.Subset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A subset's lines, stored by column so that setting a binary adds one run of numbers. */
final class Lines {
  private final BinaryStructure structure;
  private @Nullable Subset subset;

  /** By column of the structure, then by row, then by scenario. */
  double[][] columns;

  int scenarios;

  Lines(BinaryStructure structure) {
    this.structure = structure;
    columns = new double[structure.width][0];
  }

  Subset subset() {
    return Objects.requireNonNull(subset);
  }

  /** Does nothing if it holds this very subset already, as it mostly does along a dive. */
  void load(Subset wanted) {
    if (wanted.equals(subset)) {
      return;
    }
    subset = wanted;
    scenarios = wanted.size();
    int robustRows = structure.robustRows.length;
    int width = structure.width;
    if (columns[0].length < robustRows * scenarios) {
      columns = new double[width][2 * robustRows * scenarios];
    }
    int s = 0;
    for (Subset rest = wanted; rest != null; rest = rest.older(), s++) {
      double[] table = structure.table(rest.newest());
      for (int c = 0; c < width; c++) {
        double[] column = columns[c];
        for (int g = 0; g < robustRows; g++) {
          column[g * scenarios + s] = table[g * width + c];
        }
      }
    }
  }
}
