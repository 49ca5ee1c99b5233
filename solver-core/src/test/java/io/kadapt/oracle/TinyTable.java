package io.kadapt.oracle;

import io.kadapt.Options;
import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Plan;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.TableSet;
import io.kadapt.model.Term;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A seeded problem over a short table, small enough to try every plan. It shares no code with the
 * solver.
 */
final class TinyTable {
  private static final int PARAMETERS = 2;
  private static final int VARIABLES = 4;
  private static final int POLICIES = 18;

  final Problem problem;
  final ScenarioTable table;
  final Risk risk;
  final double margin;

  /** 1 if the objective is minimised, and otherwise −1. */
  final int sign;

  /** By form, variable and parameter. Form 0 is the cost, and the last of the others is "none". */
  private final int[][][] forms = new int[3][VARIABLES + 1][PARAMETERS + 1];

  private final int[][] rows;

  /** By parameter, its share, and the bounds at which boxes are cut off. */
  private final double[] shares = new double[PARAMETERS];

  private final double[][] cuts = new double[PARAMETERS][];

  TinyTable(long seed) {
    this(seed, false);
  }

  /** With {@code clipped}, each parameter has a margin of its own, and bounds that cut it off. */
  TinyTable(long seed, boolean clipped) {
    SplittableRandom random = new SplittableRandom(seed);
    risk = List.of(Risk.WORST, Risk.MEAN, Risk.cvar(0.7)).get((int) (seed % 3));
    margin = clipped ? 0.5 : seed % 2 == 0 ? 0 : 0.125;
    sign = random.nextBoolean() ? 1 : -1;
    boolean uncertainRows = random.nextInt(4) > 0;
    for (int f = 0; f < forms.length; f++) {
      for (int j = 0; j <= VARIABLES; j++) {
        for (int p = 0; p <= PARAMETERS; p++) {
          boolean present =
              p == PARAMETERS || ((f == 0 || uncertainRows) && random.nextInt(3) == 0);
          forms[f][j][p] = !present ? 0 : random.nextInt(-3, 4) * (p == PARAMETERS ? 2 : 1);
        }
      }
    }
    double unit = Math.scalb(1.0, random.nextInt(-12, 13));
    double origin = random.nextBoolean() ? 0 : unit * (1 << 20);
    rows = new int[random.nextInt(1, 8)][];
    ScenarioTable.Builder days = ScenarioTable.builder(List.of("z1", "z0"));
    for (int i = 0; i < rows.length; i++) {
      rows[i] = random.ints(PARAMETERS, -4, 5).toArray();
      days.row(
          "day " + i,
          random.nextInt(i == 0 ? 1 : 0, 4),
          new double[] {origin + unit * rows[i][1], origin + unit * rows[i][0]});
    }
    table = days.build();
    TableSet set = new TableSet(table, risk, margin).withClipMargin(clipped);
    for (int p = 0; p < PARAMETERS; p++) {
      shares[p] = clipped && p == 1 ? random.nextInt(4) / 8.0 : margin;
      set = shares[p] == margin ? set : set.withMargin("z" + p, shares[p]);
      cuts[p] =
          clipped
              ? new double[] {random.nextInt(-5, -1), random.nextInt(2, 6)}
              : new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    }
    problem = stated(unit, origin).over(set);
  }

  private Problem stated(double unit, double origin) {
    Problem.Builder builder = Problem.builder();
    for (int p = 0; p < PARAMETERS; p++) {
      builder.parameter(
          "z" + p, Domain.real(origin + unit * cuts[p][0], origin + unit * cuts[p][1]));
    }
    for (int j = 0; j < VARIABLES; j++) {
      builder.variable(
          "v" + j, j == 0 ? Stage.FIRST : Stage.SECOND, Domain.integer(0, j == 3 ? 1 : 2));
    }
    for (int f = 0; f < forms.length; f++) {
      Expression sum = Expression.sum();
      for (int j = 0; j <= VARIABLES; j++) {
        int variable = j == VARIABLES ? Term.NONE : j;
        int factor = f == 0 ? sign : 1;
        sum.plus(new Term(factor * forms[f][j][PARAMETERS], Term.NONE, variable));
        for (int p = 0; p < PARAMETERS; p++) {
          sum.plus(new Term(factor * forms[f][j][p] / unit, p, variable));
          sum.plus(new Term(-factor * forms[f][j][p] * origin / unit, Term.NONE, variable));
        }
      }
      if (f == 0) {
        builder.objective(sign == 1 ? Sense.MINIMISE : Sense.MAXIMISE, sum);
      } else {
        builder.row("row" + f, sum, Relation.AT_MOST, 0);
      }
    }
    return builder.build();
  }

