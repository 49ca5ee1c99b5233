package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of a table that total or average the others. Such a row is certain only if both
 * its label and its numbers say so. Where only one does, it is in doubt.
 */
final class SummaryRows {
  /** An empty cell is NaN, among the values as for the weight. */
  record Row(int line, List<String> labels, String label, double weight, double[] values) {}

  /** {@code why} is a sentence about the row, without its line. */
  record Finding(int row, Verdict verdict, String why) {}

  enum Verdict {
    CERTAIN,
    DOUBTFUL,
    /** The numbers agree, but the row looks like any other. */
    COINCIDENCE
  }

  /** A label may add a period to the word, as in "Total 2026". */
  private static final String WORD = "(?iu)((grand|sub)[ -]?)?(%s)[\\d\\s\\p{Punct}]*";

  /** No scenario is called so. */
  private static final Pattern SUMMARY =
      Pattern.compile(
          WORD.formatted(
              "totals?|sum|average|mean|(gesamt|zwischen)?summe|(ins)?gesamt|gesamtergebnis|somme"
                  + "|total général|totale|totaal|suma|summa|soma|razem|итого|всего|合计|总计|合計"));

  /** A middle scenario may be called so too. */
  private static final Pattern MIDDLE =
      Pattern.compile(
          WORD.formatted("avg|durchschnitt|mittelwert|moyenne|promedio|gemiddelde|среднее|平均"));

  private static final Pattern YEAR = Pattern.compile("\\d{4,}");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final Pattern LETTERS = Pattern.compile("\\p{L}+");

  /** The rows at the end that may sum up those above, such as a total and then an average. */
  private static final int FOOTER = 3;

  /** A scenario that is the sum of so many others is no accident, whatever its label. */
  private static final int MANY_TERMS = 6;

  /** A row that would be this unlikely to lie at the mean by chance is taken for an average. */
  private static final double UNLIKELY = 1e-3;

  private static final double ROUND_OFF = 1e-9;

  /** How a row's label stands out from the others. */
  private enum Label {
    NAMED,
    BLANK,
    ODD,
    /** All labels are words, or there are none. */
    SILENT,
    /** It goes on with their numbering. */
    PEER
  }

  /**
   * A row that agrees with the sum or the mean of some rows.
   *
   * @param terms the most of them that add to one of its cells
   * @param telling whether the agreement is too close to be an accident or a pattern
   */
  private record Match(boolean sum, int rows, int terms, boolean telling, boolean ownWeight) {}

  private final List<Row> rows;
  private final boolean weighted;
  private final int width;
  private final int[] shapeCount;
  private final boolean numbered;
  private final long blanks;

  SummaryRows(List<Row> rows, boolean weighted) {
    this.rows = rows;
    this.weighted = weighted;
    width = rows.isEmpty() ? 0 : rows.get(0).values().length;
    Map<String, Integer> shapes = new HashMap<>();
    String[] own = rows.stream().map(row -> shape(row.label())).toArray(String[]::new);
    Arrays.stream(own).forEach(shape -> shapes.merge(shape, 1, Integer::sum));
    shapeCount = Arrays.stream(own).mapToInt(shape -> shapes.getOrDefault(shape, 0)).toArray();
    blanks = shapes.getOrDefault("", 0);
    numbered =
        shapes.entrySet().stream()
            .anyMatch(s -> s.getKey().contains("9") && 2 * s.getValue() >= Math.max(3, own.length));
  }

  /** The same for d1 and d12, and for 3 Jan 2026 and 14 Feb 2026. */
  private static String shape(String label) {
    String shape = DIGITS.matcher(YEAR.matcher(label).replaceAll("9#")).replaceAll("9");
    return shape.indexOf('9') == shape.lastIndexOf('9')
        ? shape
        : LETTERS.matcher(shape).replaceAll("a");
  }

  private static boolean called(Row row, Pattern words) {
    return row.labels().stream().anyMatch(cell -> words.matcher(cell).matches());
  }

  private Label label(int i) {
    Row row = rows.get(i);
    if (called(row, SUMMARY) || called(row, MIDDLE)) {
      return Label.NAMED;
    }
    if (row.label().isEmpty()) {
      return 2 * blanks < rows.size() ? Label.BLANK : Label.SILENT;
    }
    if (blanks > 0 && blanks >= rows.size() - FOOTER && 2 * blanks >= rows.size()) {
      return Label.ODD;
    }
    return !numbered ? Label.SILENT : 2 * shapeCount[i] >= rows.size() ? Label.PEER : Label.ODD;
  }

