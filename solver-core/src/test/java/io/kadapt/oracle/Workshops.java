package io.kadapt.oracle;

import io.kadapt.model.Domain;
import io.kadapt.model.Expression;
import io.kadapt.model.Parameter;
import io.kadapt.model.Problem;
import io.kadapt.model.Relation;
import io.kadapt.model.Risk;
import io.kadapt.model.ScenarioTable;
import io.kadapt.model.Sense;
import io.kadapt.model.Stage;
import io.kadapt.model.TableSet;
import io.kadapt.model.Term;
import io.kadapt.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A seeded problem whose second stage has a closed form, so that its optimum with a policy for each
 * row is known for long tables and for continuous variables. It shares no code with the solver.
 *
 * <p>Each of two workshops has room of its own, and both gain from a common extension. Each takes
 * on three jobs as far as its room goes, and the first job of the first is compulsory.
 */
final class Workshops {
  /** What the first stage is made of. */
  enum FirstStage {
    BINARY,
    INTEGER,
    MIXED,
    CONTINUOUS
  }

  private static final int JOBS = 3;
  private static final double ROOM = 1.75;

  /** Every size, and so every extension that just fits some whole jobs, is a multiple of this. */
  private static final double GRID = 1.0 / 32;

  private static final double WIDEST = 16;

  final Problem problem;
  final FirstStage kind;
  final boolean wholeJobs;

  /** What 1 of the costs here is in the problem's objective. */
  final double costUnit;

  /** Whether the table has the jobs' sizes, which are coefficients, or else their amounts. */
  private final boolean sizes;

  private final ScenarioTable table;
  private final Risk risk;
  private final double[][] rows;
  private final double[] radius = new double[2 * JOBS];
  private final double[] prices;

  /** Falling within each workshop. */
  private final double[] revenues = new double[2 * JOBS];

  Workshops(long seed, int length) {
    SplittableRandom random = new SplittableRandom(seed);
    kind = FirstStage.values()[(int) (seed % 4)];
    wholeJobs = seed / 4 % 2 == 1;
    risk = List.of(Risk.WORST, Risk.MEAN, Risk.cvar(0.7)).get((int) (seed % 3));
    sizes = random.nextBoolean();
    double margin = random.nextInt(3) == 0 ? 0.125 : 0;
    costUnit = List.of(1.0, -1.0, 3e-3, -7e4).get(random.nextInt(4));
    prices = random.doubles(3, 1, 9).toArray();
    Arrays.setAll(revenues, j -> 2 * (JOBS - j % JOBS) + random.nextDouble(0, 2));
    List<String> names = IntStream.range(0, 2 * JOBS).mapToObj(j -> "z" + j).toList();
    ScenarioTable.Builder days = ScenarioTable.builder(names);
    rows = new double[length][];
    for (int i = 0; i < length; i++) {
      rows[i] = random.ints(2 * JOBS, 4, 13).mapToDouble(n -> n / 4.0).toArray();
      days.row("", random.nextInt(i == 0 ? 1 : 0, 5), rows[i]);
    }
    for (int p = 0; p < radius.length; p++) {
      int column = p;
      double[] sorted = Arrays.stream(rows).mapToDouble(row -> row[column]).sorted().toArray();
      radius[p] = margin * (sorted[length - 1] - sorted[0]);
    }
    table = days.build();
    double roomUnit = List.of(1.0, 1e3, 1e-2).get(random.nextInt(3));
    problem = stated(names, roomUnit).over(new TableSet(table, risk, margin));
  }

  private boolean wholeExtension() {
    return kind == FirstStage.BINARY || kind == FirstStage.INTEGER;
  }

  private int most() {
    return kind == FirstStage.CONTINUOUS ? 0 : kind == FirstStage.INTEGER ? 3 : 1;
  }