  private static int[] point(int firstStage, int policy) {
    return new int[] {firstStage, policy % 3, policy / 3 % 3, policy / 9, 1};
  }

  static Plan plan(int firstStage, int[] policies) {
    return new Plan(
        Map.of("v0", (double) firstStage),
        Arrays.stream(policies)
            .mapToObj(policy -> point(firstStage, policy))
            .map(v -> Map.of("v1", (double) v[1], "v2", (double) v[2], "v3", (double) v[3]))
            .toList());
  }

  /** The most that a form reaches at any corner of a row's box. */
  private double most(int form, int[] point, int row) {
    double most = Double.NEGATIVE_INFINITY;
    for (int corner = 0; corner < 1 << PARAMETERS; corner++) {
      double sum = 0;
      for (int p = 0; p <= PARAMETERS; p++) {
        double z = p == PARAMETERS ? 1 : rows[row][p] + ((corner >> p & 1) * 2 - 1) * radius(p);
        if (p < PARAMETERS) {
          z = Math.max(z, Math.min(rows[row][p], cuts[p][0]));
          z = Math.min(z, Math.max(rows[row][p], cuts[p][1]));
        }
        for (int j = 0; j <= VARIABLES; j++) {
          sum += forms[form][j][p] * z * point[j];
        }
      }
      most = Math.max(most, sum);
    }
    return most;
  }

  private double radius(int parameter) {
    int[] sorted = Arrays.stream(rows).mapToInt(row -> row[parameter]).sorted().toArray();
    return shares[parameter] * (sorted[sorted.length - 1] - sorted[0]);
  }

  /** By row, the least cost of a usable policy, or +∞. */
  double[] costs(int firstStage, int... policies) {
    return IntStream.range(0, rows.length)
        .mapToDouble(
            row ->
                Arrays.stream(policies)
                    .mapToObj(policy -> point(firstStage, policy))
                    .filter(point -> most(1, point, row) <= 0 && most(2, point, row) <= 0)
                    .mapToDouble(point -> most(0, point, row))
                    .min()
                    .orElse(Double.POSITIVE_INFINITY))
        .toArray();
  }

  static double measure(double[] costs, ScenarioTable table, Risk risk) {
    return measure(
        costs, IntStream.range(0, costs.length).mapToDouble(table::weight).toArray(), risk);
  }

  /** CVaR by its definition as a least value over the thresholds. */
  static double measure(double[] costs, double[] weights, Risk risk) {
    double worst = Arrays.stream(costs).max().orElseThrow();
    if (risk.equals(Risk.WORST) || Double.isInfinite(worst)) {
      return worst;
    }
    double total = Arrays.stream(weights).sum();
    double least = Double.POSITIVE_INFINITY;
    for (double threshold : costs) {
      double excess = 0;
      for (int i = 0; i < costs.length; i++) {
        excess += weights[i] / total * Math.max(0, costs[i] - threshold);
      }
      least = Math.min(least, threshold + excess / (1 - risk.level()));
    }
    return least;
  }

  /** The least cost of a plan with up to three policies, or with any number. */
  double optimum(int k) {
    double least = Double.POSITIVE_INFINITY;
    for (int x = 0; x < 3; x++) {
      if (k == Options.ANY) {
        least =
            Math.min(least, measure(costs(x, IntStream.range(0, POLICIES).toArray()), table, risk));
        continue;
      }
      int firstStage = x;
      double[][] each = new double[POLICIES][];
      Arrays.setAll(each, policy -> costs(firstStage, policy));
      for (int code = 0; code < Math.pow(POLICIES, k); code++) {
        double[] costs = each[code % POLICIES].clone();
        for (int more = 1, rest = code / POLICIES; more < k; more++, rest /= POLICIES) {
          double[] own = each[rest % POLICIES];
          Arrays.setAll(costs, i -> Math.min(costs[i], own[i]));
        }
        least = Math.min(least, measure(costs, table, risk));
      }
    }
    return least;
  }
}