  /** In the order of the rows. */
  List<Finding> find() {
    List<Finding> found = new ArrayList<>();
    Sums all = new Sums();
    Sums block = new Sums();
    int matchedBlanks = 0;
    for (int i = 0; i < rows.size(); i++) {
      Label label = label(i);
      boolean edge = i == 0 || i >= rows.size() - FOOTER;
      Match match = null;
      if (edge || label.compareTo(Label.SILENT) < 0) {
        // Among many rows, some lie at the mean by chance.
        boolean means = edge || label == Label.NAMED;
        match = (i == 0 ? below() : all).match(rows.get(i), means);
        match = match == null && label != Label.SILENT ? block.match(rows.get(i), means) : match;
      }
      Verdict verdict = match == null ? null : verdict(i, label, match, all);
      if (match != null && verdict != null) {
        String what = "%s is the %s of %d other rows";
        found.add(
            new Finding(
                i, verdict, what.formatted(name(i), match.sum() ? "sum" : "mean", match.rows())));
      } else if (label == Label.NAMED && called(rows.get(i), SUMMARY)) {
        verdict = Verdict.DOUBTFUL;
        found.add(new Finding(i, verdict, name(i) + " seems to sum up the others"));
      } else if (block.count == 0 && !found.isEmpty() && i > 1 && shapeCount[i] == 1) {
        verdict = isFooter(i) ? Verdict.DOUBTFUL : null;
        if (verdict != null) {
          found.add(new Finding(i, verdict, name(i) + " stands below a total, as a maximum would"));
        }
      }
      if (verdict == null || verdict == Verdict.COINCIDENCE) {
        all.add(i);
        block.add(i);
      } else {
        matchedBlanks += label == Label.BLANK ? 1 : 0;
        block = new Sums();
      }
    }
    if (matchedBlanks < blanks) {
      // Scenarios lack labels too, so the lack proves nothing.
      found.replaceAll(
          f ->
              f.verdict() == Verdict.CERTAIN && label(f.row()) == Label.BLANK
                  ? new Finding(f.row(), Verdict.DOUBTFUL, f.why())
                  : f);
    }
    return found;
  }

  /** Whether no later row closes another block of scenarios. */
  private boolean isFooter(int from) {
    return IntStream.range(from, rows.size()).noneMatch(i -> called(rows.get(i), SUMMARY));
  }

  /** What a total at the top would add up. */
  private Sums below() {
    Sums below = new Sums();
    IntStream.range(1, rows.size()).filter(i -> !called(rows.get(i), SUMMARY)).forEach(below::add);
    return below;
  }

  private @Nullable Verdict verdict(int i, Label label, Match match, Sums above) {
    boolean last = i == rows.size() - 1;
    if (label == Label.NAMED) {
      // An "average" between a low and a high scenario is a scenario.
      return match.sum() || match.rows() > 2
          ? Verdict.CERTAIN
          : called(rows.get(i), SUMMARY) ? Verdict.DOUBTFUL : null;
    }
    if (label == Label.BLANK) {
      return match.telling() && match.rows() > 2
          ? Verdict.CERTAIN
          : match.telling() || last ? Verdict.DOUBTFUL : null;
    }
    // A table often begins with its central scenario.
    if (match.ownWeight() || (i == 0 && !match.sum() && label != Label.ODD)) {
      return null;
    }
    if (label == Label.ODD) {
      return match.telling() || (last && match.terms() > 1) ? Verdict.DOUBTFUL : null;
    }
    boolean closing =
        i == 0
            || rows.subList(i, rows.size()).stream()
                .allMatch(row -> above.match(row, true) != null);
    if (!closing) {
      return null;
    }
    boolean doubtful =
        label == Label.SILENT
            ? match.telling()
            : match.telling() && match.sum() && match.terms() >= MANY_TERMS;
    return doubtful
        ? Verdict.DOUBTFUL
        : last && match.sum() && match.terms() > 1 ? Verdict.COINCIDENCE : null;
  }

  private String name(int i) {
    String label = rows.get(i).label();
    return label.isEmpty() ? "the row without a label" : "the row " + quote(label);
  }