  private Problem stated(List<String> names, double roomUnit) {
    Problem.Builder builder = Problem.builder();
    List<Parameter> z = names.stream().map(name -> builder.parameter(name, Domain.FREE)).toList();
    Variable extension =
        builder.variable(
            "extension",
            Stage.FIRST,
            wholeExtension() ? Domain.integer(0, most()) : Domain.NON_NEGATIVE);
    double step = wholeExtension() ? ROOM : 1 / roomUnit;
    Expression cost = Expression.sum().plus(costUnit * prices[2] * step, extension);
    for (int shop = 0; shop < 2; shop++) {
      Variable own = builder.variable("room" + shop, Stage.FIRST, Domain.integer(0, most()));
      cost.plus(costUnit * prices[shop], own);
      Expression load = Expression.sum().plus(-ROOM, own).plus(-step, extension);
      for (int j = JOBS * shop; j < JOBS * (shop + 1); j++) {
        double lower = sizes && j == 0 ? 1 : 0;
        double upper = sizes ? 1 : Double.POSITIVE_INFINITY;
        Variable job =
            builder.variable(
                "job" + j,
                Stage.SECOND,
                wholeJobs ? Domain.integer(lower, upper) : Domain.real(lower, upper));
        cost.plus(-costUnit * revenues[j], job);
        load.plus(new Term(1, sizes ? z.get(j).index() : Term.NONE, job.index()));
        if (!sizes) {
          builder.row(
              "offered" + j, Expression.sum().plus(1, job).plus(-1, z.get(j)), Relation.AT_MOST, 0);
        }
        if (!sizes && j == 0) {
          builder.row(
              "due", Expression.sum().plus(1, job).plus(-1, z.get(j)), Relation.AT_LEAST, -1.5);
        }
      }
      builder.row("load" + shop, load, Relation.AT_MOST, 0);
    }
    return builder.objective(costUnit > 0 ? Sense.MINIMISE : Sense.MAXIMISE, cost).build();
  }

  /** The most that a workshop earns in a row, or −∞ if it cannot do its compulsory job. */
  private double revenue(double[] row, int shop, double room) {
    double best = Double.NEGATIVE_INFINITY;
    // The best choice fills the room greedily in some order of the jobs.
    for (int[] order :
        new int[][] {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}) {
      double due = shop > 0 ? 0 : sizes ? 1 : Math.max(0, row[0] + radius[0] - 1.5);
      due = wholeJobs ? Math.ceil(due) : due;
      double left = room - due * (sizes ? row[0] + radius[0] : 1);
      double sum = left < 0 ? Double.NEGATIVE_INFINITY : due * revenues[0];
      for (int place : order) {
        int j = JOBS * shop + place;
        double size = sizes ? row[j] + radius[j] : 1;
        double amount =
            Math.min(left / size, (sizes ? 1 : row[j] - radius[j]) - (j == 0 ? due : 0));
        amount = Math.max(0, wholeJobs ? Math.floor(amount) : amount);
        left -= size * amount;
        sum += revenues[j] * amount;
      }
      best = Math.max(best, sum);
    }
    return best;
  }

  private double cost(int first, int second, double extension) {
    double own = prices[0] * first + prices[1] * second + prices[2] * extension;
    double[] costs =
        Arrays.stream(rows)
            .mapToDouble(
                row ->
                    own
                        - revenue(row, 0, ROOM * first + extension)
                        - revenue(row, 1, ROOM * second + extension))
            .toArray();
    return TinyTable.measure(costs, table, risk);
  }

  /** The least cost with a policy for each row, in units of {@link #costUnit}. */
  double optimum() {
    double least = Double.POSITIVE_INFINITY;
    for (int code = 0; code < (most() + 1) * (most() + 1); code++) {
      int first = code % (most() + 1);
      int second = code / (most() + 1);
      DoubleUnaryOperator cost = extension -> cost(first, second, extension);
      least =
          Math.min(
              least,
              wholeExtension()
                  ? leastOnGrid(cost, ROOM, ROOM * most())
                  : wholeJobs ? leastOnGrid(cost, GRID, WIDEST) : leastOfConvex(cost));
    }
    return least;
  }

  private static double leastOnGrid(DoubleUnaryOperator cost, double step, double last) {
    return IntStream.rangeClosed(0, (int) (last / step))
        .mapToDouble(n -> n * step)
        .map(cost)
        .min()
        .orElseThrow();
  }

  /** The cost is +∞ to the left of some point. */
  private static double leastOfConvex(DoubleUnaryOperator cost) {
    double low = 0;
    double high = WIDEST;
    while (high - low > 1e-9) {
      double third = (high - low) / 3;
      if (cost.applyAsDouble(low + third) < cost.applyAsDouble(high - third)) {
        high -= third;
      } else {
        low += third;
      }
    }
    return cost.applyAsDouble(high);
  }
}