  /** The last place that a number shows, and at most 1. */
  private static double unit(double value) {
    return Math.pow(10, -Math.max(0, BigDecimal.valueOf(value).stripTrailingZeros().scale()));
  }

  /** Some rows, added up by column. */
  private final class Sums {
    private final List<Integer> members = new ArrayList<>();
    private final double[] sum = new double[width];
    private final double[] weightedSum = new double[width];
    private final double[] size = new double[width];
    private final double[] largest = new double[width];
    private final int[] terms = new int[width];
    private double weight;
    private int count;

    void add(int i) {
      Row row = rows.get(i);
      members.add(i);
      count++;
      weight += row.weight();
      for (int c = 0; c < width; c++) {
        double value = row.values()[c];
        sum[c] += value;
        weightedSum[c] += row.weight() * value;
        size[c] += Math.abs(value);
        largest[c] = Math.max(largest[c], Math.abs(value));
        terms[c] += value == 0 ? 0 : 1;
      }
    }

    /** Empty cells are passed over, since people total only some columns. */
    @Nullable Match match(Row row, boolean means) {
      double[] values = row.values();
      int[] filled = IntStream.range(0, width).filter(c -> !Double.isNaN(values[c])).toArray();
      if (count < 2 || Arrays.stream(filled).allMatch(c -> terms[c] == 0)) {
        return null;
      }
      if (Arrays.stream(filled).allMatch(c -> isSum(values[c], c))) {
        // Deviations that cancel add up to the nominal scenario.
        int[] grown = Arrays.stream(filled).filter(c -> Math.abs(values[c]) > largest[c]).toArray();
        int additions = Arrays.stream(grown).map(c -> terms[c] - 1).sum();
        // 1, 2, 3 and the corners of a square are usual scenarios.
        boolean precise =
            Arrays.stream(filled)
                .filter(c -> terms[c] > 1)
                .anyMatch(c -> BigDecimal.valueOf(values[c]).stripTrailingZeros().precision() > 2);
        int most = Arrays.stream(grown).map(c -> terms[c]).max().orElse(0);
        return new Match(true, count, most, additions > 1 || precise, hasOwnWeight(row));
      }
      if (!means) {
        return null;
      }
      if (Arrays.stream(filled).allMatch(c -> isMean(values[c], sum[c] / count))
          || (weighted
              && Arrays.stream(filled).allMatch(c -> isMean(values[c], weightedSum[c] / weight)))) {
        double chance =
            Arrays.stream(filled).mapToDouble(c -> chance(values[c], c)).reduce(1, (a, b) -> a * b);
        return new Match(
            false, count, count - 1, count > 2 && chance < UNLIKELY, hasOwnWeight(row));
      }
      return null;
    }

    /** A spreadsheet adds up the numbers that it holds, and shows each of them rounded. */
    private boolean isSum(double value, int c) {
      double off = Math.abs(value - sum[c]) - ROUND_OFF * size[c];
      return off <= 1e-3 * Math.abs(value) && off <= unit(value) * Math.sqrt(count);
    }

    private boolean isMean(double value, double mean) {
      double off = Math.abs(value - mean) - ROUND_OFF * Math.abs(value);
      return off <= 0.5 && off <= unit(value) / 2;
    }

    /** About how often a scenario would come as close to a column's mean. */
    private double chance(double value, int c) {
      double[] column = members.stream().mapToDouble(i -> rows.get(i).values()[c]).toArray();
      DoubleSummaryStatistics span = Arrays.stream(column).summaryStatistics();
      double range = span.getMax() - span.getMin();
      if (Math.abs(span.getMin() + range / 2 - value) <= ROUND_OFF * range) {
        // People put their central scenario halfway between the extremes.
        return 1;
      }
      double unit = unit(value);
      long near = Arrays.stream(column).filter(x -> Math.abs(x - value) <= unit / 2).count();
      return Math.min(1, Math.max(unit / range, (double) near / count));
    }

    /** A total's weight is missing, or is the sum or the mean of weights that differ. */
    private boolean hasOwnWeight(Row row) {
      double own = row.weight();
      boolean even = members.stream().allMatch(i -> rows.get(i).weight() == own);
      boolean completes = Math.abs(own + weight - 1) <= ROUND_OFF;
      return weighted
          && !Double.isNaN(own)
          && (even
              || completes
              || (Math.abs(own - weight) > 1e-2 * weight
                  && Math.abs(own * count - weight) > 1e-2 * weight));
    }
  }
}
